"""The gearbox's inertia, backlash, stiffness and second input."""

import math

from twin.errors import InputError
from twin.physics.adjuster import Adjuster
from twin.physics.spring import Spring
from twin.scenario.gearbox.losses import main_point
from twin.scenario.gearbox.section import Sources
from twin.scenario.parameters import NONE_STATED, about, assumed
from twin.units import HOUR

ARCMIN = math.pi / 10800
_RATED_TWIST = 10 * ARCMIN


def gearbox_inertia(sources: Sources) -> float:
    mass = sources.known("mass")
    usual = NONE_STATED
    if sources.section.unit and mass:
        usual = about(5e-5 * mass ** (5 / 3) / max(sources.spec.ratio, 1), "by mass and ratio", 3.0)
    return sources.get("inertia", usual)


def build_spring(sources: Sources, duty_torque: float, swinging_inertia: float) -> Spring:
    """`duty_torque` sizes a unit with no rating; `swinging_inertia` swings on the spring."""
    section, spec = sources.section, sources.spec
    play = NONE_STATED
    if section.unit:
        play = about(15 * ARCMIN, "usual for an industrial gearbox", 2.0)

    torque, basis = duty_torque, "the duty's torque"
    if spec.life:
        torque, basis = min(point.torque for point in spec.life.points), "the rated torque"
    elif spec.efficiency_points:
        point = main_point(spec.efficiency_points)
        torque = point.input_power * point.efficiency.value * spec.ratio / point.input_speed
        basis = "the torque at its thermal power"
    usual = about(torque / _RATED_TWIST, f"10 arcmin of twist under {basis}", 2.5)
    stiffness = sources.get("stiffness", usual)

    critical = 2 * math.sqrt(stiffness * swinging_inertia)
    usual = assumed(0.1 * critical, "10 % of critical", 0.03 * critical, 0.2 * critical)
    return Spring(
        play=sources.get("backlash", play, "arcmin"),
        stiffness=stiffness,
        damping=sources.get("damping", usual),
        growth=(sources.optional("backlash_growth", unit="arcmin") or 0.0) / (1000 * HOUR),
        oil_share=1.0,
    )


def build_adjuster(sources: Sources) -> Adjuster | None:
    ratio = sources.optional("adjuster_ratio")
    if ratio is None:
        for key in sorted(sources.section.model_fields_set):
            if key.startswith("adjuster_"):
                raise InputError(f"gearbox.{key} needs a second input: give gearbox.adjuster_ratio")
        return None
    usual = assumed(0.4, "a self-locking worm", 0.3, 0.5)
    return Adjuster(ratio, sources.get("adjuster_efficiency", usual))

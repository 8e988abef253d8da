"""[coupling], [clutch] and [backstop]: what stands in the shaft line besides the gearbox."""

import math
from typing import Annotated, Literal

from twin.errors import InputError
from twin.physics.backlash import Backlash
from twin.physics.backstop import Backstop
from twin.physics.clutch import SlipClutch
from twin.physics.coupling import Coupling
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Ledger, assumed
from twin.simulation.programme import Duty


class CouplingSection(Section):
    stiffness: fields.Stiffness
    damping: fields.Damping | None = None
    shaft: Literal["input", "output"] = "output"
    peak_torque: fields.RatedTorque | None = None


class ClutchSection(Section):
    torque: fields.RatedTorque
    max_work: Annotated[float, Quantity("kJ", 1e-6, 1e7)] | None = None


class BackstopSection(Section):
    rated_torque: fields.RatedTorque | None = None


def with_coupling(
    section: CouplingSection,
    gearbox: Backlash,
    ratio: float,
    swinging_inertia: float,
    ledger: Ledger,
) -> Backlash:
    referred = ratio**2 if section.shaft == "input" else 1.0
    stated = "shaft" in section.model_fields_set
    ledger.choice("coupling.shaft", section.shaft, "user" if stated else "assumed")
    stiffness = ledger.pick("coupling.stiffness", "Nm/rad", section.stiffness)
    critical = 2 * math.sqrt(stiffness * swinging_inertia / referred)
    usual = assumed(
        0.07 * critical, "7 % of critical, for rubber", 0.03 * critical, 0.12 * critical
    )
    damping = ledger.pick("coupling.damping", "Nm s/rad", section.damping, usual)
    return Coupling(referred * stiffness, referred * damping).in_series(gearbox)


def build_clutch(section: ClutchSection, shaft: Backlash, ledger: Ledger) -> SlipClutch:
    if shaft.damping <= 0:
        raise InputError("gearbox.damping: with a [clutch] it must be above 0")
    return SlipClutch(ledger.pick("clutch.torque", "Nm", section.torque))


def build_backstop(duty: Duty) -> Backstop:
    faults = []
    for number, step in enumerate(duty.steps):
        backwards = min(step.speed.values) < 0 if step.speed else step.direction < 0
        if step.running and backwards:
            faults.append(
                f"duty.steps[{number}]: it runs in reverse, which the [backstop] prevents"
            )
    if faults:
        raise InputError(*faults)
    return Backstop()

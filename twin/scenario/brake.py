"""[brake]: a brake on the motor shaft, which is closed while the motor is switched off."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from twin.catalogue.library import find_brake
from twin.catalogue.spec import BrakeSpec, Figure
from twin.errors import InputError, faults_at
from twin.physics.brake import Brake
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Ledger, assumed


class BrakeSection(Section):
    unit: fields.Text | None = None
    torque: fields.Friction | None = None
    static_torque: fields.Friction | None = None
    inertia: fields.Inertia | None = None
    release_delay: fields.Delay | None = None
    closing_delay: fields.Delay | None = None
    max_work: Annotated[float, Quantity("kJ", 1e-6, 1e7)] | None = None
    life_work: Annotated[float, Quantity("MJ", 1e-6, 1e8)] | None = None


def build_brake(section: BrakeSection, folders: Sequence[Path], ledger: Ledger) -> Brake:
    with faults_at("brake.unit"):
        spec = find_brake(section.unit, folders) if section.unit else BrakeSpec("", {})
    ledger.notes += spec.notes

    def pick(key: str, unit: str, fallback: Figure | None = None) -> float:
        given = getattr(section, key)
        value = ledger.optional(f"brake.{key}", unit, given, spec.figures.get(key), fallback)
        if value is None:
            raise InputError(f"brake.{key} is missing")
        return value

    torque = pick("torque", "Nm")
    static = pick("static_torque", "Nm", Figure(torque, "derived", "the same as brake.torque"))
    if static < torque:
        raise InputError("brake.static_torque: it cannot be below brake.torque")
    return Brake(
        torque=torque,
        static_torque=static,
        inertia=pick("inertia", "kg m^2", assumed(0.0, "none stated")),
        release_delay=pick("release_delay", "s", assumed(0.0, "none stated")),
        closing_delay=pick("closing_delay", "s", assumed(0.0, "none stated")),
        max_work=ledger.optional("brake.max_work", "kJ", section.max_work),
        life_work=ledger.optional("brake.life_work", "MJ", section.life_work),
    )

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
from twin.scenario.parameters import NONE_STATED, Keys, Ledger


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
    keys = Keys("brake", section, ledger, spec.figures)
    torque = keys.get("torque")
    static = keys.get("static_torque", Figure(torque, "derived", "the same as brake.torque"))
    if static < torque:
        raise InputError("brake.static_torque: it cannot be below brake.torque")
    return Brake(
        torque=torque,
        static_torque=static,
        inertia=keys.get("inertia", NONE_STATED),
        release_delay=keys.get("release_delay", NONE_STATED),
        closing_delay=keys.get("closing_delay", NONE_STATED),
        max_work=keys.optional("max_work"),
        life_work=keys.optional("life_work"),
    )

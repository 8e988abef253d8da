"""[clutch] and [backstop]."""

from typing import Annotated

from twin.errors import InputError
from twin.physics.backstop import Backstop
from twin.physics.clutch import SlipClutch
from twin.physics.spring import Spring
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Ledger
from twin.simulation.programme import Duty


class ClutchSection(Section):
    torque: fields.RatedTorque
    max_work: Annotated[float, Quantity("kJ", 1e-6, 1e7)] | None = None


class BackstopSection(Section):
    rated_torque: fields.RatedTorque | None = None


def build_clutch(section: ClutchSection, shaft: Spring, ledger: Ledger) -> SlipClutch:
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

"""Finds tables that are each valid, but cannot be combined in one drive."""

from collections.abc import Iterator

from twin.scenario.duty import StepSection
from twin.scenario.schema import Settings


def impossible_combinations(settings: Settings) -> Iterator[str]:
    """Each fault begins with its key."""
    mover, motor = settings.service.prime_mover, settings.motor
    if mover != "electric" and motor and motor.type == "induction":
        yield (
            f'service.prime_mover: "{mover}" cannot be the induction motor of [motor]; describe '
            'that driver with motor.type = "speed" or "torque", and its motor.inertia'
        )
    if settings.load.type == "winder" and settings.duty:
        for number, step in enumerate(settings.duty.steps or ()):
            if _reverses(step, motor.speed if motor else None):
                yield (
                    f"duty.steps[{number}]: it runs in reverse, but a winder begins each start "
                    "with an empty core"
                )


def _reverses(step: StepSection, usual_speed: float | None) -> bool:
    speed = usual_speed if step.speed is None else step.speed
    speeds = step.table["speed"].values if step.table and "speed" in step.table else None
    sign = -1 if step.direction == "reverse" else 1
    return not step.rest and any(sign * one < 0 for one in speeds or [speed or 1.0])

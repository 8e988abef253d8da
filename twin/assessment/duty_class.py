"""The duty type of IEC 60034-1 that matches a duty."""

import math

from twin.assessment.motor_cycle import MotorCycle
from twin.catalogue.rules import Service
from twin.physics.step import Step
from twin.physics.thermal import ThermalNetwork
from twin.simulation.run import Job
from twin.units import HOUR, show

# The standard gives no values for these two thresholds.
_SIGNIFICANT_START = 0.1  # share of the heat of a run
_NO_LOAD = 0.1  # share of the heaviest step's torque


def duty_class(
    job: Job, service: Service, cycle: MotorCycle | None, heat: ThermalNetwork
) -> str | None:
    runs = [step for step in job.duty.steps if step.running]
    if not runs:
        return None
    if (plant := job.plant) and (plant.arrival_rate or plant.payload_low != plant.payload_high):
        return "S9"
    rests = len(runs) < len(job.duty.steps)
    if service.longest_run < heat.settling_time(math.inf):
        if service.shortest_rest >= 0.999 * heat.settling_time(0.0):
            return f"S2 {show(service.longest_run, 'min', 3)}"
        if rests:
            return _intermittent(job, cycle)
    if service.reversing and not rests:
        return f"S7, {show(service.starts_per_hour, '', 3)} starts/h"
    return _continuous(job, runs)


def _intermittent(job: Job, cycle: MotorCycle | None) -> str:
    whole = job.duty.cycle
    share = whole.running_time / whole.duration
    if cycle is None or not (cycle.braking_time or _starts_are_significant(cycle)):
        return f"S3 {_percent(share)}"
    rate = share / (cycle.start.duration + cycle.running.duration)
    name, share = "S5" if cycle.braking_time else "S4", share + rate * cycle.braking_time
    return f"{name} {_percent(share)}, {show(rate * HOUR, '', 3)} starts/h"


def _starts_are_significant(cycle: MotorCycle) -> bool:
    mostly_starting = cycle.running.duration < _SIGNIFICANT_START * cycle.start.duration
    return mostly_starting or cycle.start_share >= _SIGNIFICANT_START


def _continuous(job: Job, runs: list[Step]) -> str:
    if len({abs(value) for step in runs if step.speed for value in step.speed.values}) > 1:
        return "S8"
    train = job.train

    def torque(step: Step) -> float:
        load = train.load.carrying(step.payload)
        fluid: float = load.fluid_torque(train.driver.speed_scale / train.mesh.ratio)
        by_angle = load.by_angle.largest if load.by_angle else 0.0
        return sum(profile.largest for profile in step.torques(train.load)) + fluid + by_angle

    torques = [torque(step) for step in runs]
    heaviest = max(torques)
    loaded = [
        step.duration
        for step, carried in zip(runs, torques, strict=True)
        if step.payload and carried > _NO_LOAD * heaviest
    ]
    if 0 < len(loaded) < len(runs):
        return f"S6 {_percent(sum(loaded) / sum(step.duration for step in runs))}"
    return "S1" if min(torques) >= 0.99 * heaviest else "S1, with a varying load"


def _percent(share: float) -> str:
    return show(share, "%", 2 if share < 0.99 else 4)

"""Proofs, with no simulation, that a drive must fail. One that is let through may fail too."""

import math
from dataclasses import dataclass

import numpy as np

from twin.assessment.drive_checks import holding_need
from twin.scenario.assembly import Assembly
from twin.simulation.programme import cut
from twin.simulation.run import Job
from twin.studies.selection.least_work import Work, cannot_start, least_work
from twin.trackers.damage import LifeCurve
from twin.units import show

_SUSTAINED = 1.0  # s; the check on the input speed overlooks a moment
_MOST_STEPS = 50  # of a cycle, the longest, that are looked at


def leaves_it_to_chance(job: Job) -> bool:
    """Whether the number of cycles is known only from a simulation."""
    plant = job.plant
    return bool(plant and (plant.arrival_rate or plant.jams or plant.emergency_stops))


@dataclass(frozen=True)
class Bounds:
    """What a run that goes to its end is sure to reach, in SI."""

    input_speed: float = 0.0
    peak_torque: float = 0.0
    damage: float = 0.0
    heat: float = 0.0  # W in the gearbox, the mean over `window`
    window: float = 1.0  # s: a shift, or else the duration


def sure_failure(assembly: Assembly, cycles: int = 0) -> tuple[str, str] | None:
    """The check that must fail, and why. `cycles` is how many a random duty completes."""
    job, limits = assembly.job, assembly.gearbox.limits
    if _first_step_is_sure(job) and (torques := cannot_start(job)):
        needed, given = (show(torque, "Nm", 3) for torque in torques)
        return "stall", f"the load needs {needed}, and the motor gives {given} at most"
    brake, need = job.train.brake, holding_need(job)
    if need and need > 1.001 * (brake.static_torque if brake else 0.0):
        return "holding", f"at rest it needs a brake of more than {show(need, 'Nm', 3)}"
    least = bounds(job, cycles)
    for check, value, key, unit in (
        ("input_speed", least.input_speed, "max_input_speed", "rpm"),
        ("peak_torque", least.peak_torque, "peak_torque", "Nm"),
    ):
        if value > limits.get(key, math.inf):
            reached, allowed = (show(figure, unit, 3) for figure in (value, limits[key]))
            return check, f"it reaches {reached} or more, where {allowed} is allowed"
    if least.damage > 1:
        return "damage", f"the running load alone does a damage of {show(least.damage, '', 2)}"
    if least.heat > (room := _most_heat(job, limits["oil_limit"], least.window)):
        made, taken = show(least.heat, "W", 3), show(room, "W", 3)
        return "oil_temperature", f"it makes {made} of heat or more, and can take {taken} at most"
    return None


def bounds(job: Job, cycles: int = 0) -> Bounds:
    duty = job.duty
    window = min(duty.duration, duty.unbroken_time)
    cycle = cut(duty.cycle, window)
    in_window = math.floor(window / cycle.duration + 1e-9)
    passes = in_window * math.floor(duty.shift_time(duty.duration) / window + 1e-9)
    if leaves_it_to_chance(job):
        window, in_window, passes = duty.duration, cycles, cycles
    if (job.plant and job.plant.protection) or not passes:  # a trip may cut any step short
        return Bounds()

    longest = sorted(enumerate(cycle.steps), key=lambda pair: -pair[1].duration * pair[1].running)
    works = {n: work for n, step in longest[:_MOST_STEPS] if (work := least_work(job, step))}
    starting = works[0].starting_torque if 0 in works and _first_step_is_sure(job) else 0.0
    driving = [work for work in works.values() if work.torque > 0]
    held = [work.speed for work in works.values() if work.time >= _SUSTAINED]
    return Bounds(
        input_speed=job.train.mesh.ratio * max(held, default=0.0),
        peak_torque=max([starting, *(work.torque for work in driving)]),
        damage=passes * _least_damage(job.life, driving) if job.life else 0.0,
        heat=in_window * _least_heat(job, driving) / window,
        window=window,
    )


def _first_step_is_sure(job: Job) -> bool:
    plant = job.plant
    return not (plant and (plant.jams or plant.emergency_stops or plant.protection))


def _least_damage(life: LifeCurve, works: list[Work]) -> float:
    """In one pass, to the worse flank."""
    flanks = {1: 0.0, -1: 0.0}
    for work in works:
        speeds = np.array([work.speed, *(speed for speed in life.speeds if speed > work.speed)])
        kindest = speeds[[life.strength(speeds).argmax()]]
        # However the torque varies about its mean, the damage is no less than on a straight line
        # that lies below the curve. The curve need not be convex, so the line is pushed down.
        torques = work.torque * np.append(np.geomspace(1e-3, 30, 1500), (1.0, 0.999))
        damages = life.damage_per_revolution(torques, np.repeat(kindest, len(torques)))
        slope = (damages[-2] - damages[-1]) / (torques[-2] - torques[-1])
        least = max(float((damages - slope * (torques - work.torque)).min()), 0.0)
        flanks[work.direction] += least * work.speed * work.time / math.tau
    return max(flanks.values())


def _least_heat(job: Job, works: list[Work]) -> float:
    """J in one pass, from the mesh at its best efficiency."""
    loss = 1 / max(job.train.mesh.efficiency.values) - 1
    return sum(loss * work.torque * work.speed * work.time for work in works)


def _most_heat(job: Job, oil_limit: float, time: float) -> float:
    """W that a gearbox can store and give off over a time, while its oil stays within the limit."""
    network, ambient = job.train.gearbox_heat, job.train.ambient
    if network is None or ambient.mean + ambient.swing >= oil_limit:
        return math.inf
    air = ambient.mean - ambient.swing
    power = sum(each.conductance(oil_limit, air, 1.0) for each in network.surfaces) * (
        oil_limit - air
    )
    coldest = min(air, job.temperatures.oil)
    for cooler in network.coolers:
        power += max(cooler.heat(oil_limit, air), 0.0)
        coldest = min(coldest, air if cooler.coolant is None else cooler.coolant)
    return power + sum(network.capacities) * (oil_limit - coldest) / time

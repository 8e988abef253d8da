"""Shows without simulation that a drive must fail. A drive that gets through may still fail."""

import math
from dataclasses import dataclass

import numpy as np

from twin.assessment.drive_checks import holding_need
from twin.scenario.assembly import Assembly
from twin.simulation.programme import cut
from twin.simulation.run import Job
from twin.studies.selection.step_bounds import StepBounds, cannot_start, step_bounds
from twin.trackers.damage import LifeCurve
from twin.units import show

_SUSTAINED = 1.0  # s; the input speed check ignores shorter peaks
_MAX_STEPS = 50  # only the longest steps of a cycle are examined


def has_random_cycles(job: Job) -> bool:
    """Whether the number of cycles is known only from a simulation."""
    plant = job.plant
    return bool(plant and (plant.arrival_rate or plant.jams or plant.emergency_stops))


@dataclass(frozen=True)
class Bounds:
    """Values in SI that a complete run is certain to reach."""

    input_speed: float = 0.0
    peak_torque: float = 0.0
    damage: float = 0.0
    heat: float = 0.0  # W in the gearbox, the mean over `window`
    window: float = 1.0  # s: a shift, or else the duration


def certain_failure(assembly: Assembly, cycles: int = 0) -> tuple[str, str] | None:
    """The check that must fail, and why. `cycles` is how many a random duty completes."""
    job, limits = assembly.job, assembly.gearbox.limits
    if _first_step_is_undisturbed(job) and (torques := cannot_start(job)):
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
    if least.heat > (max_heat := _max_heat(job, limits["oil_limit"], least.window)):
        made, taken = show(least.heat, "W", 3), show(max_heat, "W", 3)
        return "oil_temperature", f"it generates {made} or more, but can handle only {taken}"
    return None


def bounds(job: Job, cycles: int = 0) -> Bounds:
    duty = job.duty
    window = min(duty.duration, duty.unbroken_time)
    cycle = cut(duty.cycle, window)
    in_window = math.floor(window / cycle.duration + 1e-9)
    passes = in_window * math.floor(duty.shift_time(duty.duration) / window + 1e-9)
    if has_random_cycles(job):
        window, in_window, passes = duty.duration, cycles, cycles
    if (job.plant and job.plant.protection) or not passes:  # a trip may cut any step short
        return Bounds()

    longest = sorted(enumerate(cycle.steps), key=lambda pair: -pair[1].duration * pair[1].running)
    steps = {n: bound for n, step in longest[:_MAX_STEPS] if (bound := step_bounds(job, step))}
    starting = steps[0].starting_torque if 0 in steps and _first_step_is_undisturbed(job) else 0.0
    driving = [bound for bound in steps.values() if bound.torque > 0]
    held = [bound.speed for bound in steps.values() if bound.time >= _SUSTAINED]
    return Bounds(
        input_speed=job.train.mesh.ratio * max(held, default=0.0),
        peak_torque=max([starting, *(bound.torque for bound in driving)]),
        damage=passes * _min_damage(job.life, driving) if job.life else 0.0,
        heat=in_window * _min_heat(job, driving) / window,
        window=window,
    )


def _first_step_is_undisturbed(job: Job) -> bool:
    plant = job.plant
    return not (plant and (plant.jams or plant.emergency_stops or plant.protection))


def _min_damage(life: LifeCurve, steps: list[StepBounds]) -> float:
    """The lowest possible damage to the worse flank in one pass."""
    flanks = {1: 0.0, -1: 0.0}
    for bound in steps:
        speeds = np.array([bound.speed, *(speed for speed in life.speeds if speed > bound.speed)])
        best_speed = speeds[[life.strength(speeds).argmax()]]
        # For any variation about the mean torque, a straight line below the damage curve gives a
        # lower bound. The curve may not be convex, so its tangent is shifted down.
        torques = bound.torque * np.append(np.geomspace(1e-3, 30, 1500), (1.0, 0.999))
        damages = life.damage_per_revolution(torques, np.repeat(best_speed, len(torques)))
        slope = (damages[-2] - damages[-1]) / (torques[-2] - torques[-1])
        least = max(float((damages - slope * (torques - bound.torque)).min()), 0.0)
        flanks[bound.direction] += least * bound.speed * bound.time / math.tau
    return max(flanks.values())


def _min_heat(job: Job, steps: list[StepBounds]) -> float:
    """The heat in J of one pass, with the mesh at its best efficiency."""
    loss = 1 / max(job.train.mesh.efficiency.values) - 1
    return sum(loss * bound.torque * bound.speed * bound.time for bound in steps)


def _max_heat(job: Job, oil_limit: float, time: float) -> float:
    """The mean heat in W that a gearbox can store and give off without exceeding its oil limit."""
    network, ambient = job.train.gearbox_heat, job.train.ambient
    if network is None or ambient.mean + ambient.swing >= oil_limit:
        return math.inf
    air = ambient.mean - ambient.swing
    power = sum(each.conductance(oil_limit, air, 1.0) for each in network.surfaces) * (
        oil_limit - air
    )
    coldest = min(air, job.temperatures["oil"])
    for cooler in network.coolers:
        power += max(cooler.heat(oil_limit, air), 0.0)
        coldest = min(coldest, air if cooler.coolant is None else cooler.coolant)
    return power + sum(network.capacities) * (oil_limit - coldest) / time

"""Lower bounds on the speed and torque of a run step, which hold for any transient."""

from dataclasses import dataclass

import numpy as np

from twin.physics.driver import Handover
from twin.physics.sources import SpeedSource
from twin.physics.step import Step
from twin.physics.supply import MainsSupply, Supply
from twin.simulation.run import Job

# The bounds are for a rigid drive. They are multiplied by this to allow for vibration.
_SAFETY_FACTOR = 0.95
_OVERSPEED = 1.5  # above this multiple of the set speed, an overhauling load has run away
_SETTLING_TIME = 1.0  # s for an inverter's slip compensation to settle
_RUN_UP_POINTS = 40
# Backlash and twist are negligible once the shaft has turned this multiple of them.
_MIN_ANGLE_RATIO = 20


@dataclass(frozen=True)
class StepBounds:
    """For `time`, the output turns at `speed` or faster, with a mean `torque` or more."""

    direction: int
    time: float  # s
    speed: float  # rad/s
    torque: float  # Nm, the mean over revolutions, in the direction of motion
    starting_torque: float  # Nm that the output must reach in a run-up from rest


@dataclass(frozen=True)
class _Resistance:
    """A step's load at one payload, against the direction of motion."""

    least: float  # Nm
    most: float  # Nm, the magnitude
    viscous: float
    quadratic: float
    inertia: float

    def fluid(self, speed: float) -> float:
        return (self.viscous + self.quadratic * abs(speed)) * max(speed, 0.0)


def step_bounds(job: Job, step: Step) -> StepBounds | None:
    """The bounds for one step, or None if there are no certain ones."""
    train = job.train
    direction = _direction(step)
    if not direction or step.adjuster_speed or train.clutch or train.attachments:
        return None
    loads = _resistances(job, step, direction)
    if isinstance(train.driver, SpeedSource) and step.speed:
        reached = min(map(abs, step.speed.values)), step.ramp or 0.0
    elif _has_torque_slip_motor(job) and len(set(step.speed.values if step.speed else ())) <= 1:
        reached = _run_up(job, step, direction, loads)
    else:
        return None

    ratio = train.mesh.ratio
    speed, time = _SAFETY_FACTOR * reached[0] / ratio, step.duration - reached[1]
    angle = speed * time
    twist = max(load.most for load in loads) * train.line.compliance
    if time <= 0 or angle <= _MIN_ANGLE_RATIO * (train.line.play + twist):
        return None
    fastest = _top_speed(job) * (_OVERSPEED if _load_can_drive(job) else 1 / _SAFETY_FACTOR) / ratio

    def mean_torque(load: _Resistance) -> float:
        released_energy = load.inertia * (fastest**2 - speed**2) / 2
        return load.least + load.fluid(speed) - released_energy / angle

    # In a run-up shorter than the period of vibration, the load lags, so that period is added.
    swing = (
        _MIN_ANGLE_RATIO * (train.line.play + twist) / speed
        + 2 * np.pi / train.modes()[0].frequency
    )
    starting = min(load.least + load.inertia * speed / (reached[1] + swing) for load in loads)
    return StepBounds(
        direction,
        time,
        speed,
        _SAFETY_FACTOR * min(map(mean_torque, loads)),
        _SAFETY_FACTOR * starting,
    )


def cannot_start(job: Job) -> tuple[float, float] | None:
    """If the motor cannot start the load: the torque needed and the most available, in Nm."""
    train, step = job.train, job.duty.steps[0]
    driver, direction = train.driver, _direction(step)
    if not (isinstance(driver, MainsSupply) and _has_torque_slip_motor(job) and direction):
        return None
    if (
        step.adjuster_speed
        or train.clutch
        or train.attachments
        or min(step.duration, job.duty.duration) < _SETTLING_TIME
    ):
        return None
    strongest = max(driver.motor.torque(slip) for slip in np.linspace(0, 1, 101).tolist())
    given = driver.flux**2 * strongest * train.mesh.ratio * max(train.mesh.efficiency.values)
    needed = min(load.least for load in _resistances(job, step, direction))
    return (needed, given) if _SAFETY_FACTOR * needed > given else None


def _has_torque_slip_motor(job: Job) -> bool:
    driver = job.train.driver
    return isinstance(driver, Supply) and not (
        isinstance(driver, MainsSupply) and driver.transients
    )


def _direction(step: Step) -> int:
    """0 for a rest, and for a step that turns both ways."""
    if not step.running:
        return 0
    if step.speed is None:
        return step.direction
    return (min(step.speed.values) > 0) - (max(step.speed.values) < 0)


def _top_speed(job: Job) -> float:
    speeds = [step.speed.largest for step in job.duty.steps if step.speed]
    return max(speeds or [job.train.driver.speed_scale])


def _load_can_drive(job: Job) -> bool:
    load = job.train.load
    pulls = (
        step.carrying(payload).torques(load)[0].largest
        for step in job.duty.steps
        for payload in _payloads(job)
    )
    return bool(load.by_angle) or any(pulls)


def _payloads(job: Job) -> set[float]:
    return {job.plant.payload_low, job.plant.payload_high} if job.plant else {1.0}


def _resistances(job: Job, step: Step, direction: int) -> list[_Resistance]:
    """The load at the lightest and at the heaviest payload. All others lie between these."""
    found = []
    for payload in _payloads(job):
        loaded = step.carrying(payload)
        load = job.train.load.carrying(loaded.payload)
        active, friction = loaded.torques(job.train.load)
        by_angle = load.by_angle.values if load.by_angle else (0.0,)
        least = min(direction * torque for torque in active.values) + min(friction.values)
        least += min(direction * torque for torque in by_angle)
        most = active.largest + friction.largest + max(map(abs, by_angle))
        inertia = load.inertia + job.train.line.output_inertia
        found.append(_Resistance(least, most, load.viscous, load.quadratic, inertia))
    return found


def _run_up(job: Job, step: Step, direction: int, loads: list[_Resistance]) -> tuple[float, float]:
    """A motor speed that is certain to be reached, and the time that takes in the worst case."""
    train, mesh = job.train, job.train.mesh
    top = _top_speed(job)
    both_ways = len({_direction(each) for each in job.duty.steps if each.running}) > 1
    backwards = top * (_OVERSPEED if both_ways or _load_can_drive(job) else 1 - _SAFETY_FACTOR)
    # At the start, the shaft may turn the wrong way, or an inverter may be at its top speed.
    plans = [
        train.driver.plan(step, Handover(direction * speed, 0, 0.0, train.driver.memory))
        for speed in (-backwards, _OVERSPEED * top)
    ]
    begins = max((stage.end for plan in plans for stage in plan[:-1]), default=0.0)
    begins = max(begins, train.brake.release_delay if train.brake else 0.0)
    begins += _SETTLING_TIME if train.driver.electrical_scales else 0.0
    last, idle = plans[0][-1], (0.0,) * len(train.driver.electrical_scales)
    assert last.feed and last.setpoint
    feed, newness = last.feed, mesh.newness(job.running_time)
    coldest = _coldest_oil(job)

    def acceleration(speed: float, friction: float) -> float:
        reflected = (1 + friction) / (mesh.ratio * train.load.stage_efficiency)
        load = max(each.most + each.fluid(speed / mesh.ratio) for each in loads)
        drag = train.drag.torque + train.drag.viscous_at(coldest) * abs(speed)
        torque = direction * feed(step.duration, direction * speed, idle).torque
        inertia = max(each.inertia for each in loads) * reflected / mesh.ratio
        return float((torque - load * reflected - drag) / (train.line.input_inertia + inertia))

    target = abs(last.setpoint.at(step.duration))
    speeds = [
        *np.linspace(-backwards, 0, 5)[:-1].tolist(),
        *np.linspace(0, target, _RUN_UP_POINTS).tolist(),
    ]
    rates = [
        acceleration(speed, mesh.sliding_friction(speed, True, newness))
        if speed > 0
        else acceleration(speed, mesh.static_friction(True, newness))
        for speed in speeds
    ]
    best, time = (0.0, step.duration), begins
    for number in range(1, len(speeds)):
        slowest = _SAFETY_FACTOR * min(rates[number - 1], rates[number])
        if slowest <= 0:
            break
        time += (speeds[number] - speeds[number - 1]) / slowest
        if speeds[number] > 0 and speeds[number] * (step.duration - time) > best[0] * (
            step.duration - best[1]
        ):
            best = speeds[number], time
    return best


def _coldest_oil(job: Job) -> float:
    heat, ambient = job.train.gearbox_heat, job.train.ambient
    coldest = min(ambient.mean - ambient.swing, job.temperatures["oil"])
    coolants = [cooler.coolant for cooler in heat.coolers] if heat else []
    return min([coldest, *(coolant for coolant in coolants if coolant is not None)])

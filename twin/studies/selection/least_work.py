"""What a drive is sure to do in a run step, whatever the transients. Every figure errs low."""

from dataclasses import dataclass

import numpy as np

from twin.physics.driver import Handover
from twin.physics.sources import SpeedSource
from twin.physics.step import Step
from twin.physics.supply import MainsSupply, Supply
from twin.simulation.run import Job

# The bounds are those of a rigid drive; this share of them is left for its ringing.
_SURE = 0.95
_OVERSPEED = 1.5  # of the set speed, beyond which a pulling load has run away
_SETTLING = 1.0  # s for an inverter's slip compensation to forget the step before
_SPEEDS = 40  # at which the run-up is worked out
_LEAST_WINDUPS = 20  # times the play and twist that the shaft must turn, so that they do not count


@dataclass(frozen=True)
class Work:
    """For `time`, the output turns at `speed` or faster, with a mean `torque` or more."""

    direction: int
    time: float  # s
    speed: float  # rad/s
    torque: float  # Nm, the mean over revolutions, in the direction of motion
    starting_torque: float  # Nm that it must reach on the way there, if it sets out from rest


@dataclass(frozen=True)
class _Resistance:
    """A step's load at one payload, against the direction of motion."""

    least: float  # Nm
    most: float  # Nm, in size
    viscous: float
    quadratic: float
    inertia: float

    def fluid(self, speed: float) -> float:
        return (self.viscous + self.quadratic * abs(speed)) * max(speed, 0.0)


def least_work(job: Job, step: Step) -> Work | None:
    """None where nothing can be promised."""
    train = job.train
    direction = _direction(step)
    if not direction or step.adjuster_speed or train.clutch:
        return None
    loads = _resistances(job, step, direction)
    if isinstance(train.driver, SpeedSource) and step.speed:
        reached = min(map(abs, step.speed.values)), step.ramp or 0.0
    elif _follows_its_curve(job) and len(set(step.speed.values if step.speed else ())) <= 1:
        reached = _run_up(job, step, direction, loads)
    else:
        return None

    ratio = train.mesh.ratio
    speed, time = _SURE * reached[0] / ratio, step.duration - reached[1]
    angle = speed * time
    twist = max(load.most for load in loads) / train.backlash.stiffness
    if time <= 0 or angle <= _LEAST_WINDUPS * (train.backlash.play + twist):
        return None
    fastest = _top_speed(job) * (_OVERSPEED if _may_be_pulled(job) else 1 / _SURE) / ratio

    def mean_torque(load: _Resistance) -> float:
        given_back = load.inertia * (fastest**2 - speed**2) / 2
        return load.least + load.fluid(speed) - given_back / angle

    # A run-up quicker than the spring's swing leaves the load behind, and bounds nothing.
    swing = (
        _LEAST_WINDUPS * (train.backlash.play + twist) / speed + 2 * np.pi / train.natural_frequency
    )
    starting = min(load.least + load.inertia * speed / (reached[1] + swing) for load in loads)
    return Work(direction, time, speed, _SURE * min(map(mean_torque, loads)), _SURE * starting)


def cannot_start(job: Job) -> tuple[float, float] | None:
    """Nm that the first step needs, and the most that the motor gives, if that is too little."""
    train, step = job.train, job.duty.steps[0]
    driver, direction = train.driver, _direction(step)
    if not (isinstance(driver, MainsSupply) and _follows_its_curve(job) and direction):
        return None
    if step.adjuster_speed or train.clutch or min(step.duration, job.duty.duration) < _SETTLING:
        return None
    strongest = max(driver.motor.torque(slip) for slip in np.linspace(0, 1, 101).tolist())
    given = driver.flux**2 * strongest * train.mesh.ratio * max(train.mesh.efficiency.values)
    needed = min(load.least for load in _resistances(job, step, direction))
    return (needed, given) if _SURE * needed > given else None


def _follows_its_curve(job: Job) -> bool:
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


def _may_be_pulled(job: Job) -> bool:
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
    """At the lightest and the heaviest payload; the others lie between."""
    found = []
    for payload in _payloads(job):
        laden = step.carrying(payload)
        load = job.train.load.carrying(laden.payload)
        active, friction = laden.torques(job.train.load)
        by_angle = load.by_angle.values if load.by_angle else (0.0,)
        least = min(direction * torque for torque in active.values) + min(friction.values)
        least += min(direction * torque for torque in by_angle)
        most = active.largest + friction.largest + max(map(abs, by_angle))
        found.append(_Resistance(least, most, load.viscous, load.quadratic, load.inertia))
    return found


def _run_up(job: Job, step: Step, direction: int, loads: list[_Resistance]) -> tuple[float, float]:
    """A motor speed, and the latest time from which it is held, with everything against it."""
    train, mesh = job.train, job.train.mesh
    top = _top_speed(job)
    both_ways = len({_direction(each) for each in job.duty.steps if each.running}) > 1
    backwards = top * (_OVERSPEED if both_ways or _may_be_pulled(job) else 1 - _SURE)
    # It may find the shaft turning the wrong way, or an inverter's ramp at its top.
    plans = [
        train.driver.plan(step, Handover(direction * speed, 0, 0.0, train.driver.memory))
        for speed in (-backwards, _OVERSPEED * top)
    ]
    begins = max((stage.end for plan in plans for stage in plan[:-1]), default=0.0)
    begins = max(begins, train.brake.release_delay if train.brake else 0.0)
    begins += _SETTLING if train.driver.electrical_scales else 0.0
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
        return float((torque - load * reflected - drag) / (train.input_inertia + inertia))

    target = abs(last.setpoint.at(step.duration))
    speeds = [
        *np.linspace(-backwards, 0, 5)[:-1].tolist(),
        *np.linspace(0, target, _SPEEDS).tolist(),
    ]
    rates = [
        acceleration(speed, mesh.sliding_friction(speed, True, newness))
        if speed > 0
        else acceleration(speed, mesh.static_friction(True, newness))
        for speed in speeds
    ]
    best, time = (0.0, step.duration), begins
    for number in range(1, len(speeds)):
        slowest = _SURE * min(rates[number - 1], rates[number])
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
    coldest = min(ambient.mean - ambient.swing, job.temperatures.oil)
    coolants = [cooler.coolant for cooler in heat.coolers] if heat else []
    return min([coldest, *(coolant for coolant in coolants if coolant is not None)])

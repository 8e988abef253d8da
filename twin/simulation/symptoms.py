"""What a resolved step shows of stalling, slipping and stopping."""

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.train import DriveTrain
from twin.simulation.stretch import Stretch

_HOPELESS_RUN_UP = 600.0  # s that a run-up would still need, beyond which it is a stall
_STANDING = 0.01  # of the speed before the stop
_SUSTAINED = 0.5  # s
_OVERSPEED = 1.05  # of the speed of lowering


def sustained_speed(stretch: Stretch) -> Array:
    """The input speed over the last half second: an overshoot at a start is no overspeed."""
    times, speeds = stretch.trace["time"], np.abs(stretch.trace["motor_speed"])
    window = min(_SUSTAINED, float(times[-1] - times[0]))
    if window <= 0:
        return speeds
    angles = stretch.running(speeds[None])[0]
    mean = (angles - np.interp(times - window, times, angles)) / window
    return np.asarray(np.minimum(mean, speeds.max()))


def _late_motor_speeds(stretch: Stretch) -> tuple[float, float, float]:
    """The speed at 80 % of the stretch and at its end, and the time between."""
    times, speeds = stretch.trace["time"], stretch.trace["motor_speed"]
    span = 0.2 * float(times[-1] - times[0])
    return float(np.interp(times[-1] - span, times, speeds)), float(speeds[-1]), span


def stalled(train: DriveTrain, stretch: Stretch) -> bool:
    """A run step ends with the driver pulled out, and not getting any nearer its speed."""
    step, setpoint = stretch.step, stretch.end.motion.setpoint
    if not (stretch.last and step.running) or step.jam_torque:
        return False
    before, speed, span = _late_motor_speeds(stretch)
    if step.motor_torque:
        pushing = len(step.motor_torque.times) == 1 and step.motor_torque.largest > 0
        return pushing and before == speed == 0
    shortfall = setpoint - speed
    if abs(shortfall) <= train.driver.stall_margin(setpoint):
        return False
    return (speed - before) / shortfall <= span / _HOPELESS_RUN_UP


def slipping(stretch: Stretch) -> Array | bool:
    """Since when the load drives the motor round, in a rest that ends with no sign of a stop."""
    if not stretch.last or stretch.end.motion.switched_on:
        return False
    before, speed, _ = _late_motor_speeds(stretch)
    pulled = stretch.trace["load_torque"][-1] * speed < 0
    if not (pulled and abs(speed) >= 0.999 * abs(before) > 0):
        return False
    return np.logical_and.accumulate((stretch.trace["motor_speed"] * speed > 0)[::-1])[::-1]


def clutch_slipping(stretch: Stretch) -> bool:
    return stretch.last and not stretch.step.jam_torque and bool(stretch.trace["clutch_slip"][-1])


def backstop_torque(train: DriveTrain, stretch: Stretch) -> Array:
    """Nm that the standing input shaft is pushed backwards with, taking no help from friction."""
    trace = stretch.trace
    backwards = trace["output_torque"] / train.mesh.ratio - trace["motor_torque"]
    return np.asarray(np.maximum(backwards, 0.0) * (trace["motor_speed"] == 0))


def _turned(stretch: Stretch) -> Array:
    """rad of the load since the step began; the solver holds the speed closer than the angle."""
    before = stretch.start.motion.angle - stretch.entry.motion.angle
    return np.asarray(before + stretch.running(stretch.trace["output_speed"][None])[0])


def stop(stretch: Stretch) -> tuple[float, float]:
    """s and rad that the load takes to stop in a rest; zeros if it is no stop."""
    entry, trace = stretch.entry, stretch.trace
    speed = entry.motion.output_speed
    if stretch.step.running or not speed or not entry.motion.switched_on:
        return 0.0, 0.0
    driven = np.abs(trace["motor_speed"]) > _STANDING * abs(entry.motion.input_speed)
    loose = (trace["clutch_slip"] != 0) & (np.abs(trace["output_speed"]) > _STANDING * abs(speed))
    moving = np.flatnonzero(driven | loose)
    ended = trace["time"][min(moving[-1] + 1, len(trace) - 1)] if len(moving) else entry.time
    return float(ended - entry.time), max(float((_turned(stretch) * np.sign(speed)).max()), 0.0)


def drop(stretch: Stretch) -> Array:
    """rad that a hanging load has sunk from its highest in the step, unless it is being lowered."""
    weight = np.sign(stretch.active_torque)
    if stretch.end.motion.heading * weight < 0:
        return np.zeros(len(stretch.trace))
    height, entry, trace = _turned(stretch) * weight, stretch.entry.motion, stretch.trace
    if entry.switched_on and entry.output_speed * weight < 0:
        # It is still being lowered for as long as the motor brakes it.
        speeding = np.abs(trace["motor_speed"]) > _OVERSPEED * abs(entry.input_speed)
        free = np.flatnonzero((trace["motor_torque"] == 0) | speeding)
        if (let_go := free[0] if len(free) else len(trace) - 1) > 0:
            height -= height[let_go]
            height[:let_go] = 0.0
    return np.asarray(np.maximum.accumulate(np.maximum(height, 0.0)) - height)

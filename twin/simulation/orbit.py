"""Within one long step: finding that the motion repeats, and passing over the repeats.

A crank, a juddering worm or an undamped shaft never settles, so the solver's steps stay short.
"""

import math
from dataclasses import dataclass

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.motor import resistance_ratio
from twin.physics.train import DriveTrain
from twin.simulation.equations import thermal_rates
from twin.simulation.scales import Scales
from twin.simulation.state import Temperatures
from twin.simulation.thermal.transient import follow
from twin.simulation.trace import Trace
from twin.trackers import cycles

_MOST_SWINGS = 8  # in one period
_AGREEMENT = 0.002  # between the first and the last period that are compared
_MOST_WARMING = 6.0  # K in one leap, after which the motion is resolved afresh


@dataclass(frozen=True)
class Orbit:
    period: float  # s
    trace: Trace  # whose weights cover exactly one period

    def mean(self, signal: Array) -> float:
        return float(signal @ self.trace.weights) / self.period

    def heating(self) -> list[float]:
        trace = self.trace
        heat = trace["mesh_loss"] + trace["drag_loss"] + trace["damping_loss"]
        others = ("gearbox_airflow", "winding_loss", "frame_loss", "motor_airflow")
        return [self.mean(heat + trace["adjuster_loss"]), *(self.mean(trace[s]) for s in others)]

    def torque_cycles(self, count: int) -> tuple[cycles.Cycle, ...]:
        torque = self.trace["output_torque"]
        closed, _ = cycles.count(cycles.count((), torque)[1], torque)
        return tuple((swing, count * share) for swing, share in closed)


def find_orbit(trace: Trace, angle_period: float, scales: Scales) -> Orbit | None:
    """The last period of the trace, if it is like one that lies half the trace before it."""
    times = trace["time"]
    marks = _marks(trace.between((times[0] + times[-1]) / 2, times[-1]), angle_period)
    for swings in range(1, _MOST_SWINGS + 1):
        periods = (len(marks) - 1) // swings
        if periods < 2:
            break
        last, before, first = (
            _one_period(trace, marks[-1 - (back + 1) * swings], marks[-1 - back * swings])
            for back in (0, 1, periods - 1)
        )
        if _agree(last, before, scales) and _agree(last, first, scales):
            return last
    return None


def _marks(trace: Trace, angle_period: float) -> list[float]:
    """When the load completes a turn or, failing that, the twist rises past its middle."""
    times, angle = trace["time"], trace["angle"]
    if angle_period and abs(angle[-1] - angle[0]) > angle_period:
        travel = np.maximum.accumulate((angle - angle[0]) * np.sign(angle[-1] - angle[0]))
        turns = np.arange(travel[-1], 0, -angle_period)[::-1]
        return [float(time) for time in np.interp(turns, travel, times)]
    twist = trace["twist"] - (trace["twist"].max() + trace["twist"].min()) / 2
    rising = np.flatnonzero((twist[:-1] < 0) & (twist[1:] >= 0))
    share = twist[rising] / (twist[rising] - twist[rising + 1])
    return [float(time) for time in times[rising] + share * (times[rising + 1] - times[rising])]


def _one_period(trace: Trace, start: float, end: float) -> Orbit:
    weights = trace.weights_between(start, end)
    inside = weights > 0
    return Orbit(end - start, Trace(trace.samples[inside], weights[inside]))


def _agree(one: Orbit, other: Orbit, scales: Scales) -> bool:
    def features(orbit: Orbit) -> Array:
        torque, speed = orbit.trace["output_torque"], orbit.trace["output_speed"]
        return np.array(
            [
                math.log(orbit.period) / 5,
                orbit.mean(speed) / scales.output_speed * 20,
                math.log(orbit.mean(torque**6) + (1e-3 * scales.torque) ** 6) / 3,
            ]
        )

    return bool(np.abs(features(one) - features(other)).max() <= _AGREEMENT)


def longest_leap(train: DriveTrain, orbit: Orbit, time: float, now: Temperatures) -> float:
    """s until the oil has changed by enough to change the motion."""
    warming = abs(thermal_rates(train, time, now, orbit.heating())[0]) if train.drag.oil else 0.0
    return min(_MOST_WARMING / max(warming, 1e-12), 10 * train.ambient.longest_stride)


def leap(
    train: DriveTrain, orbit: Orbit, count: int, time: float, now: Temperatures, frozen: bool
) -> Trace:
    """The orbit's samples, weighted to stand for `count` periods from `time` on."""
    trace = Trace(orbit.trace.samples.copy(), orbit.trace.weights * count)
    # Closer at first, where the temperatures move fastest.
    elapsed = count * orbit.period * np.linspace(0, 1, len(trace)) ** 2
    trace["time"][:] = time + elapsed
    if frozen:
        return trace
    heat, *others = orbit.heating()
    speed_squared = orbit.mean(trace["motor_speed"] ** 2)
    heat -= train.drag.viscous_at(orbit.mean(trace["oil"])) * speed_squared

    def rates(after: float, x: list[float]) -> list[float]:
        drag = train.drag.viscous_at(x[0]) * speed_squared
        return thermal_rates(train, time + after, x, [heat + drag, *others])

    temperatures = follow(rates, now, elapsed.tolist(), train.ambient, time)
    for name, column in zip(Temperatures._fields, temperatures.T, strict=True):
        trace[name][:] = column
    resistance = [resistance_ratio(winding) for winding in trace["winding"]]
    trace["motor_loss"][:] = trace["winding_loss"] * resistance + trace["frame_loss"]
    return trace

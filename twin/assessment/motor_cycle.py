"""The motor's losses in the first pass, divided into starting, running and stopping."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork
from twin.simulation.first_pass import FirstPass, StepTaken
from twin.simulation.motion.trace import Trace
from twin.trackers.peaks import first_crossing

_SIGNALS = ("winding_loss", "frame_loss", "motor_airflow", "shaft_power")
# The current is still high at 95 % of the speed, so a start is taken to last somewhat longer.
_START_FACTOR, _START_TAIL = 1.1, 0.15  # 1, s
_STANDING = 1e-3  # rad/s


class Period(NamedTuple):
    """A part of the cycle, with its mean losses and airflow."""

    duration: float  # s
    copper: float  # W at the winding's reference temperature
    other_losses: float  # W
    airflow: float
    shaft_power: float = 0.0  # W

    @property
    def loss(self) -> float:
        return self.copper + self.other_losses


@dataclass(frozen=True)
class MotorCycle:
    """The mean cycle from one start to the next."""

    start: Period
    running: Period
    stop: Period  # for as long as the motor is fed or the shaft turns
    braking_time: float  # s of the stop in which the motor brakes

    @property
    def start_share(self) -> float:
        """The share of a run's heat that the start adds, compared with steady running."""
        start, running = self.start, self.running
        heat = start.loss * start.duration + running.loss * running.duration
        return 1 - running.loss * (start.duration + running.duration) / heat


def motor_cycle(
    first_pass: FirstPass, heat: ThermalNetwork, sequence_time: float
) -> MotorCycle | None:
    """None if no start is repeated. `sequence_time` is the duration of the starter's sequence."""
    trace = first_pass.trace
    groups = [
        (heading, list(taken))
        for heading, taken in groupby(
            first_pass.steps, lambda one: one.end.motion.heading if one.step.running else None
        )
    ]
    starts = [_totals(trace, *_start(trace, taken, sequence_time)) for h, taken in groups if h]
    rests = [taken for heading, taken in groups if heading is None]
    stops = [_totals(trace, *_stop(trace, taken)) for taken in rests]
    # Unless the pass begins or ends at rest, its first start is unlike those that follow.
    repeated = starts[1:] if groups[0][0] and groups[-1][0] else starts
    if not repeated:
        return None

    stopping = sum(stops, np.zeros(1 + len(_SIGNALS)))
    standing = sum(taken[-1].end.time - taken[0].entry.time for taken in rests) - stopping[0]
    whole = np.array([trace.weights.sum(), *(trace[name] @ trace.weights for name in _SIGNALS)])
    running = (
        whole
        - sum(starts)
        - stopping
        - standing * np.array([1, 0, 0, heat.surfaces[0].rest_share, 0])
    )
    start = _period(np.mean(repeated, axis=0))
    # If the last run has the direction of the first, it continues into the next pass.
    count = len(repeated) if groups[0][0] == groups[-1][0] else len(starts)
    running_time = float(whole[0] - stopping[0] - standing) / count - start.duration
    steady = _period(running) if running[0] > 0.05 * start.duration else start
    braking = float(sum(stop[0] for stop in stops if stop[-1] < 0))
    return MotorCycle(
        start, steady._replace(duration=running_time), _period(stopping / count), braking / count
    )


def _start(trace: Trace, taken: list[StepTaken], sequence_time: float) -> tuple[float, float]:
    begin, end, motion = taken[0].entry.time, taken[-1].end.time, taken[-1].end.motion
    run = trace.between(begin, end)
    if motion.output_speed * motion.heading <= 0:
        return begin, end
    # Use the load's speed: a light rotor on a soft shaft reaches its speed much sooner.
    run_up = first_crossing(run["time"], run["output_speed"] / motion.output_speed, 0.95) - begin
    return begin, min(begin + max(_START_FACTOR * run_up, sequence_time) + _START_TAIL, end)


def _stop(trace: Trace, taken: list[StepTaken]) -> tuple[float, float]:
    begin = taken[0].entry.time
    rest = trace.between(begin, taken[-1].end.time)
    inner = rest["time"] < taken[-1].end.time  # the last instant is also the next step's first
    turning = np.abs(rest["input_speed"]) > _STANDING  # the rotor may vibrate on a coupling
    active = np.flatnonzero(inner & (turning | (rest["current"] > 0)))
    return begin, float(rest["time"][min(active[-1] + 1, len(rest) - 1)]) if len(active) else begin


def _totals(trace: Trace, begin: float, end: float) -> Array:
    """The time between two instants, and each signal's integral over it."""
    times = trace["time"]
    inside = (times > begin) & (times < end)
    grid = np.concatenate(([begin], times[inside], [end]))
    # Sample just inside the ends, because a signal may jump there.
    edges = begin + (end - begin) * np.array([1e-6, 1 - 1e-6])
    totals = [end - begin]
    for name in _SIGNALS:
        first, last = np.interp(edges, times, trace[name])
        totals.append(float(np.trapezoid([first, *trace[name][inside], last], grid)))
    return np.array(totals)


def _period(totals: Array) -> Period:
    duration = float(totals[0])
    return Period(duration, *(totals[1:] / (duration or 1.0)).tolist())

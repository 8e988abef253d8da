"""Carries the temperatures through passes, taking the losses and the damage from their tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array
from twin.simulation.engine import Engine
from twin.simulation.equations import conditions_at, thermal_rates
from twin.simulation.record import Record
from twin.simulation.state import Motion, State, Temperatures
from twin.simulation.stepping.grid import Point
from twin.simulation.stepping.likeness import Likeness, blend
from twin.simulation.stepping.response import Weighted, heating, standstill
from twin.simulation.stepping.table import Table
from twin.simulation.stepping.way import Ripple, Way
from twin.simulation.thermal.transient import follow

WHOLE_PASS = -1  # the interval that stands for the mean of all
_STRIDE_SHARE = 0.08  # of the quickest time constant, for a step of the midpoint rule
_MOST_STRIDES = 48  # in one interval; a longer one is cheaper with LSODA
_STALE = 0.05  # K that the oil may move before the table is looked up again
_NO_BIAS = (0.0, 0.0, 0.0, 0.0)


class LookUp(NamedTuple):
    """A pass's responses by oil temperature and running time; with no table, a standstill's."""

    marcher: "Marcher"
    table: Table | None = None
    payload: float = 1.0
    twist: float = 0.0

    def __call__(self, oil: float, running_time: float) -> Weighted:
        if self.table is None:
            return self.marcher.standstill
        return self.table.at(self._point(oil, running_time))

    def if_ready(self, oil: float, running_time: float) -> Weighted | None:
        """None where a pass would first have to be resolved."""
        if self.table is None:
            return self.marcher.standstill
        point = self._point(oil, running_time)
        return self.table.at(point) if self.table.grid.is_ready(point) else None

    def _point(self, oil: float, running_time: float) -> Point:
        return (*conditions_at(self.marcher.train, oil, running_time), self.payload, self.twist)


class Marcher:
    """What all marches of one drive train share."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.train = train = engine.resolver.train
        self.likeness = Likeness(train, engine.resolver.scales)
        self.standstill = [(standstill(*train.airflows(0.0)), 1.0)]
        networks = [network for network in (train.gearbox_heat, train.motor_heat) if network]
        ambient = train.ambient.mean
        quickest = min((n.quickest_time_constant(ambient) for n in networks), default=math.inf)
        self.stride = min(_STRIDE_SHARE * quickest, train.ambient.longest_stride / 8)
        # s for the temperatures to forget their past, at rest and when running.
        self.slowest = max((n.time_constant(ambient, 0.0) for n in networks), default=0.0)
        self.briskest = min(
            (n.time_constant(ambient, math.inf) for n in networks), default=math.inf
        )

    def is_short(self, table: Table) -> bool:
        return max(table.durations) <= _MOST_STRIDES * self.stride

    def as_new(self, motion: Motion, running_time: float) -> Motion:
        """The motion as it would be in the gap of the new gearbox."""
        backlash = self.train.backlash
        return self.likeness.with_play(motion, backlash.play_after(running_time), backlash.play)

    def march(self, table: Table, start: State) -> "March":
        march = March(self, start)
        march.through(table)
        return march


@dataclass(frozen=True)
class Mark:
    """A place in a march that it can go back to."""

    points: int
    running_time: float
    motion: Motion


class March:
    def __init__(self, marcher: Marcher, start: State) -> None:
        self._marcher = marcher
        self.running_time, self.motion = start.running_time, start.motion
        self.way = Way([start.time], [list(start.temperatures)])
        self._latest: tuple[LookUp | None, float, Weighted] = (None, math.inf, [])

    @property
    def end(self) -> State:
        way = self.way
        return State(way.times[-1], self.running_time, Temperatures(*way.points[-1]), self.motion)

    def mark(self) -> Mark:
        return Mark(len(self.way.times), self.running_time, self.motion)

    def go_back(self, mark: Mark) -> None:
        self.way.cut(mark.points)
        self.running_time, self.motion = mark.running_time, mark.motion

    def through(self, table: Table, payload: float = 1.0) -> None:
        """One pass."""
        marcher = self._marcher
        look_up = LookUp(
            marcher, table, payload, marcher.as_new(self.motion, self.running_time).twist
        )
        self._near(look_up, self.way.points[-1][0])
        for interval, duration in enumerate(table.durations):
            self._cross(look_up, interval, duration)
        self._take_end_motion()

    def averaged(self, table: Table, count: int, bias: Sequence[float]) -> None:
        """Passes at their mean heat; the temperatures are then means too."""
        self._integrate(
            LookUp(self._marcher, table), WHOLE_PASS, count * table.cycle.duration, bias
        )
        self._take_end_motion()

    def cool(self, duration: float) -> None:
        """A wait in which nothing moves."""
        marcher, motion = self._marcher, self.motion
        self._cross(LookUp(marcher), 0, duration)
        if motion.since_heading < marcher.train.driver.memory:
            since = min(motion.since_heading + duration, marcher.train.driver.memory)
            self.motion = replace(motion, since_heading=since)

    def _take_end_motion(self) -> None:
        backlash = self._marcher.train.backlash
        motion = blend([(response.end, weight) for response, weight in self.way.strides[-1][1]])
        if math.isnan(motion.run_speed):
            motion = replace(motion, run_speed=self.motion.run_speed)
        play = backlash.play_after(self.running_time)
        self.motion = self._marcher.likeness.with_play(motion, backlash.play, play)

    def _near(self, look_up: LookUp, oil: float) -> Weighted:
        if look_up is not self._latest[0] or abs(oil - self._latest[1]) > _STALE:
            self._latest = (look_up, oil, look_up(oil, self.running_time))
        return self._latest[2]

    def _cross(self, look_up: LookUp, interval: int, duration: float) -> None:
        """Seconds go by the midpoint rule, since setting up a solver would cost more."""
        train, way, count = self._marcher.train, self.way, duration / self._marcher.stride
        if count > _MOST_STRIDES:
            self._integrate(look_up, interval, duration, _NO_BIAS)
            return
        count = max(math.ceil(count), 1)
        stride, half, used = duration / count, duration / count / 2, None
        for _ in range(count):
            time, x = way.times[-1], way.points[-1]
            if (weighted := self._near(look_up, x[0])) is not used:
                used, heat = weighted, heating(weighted, interval)
            a, b, c, d = thermal_rates(train, time, x, heat)
            middle = [x[0] + half * a, x[1] + half * b, x[2] + half * c, x[3] + half * d]
            a, b, c, d = thermal_rates(train, time + half, middle, heat)
            after = [x[0] + stride * a, x[1] + stride * b, x[2] + stride * c, x[3] + stride * d]
            way.extend(time + stride, after, middle, interval, weighted)
        self.running_time += duration * weighted[0][0].running[interval]

    def _integrate(
        self, look_up: LookUp, interval: int, duration: float, bias: Sequence[float]
    ) -> None:
        train, way, running_time = self._marcher.train, self.way, self.running_time
        start = way.times[-1]
        latest = look_up(way.points[-1][0], running_time)
        running = latest[0][0].running[interval]
        missing: list[tuple[float, float]] = []

        def rates(elapsed: float, x: list[float]) -> list[float]:
            nonlocal latest
            where = x[0], running_time + running * min(elapsed, duration)
            if found := look_up.if_ready(*where):
                latest = found
            else:
                missing.append(where)
            slopes = thermal_rates(train, start + elapsed, x, heating(latest, interval))
            return [slope + extra for slope, extra in zip(slopes, bias, strict=True)]

        ends = self._sampling_times(duration)
        times = np.insert(ends, range(1, len(ends)), (ends[:-1] + ends[1:]) / 2).tolist()
        # LSODA cannot be entered twice, so a pass that the table lacks is resolved between tries.
        while True:
            points = follow(rates, way.points[-1], times, train.ambient, start).tolist()
            if not missing:
                break
            look_up(*missing[0])
            missing.clear()
        for middle in range(1, len(times), 2):
            weighted = look_up(points[middle][0], running_time + running * times[middle])
            way.extend(
                start + times[middle + 1], points[middle + 1], points[middle], interval, weighted
            )
        self.running_time += running * duration

    def _sampling_times(self, duration: float) -> Array:
        """Close together while the temperatures move, and wider as they settle."""
        marcher = self._marcher
        widest = min(marcher.train.ambient.longest_stride / 4, duration / 8)
        times, closest = [0.0], min(2 * marcher.stride, widest)
        while times[-1] < duration:
            times.append(times[-1] + min(max(0.12 * times[-1], closest), widest))
        return np.array(times, dtype=np.float64) * (duration / times[-1])

    def ripple(self, table: Table) -> Ripple:
        """Of a march through one short pass."""
        times, points = np.array(self.way.times), np.array(self.way.points)
        duration = table.cycle.duration
        mean = np.diff(times) @ np.array(self.way.middles) / duration
        slope = (points[-1] - points[0]) / duration
        level = points - np.outer(times - times[0] - duration / 2, slope) - mean
        weighted = LookUp(self._marcher, table)(mean[0], self.running_time)
        middle, heat = times[0] + duration / 2, heating(weighted, WHOLE_PASS)
        averaged = thermal_rates(self._marcher.train, middle, mean.tolist(), heat)
        return Ripple(-level[0], level.max(axis=0), level.min(axis=0), slope - averaged)

    def record(self, ripples: tuple[Ripple, Ripple] | None = None) -> Record:
        """With `ripples`, those at its two ends, the march was an averaged one."""
        return self.way.record(self._marcher.engine, self.end, ripples)

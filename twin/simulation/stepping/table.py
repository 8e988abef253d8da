"""A pass's response under any conditions, from a few that were resolved."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from twin.physics.elementwise import Array
from twin.simulation.engine import Engine
from twin.simulation.programme import Pass
from twin.simulation.state import Conditions, Motion, State, Temperatures
from twin.simulation.stepping.grid import Grid, Point
from twin.simulation.stepping.likeness import LONGEST_PERIOD, Likeness
from twin.simulation.stepping.response import (
    Response,
    Weighted,
    choose_cuts,
    mean,
    measure,
    misfit,
    scatter,
    shifted,
)
from twin.simulation.stretch import Stretch
from twin.simulation.tally import Sum

_PATIENCE = 2 * LONGEST_PERIOD + 2  # passes to wait for a repeat
_FEWEST_PASSES, _MOST_PASSES = 24, 120  # that are averaged where the passes never repeat
_MOST_EVALUATIONS = 150_000  # after which the fewest will do
_WANTED_SCATTER = 0.003
_PROBES = 8  # of those passes, resolved again to see what other conditions change


class NoTable(Exception):
    """The passes have to be resolved: the load runs away, or few enough never repeat."""


@dataclass(frozen=True)
class Box:
    """The range of the conditions over a duty, and of the payload."""

    low: Point
    high: Point


class Table:
    """Of a pass that begins with a given motion or, if `periodic`, with the one it ends with.

    With `twists`, the entry's twist may lie anywhere in that range. With `may_sample`, the mean of
    many passes stands for ones that never repeat.
    """

    def __init__(
        self,
        engine: Engine,
        cycle: Pass,
        entry: Motion,
        box: Box,
        periodic: bool = False,
        twists: tuple[float, float] | None = None,
        may_sample: bool = False,
    ) -> None:
        self.cycle, self.entry, self.twists = cycle, entry, twists
        self._engine, self._periodic = engine, periodic
        low, high = twists or (entry.twist, entry.twist)
        self._box = Box((*box.low, low), (*box.high, high))
        self._likeness = Likeness(engine.resolver.train, engine.resolver.scales)
        self._may_sample, self._evaluations = may_sample, 0
        self._crowd: tuple[Response, list[tuple[Motion, Response]]] | None = None
        self._cuts: Array | None = None
        self.grid = Grid(self._box.low, self._box.high, self._respond, self._misfit)

    def serves(self, entry: Motion) -> bool:
        if self.twists:
            entry = replace(entry, twist=self.entry.twist)
        return self._likeness.distance(self.entry, entry) <= 1

    @cached_property
    def durations(self) -> list[float]:
        """s of each interval; known once any response is."""
        assert self._cuts is not None
        return [float(duration) for duration in np.diff(self._cuts)]

    def at(self, point: Point) -> Weighted:
        """`point` holds the conditions, the payload and the entry's twist."""
        weighted = self.grid.weights(point)
        if any(response.ran_away for response, _ in weighted):
            raise NoTable
        return weighted

    def _misfit(self, low: Response, middle: Response, high: Response) -> float:
        heaviest = None
        if self._box.low[-2] < self._box.high[-2]:
            samples = self.grid.samples.values()
            heaviest = max(samples, key=lambda sample: sample.rates[-1, Sum.MOMENT_6])
        return misfit(low, middle, high, heaviest)

    def _respond(self, point: Point) -> Response:
        if not self._periodic:
            return self._resolve(point, replace(self.entry, twist=point[-1]))
        if self._crowd:
            average, probes = self._crowd
            changes = [(known, self._resolve(point, entry)) for entry, known in probes]
            return shifted(average, changes)
        motions, responses = [self._nearest_end(point)], []
        while True:
            responses.append(latest := self._resolve(point, motions[-1]))
            motions.append(latest.end)
            if latest.ran_away:
                return latest
            if period := self._likeness.period(motions):
                return mean(responses[-period:])
            if len(responses) >= _PATIENCE and not self._may_sample:
                raise NoTable
            counted = responses[_PROBES:]
            if len(counted) >= _FEWEST_PASSES:
                error = max(scatter(counted), 1e-9)
                spent = len(counted) >= _MOST_PASSES or self._evaluations > _MOST_EVALUATIONS
                if error <= _WANTED_SCATTER or spent:
                    passes = list(zip(motions[_PROBES:], counted, strict=False))
                    self._crowd = mean(counted, error), passes[-_PROBES:]
                    return self._crowd[0]

    def _nearest_end(self, point: Point) -> Motion:
        spans = np.subtract(self._box.high, self._box.low)
        spans[spans == 0] = 1.0
        known = {at: sample for at, sample in self.grid.samples.items() if not sample.ran_away}
        if not known:
            return self.entry
        return known[min(known, key=lambda at: np.abs(np.subtract(at, point) / spans).sum())].end

    def _resolve(self, point: Point, entry: Motion) -> Response:
        engine, conditions, payload = self._engine, Conditions(*point[:-2]), point[-2]
        new_play = engine.resolver.train.backlash.play
        motion = self._likeness.with_play(entry, new_play, conditions.play)
        motion = replace(motion, run_speed=math.nan)  # and so it stays, in a pass that never runs
        state = State(0.0, 0.0, Temperatures(0.0, 0.0, 0.0, 0.0), motion)
        stretches: list[Stretch] = []
        for step in self.cycle.steps:
            stretches += engine.resolver.step(state, step.carrying(payload), conditions)
            state = stretches[-1].end
            if stretches[-1].ran_away:
                break
        self._evaluations += sum(stretch.evaluations for stretch in stretches)
        if self._cuts is None:
            durations = [step.duration for step in self.cycle.steps]
            self._cuts = choose_cuts(engine.tally, stretches, durations)
        end = self._likeness.with_play(state.motion, conditions.play, new_play)
        return measure(engine.tally, stretches, self._cuts, end)

"""Compares the measured oil temperature with the model's, and finds periods when it is hotter."""

import math

import numpy as np
from pydantic import Field

from twin.measured.bins import Bins, run_starts
from twin.measured.coverage import MOST_LISTED
from twin.measured.stored import Amount, Number, Stored, Time
from twin.physics.elementwise import Array

_WINDOWS = 6  # averaging windows in log.hot_time
_FEWEST_READINGS = 3


class HotStretch(Stored):
    start: Time
    end: Time
    readings: Amount
    excess: Number  # K, summed over the readings

    def extend(self, later: "HotStretch") -> None:
        self.end = later.end
        self.readings += later.readings
        self.excess += later.excess


class Comparison(Stored):
    readings: Amount = 0.0
    excess: Number = 0.0  # K that the oil was hotter than the model, summed
    squares: Amount = 0.0  # K²
    window: Bins = Field(default_factory=Bins)  # duration, readings, excess
    forming: HotStretch | None = None  # the stretch that has not ended yet
    hot: list[HotStretch] = Field(default_factory=list)

    @property
    def rmse(self) -> float | None:
        return math.sqrt(self.squares / self.readings) if self.readings else None

    @property
    def bias(self) -> float | None:
        return self.excess / self.readings if self.readings else None

    def add(self, ends: Array, sums: Array, squares: float, margin: float, time: float) -> None:
        """`sums` has rows of duration, readings and summed excess, for steps that have readings."""
        self.readings += float(sums[1].sum())
        self.excess += float(sums[2].sum())
        self.squares += squares
        ends, sums, _ = self.window.add(np.ceil(ends * _WINDOWS / time), ends, list(sums))
        if len(ends):
            self._mark(ends, sums, margin, time)

    def close(self, margin: float, time: float) -> None:
        if self.window.sums:
            self._mark(*self.window.close(), margin, time)
        self._end_stretch(time)

    def _mark(self, ends: Array, sums: Array, margin: float, time: float) -> None:
        durations, readings, excess = sums
        starts, hot = np.maximum(ends - durations, 0.0), excess > margin * readings
        # A long time without readings ends a stretch, as a cool window does.
        unseen = np.cumsum(starts - np.append(starts[0], ends[:-1]) > time)
        firsts = run_starts(2 * unseen + hot)
        for first, stop in zip(firsts, [*firsts[1:], len(ends)], strict=True):
            if not hot[first] or (self.forming and starts[first] - self.forming.end > time):
                self._end_stretch(time)
            if hot[first]:
                stretch = HotStretch(
                    start=starts[first],
                    end=ends[stop - 1],
                    readings=readings[first:stop].sum(),
                    excess=excess[first:stop].sum(),
                )
                if self.forming:
                    self.forming.extend(stretch)
                else:
                    self.forming = stretch

    def _end_stretch(self, time: float) -> None:
        stretch, self.forming = self.forming, None
        if not stretch or stretch.readings < _FEWEST_READINGS:
            return
        if stretch.end - stretch.start < time * (1 - 1e-9):
            return
        if self.hot and stretch.start - self.hot[-1].end < time:
            self.hot[-1].extend(stretch)
        else:
            self.hot = [*self.hot[1 - MOST_LISTED :], stretch]

"""The time that the logs cover: their usual interval, missing rows, and gaps."""

from typing import Annotated

import numpy as np
from pydantic import Field

from twin.measured.stored import Amount, Stored, Time
from twin.physics.elementwise import Array

MOST_LISTED = 1000
_SAMPLE = 1000  # the first intervals of a log, from which the usual one is found
_MISSING, _GAP = 1.5, 5.5  # usual intervals
_SHORTEST_GAP, _SHORTEST_UNEVEN_GAP = 60.0, 3600.0  # s


class Gaps(Stored):
    count: Annotated[int, Field(ge=0)] = 0
    duration: Amount = 0.0
    spans: list[tuple[Time, Time]] = Field(default_factory=list)  # the earliest

    def add(self, starts: Array, ends: Array) -> None:
        self.count += len(starts)
        self.duration += float((ends - starts).sum())
        room = max(MOST_LISTED - len(self.spans), 0)
        self.spans += zip(starts[:room].tolist(), ends[:room].tolist(), strict=True)


class Coverage(Stored):
    rows: Annotated[int, Field(ge=0)] = 0
    interval: Amount | None = None  # s, the usual one
    is_even: bool = True  # false if the logger writes only when a value changes
    gaps: Gaps = Field(default_factory=Gaps)
    bridged: Gaps = Field(default_factory=Gaps)

    def begin_log(self, times: Array) -> None:
        """Keeps the interval of the earlier logs, unless this log clearly has another."""
        intervals = np.diff(times[: _SAMPLE + 1])
        if not len(intervals := intervals[intervals > 0]):
            return
        # The upper quartile, so that bursts of rows around events do not set it.
        own = float(np.quantile(intervals, 0.75, method="lower"))
        if not self.interval or (len(times) > 10 and not 0.7 < own / self.interval < 1.4):
            self.interval = own
            self.is_even = bool(np.mean(np.abs(intervals / own - 1) < 0.3) >= 0.5)

    def gap_limit(self, stated: float | None) -> float:
        """s between two rows, above which the time between them is a gap."""
        shortest = _SHORTEST_GAP if self.is_even else _SHORTEST_UNEVEN_GAP
        return stated or max(_GAP * (self.interval or 0.0), shortest)

    def counted(self, times: Array, durations: Array, limit: float) -> Array:
        """The durations between the rows, with 0 for a gap."""
        self.rows += len(durations)
        missing = max(_MISSING * (self.interval or np.inf), 0.0 if self.is_even else _SHORTEST_GAP)
        long = np.flatnonzero(durations > min(missing, limit))
        if not len(long):
            return durations
        gaps, bridged = long[durations[long] > limit], long[durations[long] <= limit]
        self.gaps.add(times[gaps], times[gaps + 1])
        self.bridged.add(times[bridged], times[bridged + 1])
        counted = durations.copy()
        counted[gaps] = 0.0
        return counted

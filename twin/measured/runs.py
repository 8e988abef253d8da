"""Runs, rests and starts, from a shaft's speed."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from twin.measured.bins import run_starts
from twin.measured.stored import Stored, Time
from twin.physics.elementwise import Array

_UNDECIDED = 2


class RunsAndRests(Stored):
    """A run begins at twice the rest speed and ends below the rest speed, so noise is no start."""

    heading: Literal[-1, 0, 1] | None = None  # the direction of rotation; 0 at rest
    since: Time = 0.0  # when that began
    starts: Annotated[int, Field(ge=0, le=10**15)] = 0
    longest_run: Time = 0.0
    shortest_rest: Time | None = None  # between two runs
    has_run_forward: bool = False
    has_run_in_reverse: bool = False

    def add(self, times: Array, speed: Array, rest_speed: float) -> Array:
        """1 for each row that is running, else 0. The first row is the last of the call before."""
        level = (speed > 2 * rest_speed).view(np.int8) - (speed < -2 * rest_speed).view(np.int8)
        level += _UNDECIDED * ((level == 0) & (np.abs(speed) > rest_speed)).view(np.int8)
        if self.heading is not None:
            level[0] = self.heading
        elif level[0] == _UNDECIDED:
            level[0] = 0
        firsts = run_starts(level)
        firsts = firsts[level[firsts] != _UNDECIDED]
        firsts = firsts[run_starts(level[firsts])]
        headings, began = level[firsts], times[firsts]
        began[0] = self.since

        lengths = np.diff(began, append=times[-1])
        rests = lengths[:-1][(headings[:-1] == 0) & (began[:-1] > 0)]
        if len(rests):
            self.shortest_rest = float(rests.min(initial=self.shortest_rest or np.inf))
        self.longest_run = float(lengths[headings != 0].max(initial=self.longest_run))
        self.starts += int(np.count_nonzero(headings[1:]))
        self.has_run_forward |= bool((headings > 0).any())
        self.has_run_in_reverse |= bool((headings < 0).any())
        self.heading, self.since = headings[-1].item(), float(began[-1])
        return np.repeat((headings != 0).astype(np.float64), np.diff(firsts, append=len(level)))

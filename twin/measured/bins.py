"""Groups rows on a fixed time grid, so that it does not matter where a log is split."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from twin.measured.stored import Number, Numbers, Stored, Time
from twin.physics.elementwise import Array

Index = NDArray[np.intp]

TIMELINE_ROWS = 2400


def run_starts(keys: "NDArray[np.generic]") -> Index:
    """Where each run of equal keys begins."""
    return np.append(0, np.flatnonzero(keys[1:] != keys[:-1]) + 1)


def trapezoids(values: Array, durations: Array) -> Array:
    """The integral over each interval between rows."""
    areas: Array = values[:-1] + values[1:]
    areas *= durations
    areas *= 0.5
    return areas


class Bins(Stored):
    """Sums over runs of equal key. The last run stays open, for the rows still to come."""

    key: Number | None = None
    end: Time = 0.0
    sums: list[Number] = Field(default_factory=list)

    def add(
        self, keys: Array, times: Array, columns: Sequence[Array]
    ) -> tuple[Array, Array, Index]:
        """The end times and the sums of the bins that close, and how many rows went to each.

        The counts have one more entry, for the bin that is then open.
        """
        starts = run_starts(keys)
        sums = np.empty((len(columns), len(starts) + 1))
        for row, column in zip(sums, columns, strict=True):
            row[1:] = column if len(starts) == len(keys) else np.add.reduceat(column, starts)
        stops = np.append(starts, len(keys))
        ends, counts = times[stops - 1], np.diff(stops, prepend=0)
        ends[0], sums[:, 0] = self.end, self.sums or 0.0
        if self.key is None or self.key == keys[0]:
            sums[:, 1] += sums[:, 0]
            ends, sums, counts = ends[1:], sums[:, 1:], counts[1:]
        self.key, self.end, self.sums = float(keys[-1]), float(ends[-1]), sums[:, -1].tolist()
        return ends[:-1], sums[:, :-1], counts

    def close(self) -> tuple[Array, Array]:
        closed = np.array([self.end]), np.array(self.sums)[:, None]
        self.key, self.sums = None, []
        return closed


class Timeline(Stored):
    """A history of limited size. A row has a time, the values then, and the interval's peaks."""

    spacing: Annotated[float, Field(ge=2.0**-10, le=2.0**30)] = 2.0**-10  # s
    rows: Numbers = Field(default_factory=lambda: np.zeros(0))

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if self.rows.size and (self.rows.ndim != 2 or not (np.diff(self.rows[:, 0]) >= 0).all()):
            raise ValueError("expected rows in time order")
        return self

    def add(self, times: Array, values: Sequence[Array], highest: Sequence[Array]) -> None:
        settled = len(self.rows) - 1
        while times[-1] > TIMELINE_ROWS * self.spacing:
            self.spacing, settled = 2 * self.spacing, 0
        rows = self._merged(times, values, highest)
        if self.rows.size:
            both = np.concatenate((self.rows[settled:], rows)).T
            rows = self._merged(both[0], both[1 : -len(highest)], both[-len(highest) :])
            rows = np.concatenate((self.rows[:settled], rows))
        self.rows = rows

    def _merged(
        self, times: Array, values: Sequence[Array] | Array, highest: Sequence[Array] | Array
    ) -> Array:
        first, last = np.ceil(times[[0, -1]] / self.spacing)
        edges = np.arange(first, last + 1) * self.spacing
        stops = np.searchsorted(times, edges, side="right")
        stops = stops[run_starts(stops)]
        starts = np.append(0, stops[:-1])
        return np.column_stack(
            [column[stops - 1] for column in (times, *values)]
            + [np.fmax.reduceat(column, starts) for column in highest]
        )

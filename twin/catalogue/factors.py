"""Reads the makers' factor tables, and records where each factor came from."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """A value from a table, and whether the argument lay outside that table."""

    value: float
    beyond: bool = False


def band(x: float, upper_bounds: Sequence[float]) -> tuple[int, bool]:
    """The index of the first "up to" band that holds `x`, and whether `x` is past the last."""
    # A simulated 8.000000001 h belongs in the band "up to 8 h".
    index = bisect_left(upper_bounds, x - 1e-9 * abs(x))
    return min(index, len(upper_bounds) - 1), index == len(upper_bounds)


def banded(x: float, upper_bounds: Sequence[float], values: Sequence[float]) -> Reading:
    """The value of the first "up to" band that holds `x`; past the last band, the last value."""
    index, beyond = band(x, upper_bounds)
    return Reading(values[index], beyond)


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> Reading:
    """Linear interpolation over rising `xs`. Outside them, the value at the nearer end."""
    index, past_end = band(x, xs)
    if past_end or index == 0:
        return Reading(ys[index], past_end or x < xs[0] - 1e-9 * abs(xs[0]))
    share = (x - xs[index - 1]) / (xs[index] - xs[index - 1])
    return Reading(ys[index - 1] + share * (ys[index] - ys[index - 1]))


def interpolate_log(x: float, xs: Sequence[float], ys: Sequence[float]) -> Reading:
    """Like `interpolate`, on logarithmic axes. `x` may be 0."""
    at = math.log(max(x, xs[0] / 2))
    reading = interpolate(at, list(map(math.log, xs)), list(map(math.log, ys)))
    return Reading(math.exp(reading.value), reading.beyond)


@dataclass(frozen=True)
class Factor:
    """One factor of a maker's rule; `value` is None until the user gives a missing one."""

    symbol: str
    value: float | None
    source: str

    @property
    def line(self) -> str:
        """The line that shows this factor in a rule's arithmetic."""
        if self.value is None:
            return f"{self.symbol} is missing ({self.source})"
        return f"{self.symbol} = {self.value:.4g} ({self.source})"


def factor(
    symbol: str, given: Mapping[str, float], table: Reading | float | None, source: str
) -> Factor:
    """The user's value, or else the table's. If both are missing, `source` says why."""
    if symbol in given:
        return Factor(symbol, given[symbol], "given by the user")
    if isinstance(table, Reading):
        beyond = "; read beyond the table" if table.beyond else ""
        return Factor(symbol, table.value, source + beyond)
    return Factor(symbol, table, source)

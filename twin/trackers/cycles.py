"""Rainflow counting (ASTM E1049) of a history that arrives in pieces."""

from collections.abc import Sequence

import numpy as np
import rainflow

from twin.physics.elementwise import Array
from twin.trackers.spectrum import classify

Cycle = tuple[float, float]  # range, count


def turning_points(history: Array) -> Array:
    """The first and last values, and each peak and valley between them."""
    distinct = history[np.concatenate(([True], np.diff(history) != 0))]
    if len(distinct) < 3:
        return distinct
    rising = np.diff(distinct) > 0
    return np.asarray(distinct[np.concatenate(([True], rising[1:] != rising[:-1], [True]))])


def count(residue: Sequence[float], history: Array) -> tuple[list[Cycle], tuple[float, ...]]:
    """The cycles that `history` completes after `residue`, and the residue that is then open."""
    points = turning_points(np.concatenate((residue, history))).tolist()
    if len(points) < 3:
        return [], tuple(points)
    found = list(rainflow.extract_cycles(points))
    # The library ends with the open points as half cycles, whose ranges strictly fall.
    first_open = len(found) - 1
    while first_open > 0:
        earlier, later = found[first_open - 1], found[first_open]
        if earlier[2] != 0.5 or earlier[4] != later[3] or earlier[0] <= later[0]:
            break
        first_open -= 1
    still_open = [found[first_open][3], *(cycle[4] for cycle in found[first_open:])]
    closed = [(cycle[0], cycle[2]) for cycle in found[:first_open]]
    return closed, tuple(points[index] for index in still_open)


def count_repeating(period: Array) -> list[Cycle]:
    """The cycles in one period of a history that repeats."""
    return count(count((), period)[1], period)[0]


def close(residue: Sequence[float]) -> list[Cycle]:
    """The residue as half cycles. They are the largest of all, and must not be dropped."""
    return [(float(swing), 0.5) for swing in np.abs(np.diff(residue))]


def by_class(cycles: Sequence[Cycle]) -> Array:
    """The count in each class of range."""
    ranges, counts = np.reshape(np.asarray(cycles, dtype=np.float64), (-1, 2)).T
    return classify(ranges, counts)

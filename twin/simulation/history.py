"""Temperatures and damage over the whole duration, in a bounded number of rows."""

from enum import IntEnum, auto

import numpy as np

from twin.physics.elementwise import Array


class Column(IntEnum):
    """The values at a row's time, then the extremes since the row before."""

    TIME = 0
    OIL = auto()
    HOUSING = auto()
    WINDING = auto()
    DAMAGE_FORWARD = auto()
    DAMAGE_REVERSE = auto()
    OIL_MAX = auto()
    HOUSING_MAX = auto()
    WINDING_MAX = auto()
    OIL_MIN = auto()


TEMPERATURES = slice(Column.OIL, Column.DAMAGE_FORWARD)
DAMAGE = slice(Column.DAMAGE_FORWARD, Column.OIL_MAX)
MAXIMA = slice(Column.OIL_MAX, Column.OIL_MIN)
EXTREMES = slice(Column.OIL_MAX, len(Column))


def rows(times: Array, temperatures: Array, damage: Array) -> Array:
    """History rows, from the oil, housing and winding temperatures and the damage at each time."""
    return np.column_stack((times, temperatures, damage, temperatures, temperatures[:, 0]))


def merged(history: Array, groups: Array) -> Array:
    """One row for each run of rows that share a group: the last, with the extremes of all."""
    lasts = np.append(np.flatnonzero(np.diff(groups)), len(history) - 1)
    firsts = np.append(0, lasts[:-1] + 1)
    kept = history[lasts]
    kept[:, MAXIMA] = np.maximum.reduceat(history[:, MAXIMA], firsts)
    kept[:, Column.OIL_MIN] = np.minimum.reduceat(history[:, Column.OIL_MIN], firsts)
    return np.asarray(kept)


def thinned(history: Array, duration: float) -> Array:
    """At most 2,500 rows: evenly spread, with more near the beginning to show the warm-up."""
    share = np.maximum(history[:, Column.TIME], 0.0) / duration
    return merged(history, np.ceil(1200 * share + 200 * np.log10(1 + 1e6 * share)))

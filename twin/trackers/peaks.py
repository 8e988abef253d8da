"""The highest value of a sampled history, and when it first passes a limit."""

import math

import numpy as np

from twin.physics.elementwise import Array


def first_crossing(times: Array, values: Array, limit: float) -> float:
    """The time at which `values` first exceed `limit`, interpolated; infinite if they never do."""
    above = values > limit
    if not above.any():
        return math.inf
    index = int(above.argmax())
    if index == 0:
        return float(times[0])
    pair = slice(index - 1, index + 1)
    return float(np.interp(limit, values[pair], times[pair]))

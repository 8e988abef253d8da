"""Functions that take a float or an array, so that each law is written once for both.

The solver calls the laws with floats, for which NumPy's functions are ten times slower.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# A float, or an array with one value for each instant. Type checkers cannot follow the mixture.
Value: TypeAlias = Any

_ARRAY = np.ndarray


def minimum(one: Value, other: Value) -> Value:
    if type(one) is _ARRAY or type(other) is _ARRAY:
        return np.minimum(one, other)
    return one if one < other else other


def maximum(one: Value, other: Value) -> Value:
    if type(one) is _ARRAY or type(other) is _ARRAY:
        return np.maximum(one, other)
    return one if one > other else other


def clip(value: Value, low: Value, high: Value) -> Value:
    """The bounds may be arrays only if the value is one."""
    if type(value) is _ARRAY:
        return np.minimum(np.maximum(value, low), high)
    return low if value < low else high if value > high else value


def where(condition: Value, if_true: Value, if_false: Value) -> Value:
    if type(condition) is _ARRAY:
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false


def sign(value: Value) -> Value:
    if type(value) is _ARRAY:
        return np.sign(value)
    return 1 if value > 0 else -1 if value < 0 else 0


def exp(value: Value) -> Value:
    return np.exp(value) if type(value) is _ARRAY else math.exp(value)


def cos(value: Value) -> Value:
    return np.cos(value) if type(value) is _ARRAY else math.cos(value)


def sin(value: Value) -> Value:
    return np.sin(value) if type(value) is _ARRAY else math.sin(value)

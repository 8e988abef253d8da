"""Integrates the temperatures alone, where the motion's heat is already known."""

import contextlib
import math
import warnings
from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from twin.errors import SolverError
from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork

_TOLERANCES = {"rtol": 1e-6, "atol": 1e-4}

Rates = Callable[[float, list[float]], Sequence[float]]  # K/s, by elapsed time and temperatures


def constant_rates(network: ThermalNetwork, inputs: Sequence[float], ambient: float) -> Rates:
    """The rates of a network whose inputs and ambient do not change."""
    return lambda _, temperatures: network.rates(temperatures, inputs, ambient)


def follow(
    rates: Rates,
    initial: Sequence[float],
    elapsed: Sequence[float],
    ambient: Ambient,
    start: float,
) -> Array:
    """A row for each time elapsed since `start`.

    `odeint` is LSODA too, but runs its steps without `solve_ivp`'s Python between them.
    """
    if not len(initial):
        return np.empty((len(elapsed), 0))
    longest = ambient.longest_stride

    def slopes(time: float, state: Array) -> Sequence[float]:
        return rates(time, state.tolist())

    with warnings.catch_warnings(), contextlib.suppress(ODEintWarning):
        warnings.simplefilter("error", ODEintWarning)
        hmax = 0.0 if math.isinf(longest) else longest
        solution: Array = odeint(slopes, initial, elapsed, tfirst=True, hmax=hmax, **_TOLERANCES)
        return solution

    # Begun at an exact equilibrium, LSODA may never notice the stiffness, and runs out of steps.
    span = elapsed[0], elapsed[-1]
    stiff = solve_ivp(slopes, span, initial, "BDF", elapsed, max_step=longest, **_TOLERANCES)
    if not stiff.success:
        raise SolverError(f"the solver failed after {start:.6g} s: {stiff.message}")
    solution = stiff.y.T
    return solution

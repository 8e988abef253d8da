"""Integrates the temperatures alone, where the heat from the motion is already known."""

import contextlib
import math
import warnings
from collections.abc import Callable, Sequence
from operator import add

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from twin.errors import SolverError
from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork

SETTLING = 30  # time constants after which nothing changes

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
    """A row of temperatures for each time elapsed since `start`."""
    if not len(initial):
        return np.empty((len(elapsed), 0))

    def slopes(time: float, state: Array) -> Sequence[float]:
        return rates(time, state.tolist())

    return _integrate(slopes, initial, elapsed, start, ambient.longest_stride)


def changes(
    network: ThermalNetwork,
    initial: Array,
    inputs: Sequence[float],
    ambient: float,
    elapsed: Array,
    **options: float,
) -> Array:
    """A row of K since the start for each time. This keeps a very small change accurate."""

    rates, start = network.rates, initial.tolist()

    def slopes(_: float, change: Array) -> Sequence[float]:
        return rates([*map(add, start, change.tolist())], inputs, ambient)

    return _integrate(slopes, np.zeros(len(initial)), elapsed, 0.0, math.inf, **options)


def time_to_limit(
    network: ThermalNetwork,
    inputs: Sequence[float],
    ambient: float,
    limits: Sequence[tuple[int, float]],
) -> float:
    """s from cold until a node reaches its limit; infinite if none does. Nodes go by number."""

    def slopes(_: float, rise: Array) -> Sequence[float]:
        return network.rates((ambient + rise).tolist(), inputs, ambient)

    def excess(_: float, rise: Array) -> float:
        return float(max(ambient + rise[node] - limit for node, limit in limits))

    excess.terminal = True  # type: ignore[attr-defined]
    span = 0.0, SETTLING * network.slowest_time_constant(ambient, running=False)
    cold = np.zeros(len(network.nodes))
    (times,) = solve_ivp(slopes, span, cold, "LSODA", events=excess, rtol=1e-7).t_events
    return float(times[0]) if len(times) else math.inf


def _integrate(
    slopes: Callable[[float, Array], Sequence[float]],
    initial: Sequence[float] | Array,
    elapsed: Sequence[float] | Array,
    start: float,
    longest_step: float,
    rtol: float = 1e-6,
    atol: float = 1e-4,
    first_step: float = 0.0,
) -> Array:
    """`odeint` is LSODA too, but runs its steps without `solve_ivp`'s Python between them."""
    tolerances = {"rtol": rtol, "atol": atol}
    with warnings.catch_warnings(), contextlib.suppress(ODEintWarning):
        warnings.simplefilter("error", ODEintWarning)
        steps = {"h0": first_step, "hmax": 0.0 if math.isinf(longest_step) else longest_step}
        solution: Array = odeint(slopes, initial, elapsed, tfirst=True, **steps, **tolerances)
        return solution

    # From an exact equilibrium, LSODA may never notice the stiffness, and runs out of steps.
    span = elapsed[0], elapsed[-1]
    stiff = solve_ivp(slopes, span, initial, "BDF", elapsed, max_step=longest_step, **tolerances)
    if not stiff.success:
        raise SolverError(f"the solver failed after {start:.6g} s: {stiff.message}")
    solution = stiff.y.T
    return solution

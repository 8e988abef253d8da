"""Settled temperatures of a thermal network: under constant inputs, and in a repeated cycle.

A settled cycle ends at the temperatures at which it began. The shooting method finds them.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, root

from twin.errors import SolverError
from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal import transient

_RTOL, _ATOL = 1e-4, 0.005  # of the integration; the latter in K
_BALANCED = 1e-5  # K by which steady temperatures may be out of balance
_CLOSED = 0.01  # K by which a settled cycle may miss its own start, or the limit
# Shares of a phase at which to look for peaks. A housing peaks soon after its gears have stopped.
_PEAK_SEARCH = np.append(0.0, np.geomspace(1e-4, 1.0, 80))


class Phase(NamedTuple):
    """A part of a cycle in which the inputs are constant."""

    duration: float  # s
    inputs: Sequence[float]


def steady(network: ThermalNetwork, inputs: Sequence[float], ambient: float) -> list[float]:
    """The temperatures that constant inputs lead to."""
    rates, start = transient.constant_rates(network, inputs, ambient), ambient + 50.0
    found = _balance(network, lambda x: rates(0.0, x), [start] * len(network.nodes))
    # A loss that rises with temperature can have a false balance, far below the ambient.
    if found is not None and min(found) > ambient - 100:
        return found
    span = 0.0, transient.SETTLING * network.slowest_time_constant(ambient, running=False)
    cold = [ambient] * len(network.nodes)
    return list(transient.follow(rates, cold, span, Ambient(ambient), 0.0)[-1].tolist())


def steady_at_limit(
    network: ThermalNetwork,
    inputs: Sequence[float],
    ambient: float,
    node: int,
    limit: float,
    source: str,
) -> tuple[list[float], float]:
    """The steady temperatures with one node at `limit`, and what the input `source` must add."""
    position, changed = network.inputs.index(source), list(inputs)

    def rates(unknowns: list[float]) -> list[float]:
        changed[position], unknowns[node] = inputs[position] + unknowns[node], limit
        return network.rates(unknowns, changed, ambient)

    guess = [limit] * len(network.nodes)
    guess[node] = (limit - ambient) * sum(surface.convection for surface in network.surfaces) or 1.0
    found = _balance(network, rates, guess)
    if found is None:
        raise SolverError(f"no steady load holds the {network.names[node]} at {limit:g} °C")
    added, found[node] = found[node], limit
    return found, added


def _balance(
    network: ThermalNetwork, rates: Callable[[list[float]], Sequence[float]], guess: list[float]
) -> list[float] | None:
    """The unknowns at which all rates are zero; None if they are not found."""
    found = root(lambda unknowns: rates(unknowns.tolist()), guess, tol=1e-9)
    drift = max(map(abs, found.fun.tolist())) * network.usual_time_constant
    return list(found.x.tolist()) if drift < _BALANCED else None


def cycle_peaks(network: ThermalNetwork, cycle: Sequence[Phase], ambient: float) -> list[float]:
    """The highest temperature of each node in the settled cycle."""
    lag = network.slowest_time_constant(ambient, running=False)
    # The first guess is the steady state of the mean inputs. Recent phases weigh more in it.
    ages = np.cumsum([0.0, *(phase.duration for phase in reversed(cycle))])
    weights = -np.diff(np.exp(-ages / lag))[::-1]
    mean = np.average([phase.inputs for phase in cycle], axis=0, weights=weights).tolist()
    guess = steady(network, mean, ambient)
    found = _shoot(lambda start: _one_cycle(network, start, cycle, ambient, lag), guess)
    if found is None:
        raise SolverError("the temperatures of this cycle do not settle")
    return found[1]


def cycle_at_limit(
    network: ThermalNetwork,
    cycle_for: Callable[[float], Sequence[Phase]],
    ambient: float,
    node: int,
    limit: float,
    guess: float,
    bounds: tuple[float, float],
) -> float:
    """The x, within bounds, whose settled cycle takes a node exactly to `limit`.

    The peak must rise with x, and a change of 1 in x should be a large one. The search is quickest
    if the cycle begins with its hottest phase.
    """
    lag, (low, high) = network.slowest_time_constant(ambient, running=False), bounds

    def bounded(percent: float) -> float:
        return min(max(percent / 100, low), high)

    def residuals(unknowns: Sequence[float]) -> tuple[list[float], list[float]]:
        cycle = cycle_for(bounded(unknowns[-1]))
        missed, peaks = _one_cycle(network, unknowns[:-1], cycle, ambient, lag)
        return [*missed, peaks[node] - limit], peaks

    # It is quick to find x and the cycle's start together. Bracketing x is slower, but sure.
    cooling = sum(phase.duration for phase in cycle_for(guess)[1:])
    start = ambient + (limit - ambient) * math.exp(-cooling / lag)
    if found := _shoot(residuals, [*[start] * len(network.nodes), 100 * guess]):
        return bounded(found[0][-1])

    def excess(x: float) -> float:
        return cycle_peaks(network, cycle_for(x), ambient)[node] - limit

    if excess(low) >= 0:
        return low
    return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=1e-5))


def _one_cycle(
    network: ThermalNetwork,
    start: Sequence[float],
    cycle: Sequence[Phase],
    ambient: float,
    lag: float,
) -> tuple[list[float], list[float]]:
    """K by which each node is from being settled, and its highest temperature in the cycle."""
    # A short cycle changes the temperatures little, however far they are from settled.
    scale = -math.expm1(-sum(phase.duration for phase in cycle) / lag)
    first_step = min(lag, *(phase.duration for phase in cycle if phase.duration)) / 200
    options = {"rtol": _RTOL, "atol": _ATOL * scale, "first_step": first_step}
    change, highest = np.zeros(len(start)), np.full(len(start), -np.inf)
    for duration, inputs in cycle:
        elapsed = min(duration, transient.SETTLING * lag) * _PEAK_SEARCH
        changes = transient.changes(network, change + start, inputs, ambient, elapsed, **options)
        highest, change = np.maximum(highest, change + changes.max(axis=0)), change + changes[-1]
    return (change / scale).tolist(), (highest + start).tolist()


class _Closed(Exception):
    """Ends a search once its residuals are small enough. MINPACK has no setting for that."""


def _shoot(
    residuals: Callable[[Sequence[float]], tuple[list[float], list[float]]], guess: list[float]
) -> tuple[list[float], list[float]] | None:
    """The unknowns at which the residuals vanish, and the peaks there; None if not found."""
    tried: dict[tuple[float, ...], list[float]] = {}  # SciPy asks for the first point three times
    offset = 2000.0  # so that no unknown is near 0, where a relative step is lost in the noise

    def of_shifted(shifted: Array) -> list[float]:
        unknowns = tuple((shifted - offset).tolist())
        if unknowns not in tried:
            tried[unknowns], peaks = residuals(unknowns)
            if max(map(abs, tried[unknowns])) < _CLOSED:
                raise _Closed(list(unknowns), peaks)
        return tried[unknowns]

    try:
        root(of_shifted, np.add(guess, offset), options={"eps": 1e-7, "xtol": 1e-12, "factor": 0.1})
    except _Closed as closed:
        return closed.args[0], closed.args[1]
    return None

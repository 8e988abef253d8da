"""The temperatures of a thermal network over many steps at once, each with constant inputs.

In each step the network is linearised about its mean temperatures, and the matrix exponential
solves it exactly. All steps together are a banded triangular system, which LAPACK solves. Newton's
method repeats this for radiation, viscosity and thermostats. A step is cut into shorter ones where
the linearisation does not hold from its start to its end.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dtbtrs

from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array, Value
from twin.physics.oil import KELVIN
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal import transient

STEP_ERROR = 0.002  # K in one step, which keeps the whole within about 0.02 K
_CONVERGED = 1e-6  # K
_NUDGE = 1e-4  # K, for the slopes
_HOTTEST = 1e4  # °C; an iteration that runs away comes back from here
_MOST_ITERATIONS = 60
_MOST_PASSES = 10  # of cutting
_MOST_PIECES = 12  # of one step in one pass
_BLOCK = 4096  # steps, whose arrays stay in the processor's cache


class _Steps(NamedTuple):
    durations: Array
    inputs: Array
    ambient: Array

    def at(self, which: slice | NDArray[np.intp]) -> "_Steps":
        return _Steps(self.durations[which], self.inputs[:, which], self.ambient[which])


class _Tangent(NamedTuple):
    """The external heat of each node in each step, as offset + slope × temperature."""

    offset: Array  # W
    slope: Array  # W/K

    def at(self, temperatures: Array) -> Array:
        return self.offset + self.slope * temperatures


def follow(
    network: ThermalNetwork,
    initial: Sequence[float] | Array,
    durations: Array,
    inputs: Sequence[Array] | Array,
    ambient: Array,
    guess: Array | None = None,
    step_error: float = STEP_ERROR,
) -> Array:
    """A row for each node: its temperature at the start, and at the end of each step.

    `durations` and `ambient` have one value for each step, and `inputs` has such a row for each
    of the network's inputs. `guess` is an earlier result for similar steps, which saves time.
    """
    inputs = np.asarray(inputs, dtype=float)
    result = np.empty((len(network.nodes), len(durations) + 1))
    result[:, 0] = initial
    for part in network.parts:
        nodes = [network.names.index(name) for name in part.names]
        steps = _Steps(durations, inputs[[network.inputs.index(n) for n in part.inputs]], ambient)
        for first in range(0, len(durations), _BLOCK):
            block, start = steps.at(slice(first, first + _BLOCK)), result[nodes, first]
            points = slice(first, first + _BLOCK + 1)
            if guess is None:
                means = start[:, None].repeat(len(block.durations), axis=1)
            else:
                means = (guess[nodes, points][:, :-1] + guess[nodes, points][:, 1:]) / 2
            with np.errstate(over="ignore", invalid="ignore"):
                result[nodes, points] = _follow_part(part, start, block, means, step_error)
    return result


def _follow_part(
    network: ThermalNetwork, start: Array, given: _Steps, means: Array, step_error: float
) -> Array:
    """Solves, and cuts the steps whose error is too large, until none is left."""
    steps, wanted = given, np.arange(len(given.durations) + 1)
    capacities, lag = np.array(network.capacities)[:, None], network.usual_time_constant
    for _ in range(_MOST_PASSES):
        solution = _newton(network, start, steps, means)
        if solution is None:
            break
        points, means, tangent = solution
        # Simpson's rule gives the heat that the tangent leaves out, as it is exact at the mean.
        ends = np.array([points[:, :-1], points[:, 1:]])
        missed = np.abs(_external_heat(network, ends, steps) - tangent.at(ends)).sum(axis=0) / 6
        damping = capacities / lag - np.minimum(tangent.slope, 0.0)
        errors = (missed * steps.durations / (capacities + steps.durations * damping)).max(axis=0)
        if errors.max() <= step_error:
            return points[:, wanted]
        pieces = np.clip(np.ceil(np.sqrt(errors / step_error)), 1, _MOST_PIECES).astype(np.intp)
        wanted = np.append(0, pieces.cumsum())[wanted]
        steps, means = _cut(steps, pieces, points, means, lag)
    return _one_by_one(network, start, given)


def _newton(
    network: ThermalNetwork, start: Array, steps: _Steps, means: Array
) -> tuple[Array, Array, _Tangent] | None:
    """The temperatures at the steps' ends, their means, and the tangent; None if it fails."""
    cooling = sum(network.capacities) / network.usual_time_constant  # W/K
    tangent, before = _tangent(network, means, steps), means
    for _ in range(_MOST_ITERATIONS):
        points, new = _solve_linear(network, start, steps.durations, tangent)
        new = np.fmax(np.fmin(new, _HOTTEST), -KELVIN)
        _stop_in_bands(network, means, new)
        better = _tangent(network, new, steps)
        error = np.abs(better.at(new) - tangent.at(new)) / (cooling + np.abs(tangent.slope))
        # A step at the edge of a thermostat's band may alternate for ever. Cutting it cures that.
        if error.max() <= _CONVERGED or np.abs(new - before).max() <= _CONVERGED:
            return (points, new, tangent) if np.isfinite(points[:, -1]).all() else None
        before, means, tangent = means, new, better
    return None


def _external_heat(network: ThermalNetwork, pair: Array, steps: _Steps) -> Array:
    """W, for two sets of temperatures at once."""
    heats = np.empty_like(pair)
    rows = network.external_heat(list(pair.swapaxes(0, 1)), list(steps.inputs), steps.ambient)
    for node, row in enumerate(rows):
        heats[:, node] = row
    return heats


def _tangent(network: ThermalNetwork, temperatures: Array, steps: _Steps) -> _Tangent:
    heat, nudged = _external_heat(network, np.array([temperatures, temperatures + _NUDGE]), steps)
    slope = (nudged - heat) / _NUDGE
    return _Tangent(heat - slope * temperatures, slope)


def _stop_in_bands(network: ThermalNetwork, old: Array, new: Array) -> None:
    """Without this, Newton's method would jump to and fro across a thermostat's band."""
    for cooler in network.coolers:
        node = network.names.index(cooler.node)
        low, high = cooler.opens_at, cooler.opens_at + cooler.band
        across = (np.minimum(old[node], new[node]) <= low) & (
            np.maximum(old[node], new[node]) >= high
        )
        new[node, across] = (low + high) / 2


def _solve_linear(
    network: ThermalNetwork, start: Array, durations: Array, tangent: _Tangent
) -> tuple[Array, Array]:
    """The temperatures at the steps' ends, and their means over each step.

    Temperatures times the root of their capacities make the system symmetric. It then falls into
    modes, of which each decays as one exponential.
    """
    scale = np.sqrt(network.capacities)[:, None]
    rates, shapes = _modes(network.link_matrix / (scale * scale.T), tangent.slope / scale**2)
    exponent = rates * durations
    exponent[np.abs(exponent) < 1e-10] = -1e-10
    change = np.expm1(exponent)
    forced = np.einsum("imk,ik->mk", shapes, tangent.offset / scale) * durations * change / exponent
    kept = np.einsum("imk,jmk->ijk", shapes * (1 + change), shapes)
    points = _recurrence(kept, np.einsum("imk,mk->ik", shapes, forced), start * scale[:, 0])
    moved = np.einsum("imk,ik->mk", shapes, points[:, 1:] - points[:, :-1])
    means = points[:, :-1] + np.einsum("imk,mk->ik", shapes, moved * (1 / exponent - 1 / change))
    return points / scale, means / scale


def _modes(links: Array, diagonal: Array) -> tuple[Array, Array]:
    """Eigenvalues [mode, step] and eigenvectors [node, mode, step] of diagonal − links."""
    size = len(links)
    if size == 1:
        return diagonal, np.ones((1, *diagonal.shape))
    if size == 2:  # the usual case, in which one rotation is ten times as quick as LAPACK
        first, second = diagonal - links.diagonal()[:, None]
        ratio = (first - second) / (2 * links[0, 1])
        tan = np.copysign(1.0, -ratio) / (np.abs(ratio) + np.sqrt(1 + ratio * ratio))
        cos = 1 / np.sqrt(1 + tan * tan)
        sin, shift = tan * cos, tan * links[0, 1]
        return np.array([first - shift, second + shift]), np.array([[cos, -sin], [sin, cos]])
    values, vectors = np.linalg.eigh(diagonal.T[:, :, None] * np.eye(size) - links)
    return values.T, vectors.transpose(1, 2, 0)


def _recurrence(kept: Array, gained: Array, start: Array) -> Array:
    """All x of x[k + 1] = kept[k] @ x[k] + gained[k], from x[0] = start."""
    size, count = gained.shape
    band, right = np.zeros((count + 1, size, 2 * size)), np.empty((count + 1, size))
    for node in range(size):
        band[:-1, node, size - node : 2 * size - node] = -kept[:, node].T
    right[0], right[1:] = start, gained.T
    solution, _ = dtbtrs(band.reshape(-1, 2 * size).T, right.ravel(), uplo="L", diag="U")
    return np.ascontiguousarray(solution.reshape(-1, size).T)


def _cut(
    steps: _Steps, pieces: NDArray[np.intp], points: Array, means: Array, lag: float
) -> tuple[_Steps, Array]:
    """Each step in pieces of about equal temperature change, and a guess of their means."""
    whole = np.repeat(np.arange(len(pieces)), pieces)
    count, steps = pieces[whole], steps.at(whole)
    number = np.arange(len(whole)) - (pieces.cumsum() - pieces)[whole]
    begins = -lag * np.log1p(number / count * np.expm1(-steps.durations / lag))
    ends = np.where(number + 1 == count, steps.durations, np.roll(begins, -1))
    between = points[:, whole] + (number + 0.5) / count * np.diff(points)[:, whole]
    return steps._replace(durations=ends - begins), np.where(count > 1, between, means[:, whole])


def _one_by_one(network: ThermalNetwork, start: Array, steps: _Steps) -> Array:
    """By the transient solver, which is slow but copes with the sharpest thermostat."""
    points: list[Value] = [start]
    for duration, inputs, air in zip(*(column.T.tolist() for column in steps), strict=True):
        rates = transient.constant_rates(network, inputs, air)
        points.append(transient.follow(rates, points[-1], (0.0, duration), Ambient(air), 0.0)[-1])
    return np.array(points).T

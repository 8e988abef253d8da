"""The temperatures of a thermal network over many steps at once, each with constant inputs.

In each step the network is linearised about its mean temperatures, and the matrix exponential
solves it exactly. All steps together are a banded triangular system, which LAPACK solves. Newton's
method repeats this for radiation, viscosity and thermostats. A step is cut into shorter ones where
the linearisation does not hold from its start to its end.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dtbtrs

from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array, Value
from twin.physics.oil import KELVIN
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal import transient

_NUDGE = 1e-5  # K, for the slopes
_HOTTEST = 1e4  # °C; an iteration that runs away comes back from here
_MOST_ITERATIONS = 20
_MOST_PASSES = 10  # of cutting
_MOST_PIECES = 12  # of one step in one pass
_MOST_STEPS = 200_000  # after cutting a block
_BLOCK = 4096  # steps, whose arrays stay in the processor's cache


class Tolerance(NamedTuple):
    """The defaults keep the result within about 0.02 K."""

    step: float = 0.002  # K of error in one step, above which it is cut
    iteration: float = 0.001  # K by which the result may depend on the guess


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


class _Pieces(NamedTuple):
    """Steps as they were cut, with the temperatures about which each piece is linearised."""

    durations: Array
    step: NDArray[np.intp]  # to which each piece belongs
    means: Array

    def of(self, steps: _Steps) -> _Steps:
        if len(self.step) == len(steps.durations):
            return steps
        return steps.at(self.step)._replace(durations=self.durations)

    def at_ends(self, points: Array) -> Array:
        """The points at which the whole steps begin and end."""
        if len(self.step) == self.step[-1] + 1:
            return points
        return points[:, np.searchsorted(self.step, np.arange(self.step[-1] + 2))]


def follow(
    network: ThermalNetwork,
    initial: Sequence[float] | Array,
    durations: Array,
    inputs: Sequence[Array] | Array,
    ambient: Array,
    guess: Array | None = None,
    tolerance: Tolerance = Tolerance(),  # noqa: B008 (immutable)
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
            near = start[:, None] if guess is None else guess[nodes, points]
            solved, _ = _solve(part, start, block, near, tolerance)
            result[nodes, points] = _one_by_one(part, start, block) if solved is None else solved
    return result


def linearised(
    network: ThermalNetwork,
    durations: Array,
    inputs: Sequence[Array],
    ambient: Array,
    solution: Array,
    tolerance: Tolerance,
) -> Callable[[ThermalNetwork, Sequence[float], Sequence[Array]], Array]:
    """`follow` for a network, start and inputs very near those that gave `solution`.

    It keeps the same cuts and linearises about the same temperatures. So it is quick, and smooth
    enough for the finite differences of a fit. The network must be connected.
    """
    given = _Steps(durations, np.array(inputs), ambient)
    _, pieces = _solve(network, solution[:, 0], given, solution, tolerance)

    def nearby(network: ThermalNetwork, initial: Sequence[float], inputs: Sequence[Array]) -> Array:
        steps = pieces.of(given._replace(inputs=np.array(inputs)))
        tangent = _tangent(network, pieces.means, steps)
        points, _ = _solve_linear(network, np.array(initial), steps.durations, tangent)
        return pieces.at_ends(points)

    return nearby


@np.errstate(over="ignore", invalid="ignore")
def _solve(
    network: ThermalNetwork, start: Array, given: _Steps, guess: Array, tolerance: Tolerance
) -> tuple[Array | None, _Pieces]:
    """Solves, and cuts the steps whose error is too large, until none is left; None if it fails."""
    count, lag = len(given.durations), network.usual_time_constant
    capacities = np.array(network.capacities)[:, None]
    means = guess.repeat(count, 1) if guess.shape[1] == 1 else (guess[:, :-1] + guess[:, 1:]) / 2
    pieces = _Pieces(given.durations, np.arange(count), means)
    for _ in range(_MOST_PASSES):
        steps = pieces.of(given)
        points, means, tangent = _newton(network, start, steps, pieces.means, tolerance.iteration)
        pieces = pieces._replace(means=means)
        # Simpson's rule gives the heat that the tangent leaves out, as it is exact at the mean.
        ends = np.array([points[:, :-1], points[:, 1:]])
        missed = np.abs(_external_heat(network, ends, steps) - tangent.at(ends)).sum(axis=0) / 6
        damping = capacities / lag - np.minimum(tangent.slope, 0.0)
        errors = (missed * steps.durations / (capacities + steps.durations * damping)).max(axis=0)
        if errors.max() <= tolerance.step:
            return pieces.at_ends(points), pieces
        if not np.isfinite(errors).all() or len(errors) > _MOST_STEPS:
            break
        pieces = _cut(pieces, np.sqrt(errors / tolerance.step), points, lag)
    return None, pieces


def _newton(
    network: ThermalNetwork, start: Array, steps: _Steps, means: Array, tolerance: float
) -> tuple[Array, Array, _Tangent]:
    """The temperatures at the steps' ends, their means, and the tangent that gave them."""
    cooling = network.usual_cooling
    better, before = _tangent(network, means, steps), means
    for _ in range(_MOST_ITERATIONS):
        tangent = better
        points, new = _solve_linear(network, start, steps.durations, tangent)
        new = np.fmax(np.fmin(new, _HOTTEST), -KELVIN)
        _stop_in_bands(network, means, new)
        better = _tangent(network, new, steps)
        error = np.abs(better.at(new) - tangent.at(new)) / (cooling + np.abs(tangent.slope))
        # A step at the edge of a thermostat's band may alternate for ever. Cutting it cures that.
        if error.max() <= tolerance or np.abs(new - before).max() <= tolerance:
            break
        before, means = means, new
    return points, new, tangent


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


def repeated(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each item repeated by its count: the item's index, and the number of the repeat."""
    items = np.repeat(np.arange(len(counts)), counts)
    return items, np.arange(len(items)) - (counts.cumsum() - counts)[items]


def _cut(pieces: _Pieces, wanted: Array, points: Array, lag: float) -> _Pieces:
    """Each in the `wanted` number of new pieces, of about equal temperature change."""
    counts = np.ceil(wanted).clip(1, _MOST_PIECES).astype(np.intp)
    old, number = repeated(counts)
    count, length = counts[old], pieces.durations[old]
    begins = -lag * np.log1p(number / count * np.expm1(-length / lag))
    ends = np.where(number + 1 == count, length, np.roll(begins, -1))
    between = points[:, old] + (number + 0.5) / count * np.diff(points)[:, old]
    means = np.where(count > 1, between, pieces.means[:, old])
    return _Pieces(ends - begins, pieces.step[old], means)


def _one_by_one(network: ThermalNetwork, start: Array, steps: _Steps) -> Array:
    """By the transient solver, which is slow but copes with the sharpest thermostat."""
    points: list[Value] = [start]
    for duration, inputs, air in zip(*(column.T.tolist() for column in steps), strict=True):
        rates = transient.constant_rates(network, inputs, air)
        points.append(transient.follow(rates, points[-1], (0.0, duration), Ambient(air), 0.0)[-1])
    return np.array(points).T

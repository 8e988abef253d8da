"""Many repeats of a short cycle: their mean inputs, a correction to these, and the ripple.

The temperatures at the cycles' starts lie on a smooth curve. The network follows that curve when
it is given the cycle's mean inputs and a small extra heat into each node. That heat is the one
with which the smooth equations gain, in the time of one cycle, just what the cycle itself gains.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.thermal import Source, ThermalNetwork

_NUDGE = 1e-3  # K, for the slopes


class Ripple(NamedTuple):
    """A row for each node, and a column for each cycle."""

    correction: Array  # W
    highest: Array  # K above the smooth curve
    lowest: Array
    mean: Array


def with_corrections(network: ThermalNetwork) -> ThermalNetwork:
    """The network with an input named by `correction_input` for each node."""
    extra = tuple(Source(correction_input(name), name) for name in network.names)
    return replace(network, sources=network.sources + extra)


def correction_input(node: str) -> str:
    return f"{node} correction"


def ripple(
    network: ThermalNetwork, starts: Array, durations: Array, inputs: Array, ambient: Array
) -> Ripple:
    """Of several cycles at once, from `starts` [node, cycle] and `inputs` [input, interval, cycle].

    Each cycle is solved exactly for the network linearised about its start, with the mean inputs.
    What that leaves out is put back as a forcing, at the temperatures of a first solution.
    """
    size, length = len(starts), durations.sum()
    mean_inputs = np.einsum("i,kic->kc", durations / length, inputs)
    nudged = starts[:, None] + _NUDGE * np.eye(size, size + 1, 1)[:, :, None]
    rates = np.array(network.rates(list(nudged), list(mean_inputs), ambient))
    slopes = (rates[:, 1:] - rates[:, :1]) / _NUDGE  # [node, node, cycle]

    # Temperatures times the root of their capacities make the system symmetric.
    root = np.sqrt(network.capacities)
    values, vectors = np.linalg.eigh((slopes * (root[:, None] / root)[:, :, None]).T)
    to_modes, from_modes = vectors * root[:, None], vectors / root[:, None]  # [cycle, node, mode]
    values[np.abs(values) * length < 1e-9] = -1e-9 / length
    exponents = durations[:, None, None] * values  # [interval, cycle, mode]
    growth = np.expm1(exponents)

    modal = np.zeros((len(durations) + 1, *values.shape))
    middles = np.zeros((size, *exponents.shape[:2]))
    for _ in range(2):
        actual = np.array(network.rates(list(starts[:, None] + middles), list(inputs), ambient))
        forcing = actual - np.einsum("nmc,mic->nic", slopes, middles)
        gains = np.einsum("cnm,nic->icm", to_modes, forcing) * growth / values
        for interval, (kept, gained) in enumerate(zip(1 + growth, gains, strict=True)):
            modal[interval + 1] = kept * modal[interval] + gained
        means = modal[:-1] + np.diff(modal, axis=0) * (1 + 1 / growth - 1 / exponents)
        middles = np.einsum("cnm,icm->nic", from_modes, means)

    slope = modal[-1] * values / np.expm1(values * length)  # of the smooth curve, at the start
    smooth = slope * np.expm1(np.append(0.0, durations.cumsum())[:, None, None] * values) / values
    smooth_mean = slope * (np.expm1(values * length) / (values * length) - 1) / values
    offsets = np.einsum("cnm,icm->nic", from_modes, modal - smooth)
    mean = np.einsum("i,icm->cm", durations / length, means) - smooth_mean
    mean, slope = (np.einsum("cnm,cm->nc", from_modes, each) for each in (mean, slope))
    correction = (slope - rates[:, 0]) * root[:, None] ** 2
    return Ripple(correction, offsets.max(axis=1), offsets.min(axis=1), mean)

"""Averaged cycles against the same cycles solved interval by interval."""

import numpy as np
import pytest
from networks import APART, FLANGED
from pytest import approx

from twin.simulation.thermal import ripple, sampled

HEATS = {"gearbox_heat": 900.0, "speed_squared": 150.0**2, "winding_loss": 800.0, "frame_loss": 200}


@pytest.mark.parametrize("network", [APART, FLANGED])
@pytest.mark.parametrize("length", [6.0, 120.0])
def test_the_smooth_curve_with_its_ripple_gives_the_true_starts_and_peaks(network, length):
    durations, count = np.array([0.1, 0.2, 0.35, 0.35]) * length, int(7200 / length)
    running, resting = network.inputs_at(150.0, **HEATS), network.inputs_at(0.0)
    inputs, start = np.array([running, running, resting, resting]).T, [20.0] * len(network.nodes)
    true = sampled.follow(
        network, start, np.tile(durations, count), np.tile(inputs, count), np.full(4 * count, 20.0)
    )
    starts, air = true[:, ::4], np.full(count, 20.0)

    each = np.repeat(inputs[:, :, None], count, axis=2)
    found = ripple.ripple(network, (starts[:, 1:] + starts[:, :-1]) / 2, durations, each, air)
    rows = dict(zip(network.inputs, np.outer(inputs @ durations / length, air / 20), strict=True))
    rows |= zip(map(ripple.correction_input, network.names), found.correction, strict=True)
    corrected = ripple.with_corrections(network)
    smooth = sampled.follow(
        corrected, start, np.full(count, length), [rows[name] for name in corrected.inputs], air
    )
    assert smooth == approx(starts, abs=0.1)
    assert smooth[:, -1] + found.highest[:, -1] == approx(true[:, -5:].max(axis=1), abs=0.15)

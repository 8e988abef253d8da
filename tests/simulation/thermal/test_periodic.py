from dataclasses import replace

import numpy as np
import pytest
from networks import FLANGED, MOTOR

from twin.physics.cooler import Cooler
from twin.simulation.thermal import periodic, sampled, transient
from twin.simulation.thermal.periodic import Phase

COOLED = replace(FLANGED, coolers=(Cooler(300, 60, 0.5, 15),))


def running(heat):
    losses = {"gearbox_heat": heat, "speed_squared": 2e4, "winding_loss": 400, "frame_loss": 200}
    return FLANGED.inputs_at(150.0, **losses)


def cycle(heat, length):
    loaded, light = Phase(0.3 * length, running(heat)), Phase(0.2 * length, running(100.0))
    return [loaded, light, Phase(0.5 * length, FLANGED.inputs_at(0.0))]


@pytest.mark.parametrize("length", [600.0, 7200.0, 1e5])
@pytest.mark.parametrize("network", [FLANGED, COOLED])
def test_the_settled_cycle_is_what_many_cycles_lead_to(network, length):
    phases, repeats = cycle(2000.0, length), int(6e4 / length) + 2
    durations = np.tile(np.repeat([phase.duration / 40 for phase in phases], 40), repeats)
    inputs = np.tile(np.repeat([phase.inputs for phase in phases], 40, axis=0).T, repeats)
    nodes = sampled.follow(network, [25.0] * 4, durations, inputs, np.full(len(durations), 25.0))
    peaks = periodic.cycle_peaks(network, phases, 25.0)
    np.testing.assert_allclose(peaks, nodes[:, -120:].max(axis=1), atol=0.05)


@pytest.mark.parametrize("node", range(4))
def test_the_load_that_is_found_takes_any_node_to_its_limit(node):
    found = periodic.cycle_at_limit(
        FLANGED, lambda x: cycle(2000 * x, 3600.0), 25.0, node, 95.0, 1.0, (0.0, 100.0)
    )
    peaks = periodic.cycle_peaks(FLANGED, cycle(2000 * found, 3600.0), 25.0)
    assert peaks[node] == pytest.approx(95.0, abs=0.05)


@pytest.mark.parametrize("limit", [55.0, 60.2, 80.0])
def test_the_steady_heat_for_a_limit_settles_at_that_limit(limit):
    held, heat = periodic.steady_at_limit(COOLED, running(0.0), 10.0, 0, limit, "gearbox_heat")
    assert held[0] == limit
    assert periodic.steady(COOLED, running(heat), 10.0) == pytest.approx(held, abs=1e-3)


def test_a_winding_that_runs_away_has_no_false_balance():
    winding, frame = periodic.steady(MOTOR, [6000.0, 0.0, 0.35], 20.0)
    loss = 6000 * (300 + 235) / (120 + 235)
    assert (winding - frame, frame - 20) == pytest.approx((loss / 12, loss / 3.85), rel=1e-4)


def test_the_time_to_a_limit_is_when_the_first_node_reaches_its_own():
    time = transient.time_to_limit(FLANGED, running(2000.0), 25.0, [(0, 200.0), (2, 70.0)])
    inputs = np.array([running(2000.0)]).T
    nodes = sampled.follow(FLANGED, [25.0] * 4, np.array([time]), inputs, np.array([25.0]))
    assert nodes[2, -1] == pytest.approx(70.0, abs=0.02)

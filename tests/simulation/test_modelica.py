"""Figures from the Modelica Association's MAP-LIB_ReferenceResults, met within 2 % of peak."""

import math

import numpy as np
from modelica_cases import lossy_gear, swinging_mass, undamped_shaft
from pytest import approx


def test_backlash():
    times = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 1.0]
    angles = [-1.0784, 0.2498, -0.9618, 0.2315, 0.548, 0.2318, -0.5355, 0.5133, -0.1556]
    speeds = [-42.565, 52.894, 12.002, -26.984, -15.663, 13.766, -4.137, -2.045, -7.023]
    trace = swinging_mass(math.pi / 4)
    assert np.interp(times, trace["time"], trace["twist"]) == approx(angles, abs=0.02 * 1.571)
    assert np.interp(times, trace["time"], -trace["output_speed"]) == approx(
        speeds, abs=0.02 * 66.2
    )


def test_spring_and_damper_with_no_play():
    trace = swinging_mass(0.0)
    angles = np.interp([0.05, 0.1, 0.25, 0.5, 1.0], trace["time"], trace["twist"])
    assert angles == approx([-1.2243, 0.9542, -0.4513, 0.1293, 0.0105], abs=0.02 * 1.571)


def test_lossy_gear_sticks_and_breaks_away_both_ways():
    cycle = lossy_gear()
    times = [0.025, 0.05, 0.075, 0.1, 0.175, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]
    speeds = [-0.018, -0.0195, -0.0052, 0, 0, 0.0057, 0.0132, 0.0087, 0, 0, -0.0163]
    found = np.interp(times, cycle["time [s]"], cycle["output_speed [rpm]"]) * math.pi / 30
    assert found == approx(speeds, abs=0.02 * 0.02084)
    assert not np.interp(
        [0.1, 0.175, 0.4, 0.45], cycle["time [s]"], cycle["motor_speed [rpm]"]
    ).any()


def test_an_undamped_shaft_still_rings_in_step_after_a_second():
    """The example First. Its load's speed peaks at 0.51 rad/s, and is met within 0.2 % of that."""
    cycle = undamped_shaft()
    times, speeds = [0.96, 0.97, 0.98, 0.99, 1.0], [0.00343, -0.04056, -0.07471, -0.10758, -0.13833]
    found = np.interp(times, cycle["time [s]"], cycle["output_speed [rpm]"]) * math.pi / 30
    assert found == approx(
        speeds, abs=0.002 * np.abs(cycle["output_speed [rpm]"]).max() * math.pi / 30
    )

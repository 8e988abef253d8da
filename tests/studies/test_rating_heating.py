import math
from dataclasses import replace

import pytest
from drives import RPM

from twin.simulation.thermal import periodic
from twin.studies.rating_bands import Band, Subject, verdict
from twin.studies.rating_heating import Cycle

TAU = 1800.0
CONTINUOUS_POWER = 12 * (90 - 25) / 0.15


def linear():
    keys = {"heat_transfer": "12 W/K", "heat_capacity": f"{12 * TAU} J/K"}
    return Subject.of(ratio=7, efficiency=0.85, **keys).heating(900 * RPM, 25.0)


def gain(duty, length):
    return (1 - math.exp(-length / TAU)) / (1 - math.exp(-duty * length / TAU))


@pytest.mark.parametrize("duty", [0.001, 0.25, 0.95])
@pytest.mark.parametrize("length", [1.0, 600.0, 7200.0, 3.6e7])
def test_one_linear_node_meets_the_closed_form(duty, length):
    heating, cycle = linear(), Cycle(duty, length)
    power = CONTINUOUS_POWER * gain(duty, length)
    assert heating.thermal_power(cycle) == pytest.approx(power, rel=1e-3)
    assert heating.peak(power / 2, cycle).oil == pytest.approx(25 + 65 / 2, abs=0.05)


def test_the_longest_cycle_inverts_the_closed_form():
    heating = linear()
    for length in (300.0, 3000.0, 15000.0):
        power = CONTINUOUS_POWER * gain(0.3, length)
        assert heating.longest_cycle(power, 0.3) == pytest.approx(length, rel=5e-3)
    assert heating.longest_cycle(CONTINUOUS_POWER, 0.3) == math.inf
    assert heating.longest_cycle(1.01 * CONTINUOUS_POWER / 0.3, 0.3) == 0


def test_time_to_the_limit_from_cold():
    heating = linear()
    assert heating.time_to_limit(1.5 * CONTINUOUS_POWER) == pytest.approx(TAU * math.log(3), 1e-4)
    assert heating.time_to_limit(CONTINUOUS_POWER) == math.inf
    assert heating.at(95.0).time_to_limit(1.0) == 0


def test_bracketing_takes_over_where_the_quick_search_fails(monkeypatch):
    heating, cycle = Subject.of(unit="RI 110", ratio=20).heating(1400 * RPM, 30.0), Cycle(0.3, 2400)
    power, shoot = heating.thermal_power(cycle), periodic._shoot
    monkeypatch.setattr(periodic, "_shoot", lambda f, x: shoot(f, x) if len(x) == 2 else None)
    assert heating.thermal_power(cycle) == pytest.approx(power, rel=1e-3)
    assert heating.longest_cycle(power, 0.3) == pytest.approx(2400, rel=5e-3)


def test_the_band_holds_what_lies_between_its_corners():
    subject, cycle = Subject.of(unit="RI 85", ratio=40, fan=True), Cycle(0.3, 3600)
    band = Band.of(each.thermal_power(cycle) for each in subject.heatings(1400 * RPM, 45.0))
    assert band.low < band.value < band.high
    for parameter in subject.varied:
        for end in (parameter.low, parameter.high):
            moved = replace(subject, trials={parameter.name: end}).heating(1400 * RPM, 45.0)
            assert band.low < moved.thermal_power(cycle) < band.high


def test_a_verdict_needs_the_whole_band():
    assert verdict(Band(1.3, 1.02, 1.6)) == "safe"
    assert verdict(Band(1.3, 0.98, 1.6)) == "undecided"
    assert verdict(Band(0.7, 0.5, 1.02)) == "undecided"
    assert verdict(Band(0.7, 0.5, 0.98)) == "unsafe"

"""UNIMEC prints no worked example, so its formulas are redone here in its own units."""

import math
from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx

from twin.catalogue.audit import check_catalogue
from twin.catalogue.library import Unit, find_entries, find_unit
from twin.catalogue.makers.unimec.checks import audit
from twin.catalogue.makers.unimec.rule import (
    cooling_oil_flow,
    selection_rule,
    shaft_limits,
)
from twin.catalogue.reader import read_entries
from twin.catalogue.rules import Service, ShaftLoad
from twin.catalogue.spec import Installation
from twin.errors import InputError

RPM = math.pi / 30
HOUR = 3600.0
STANDARD = {"fg": 1.0, "fd": 1.0}


@pytest.fixture(scope="module")
def entries():
    return read_entries(find_entries("F 42")[0].folder)


def unit(name="F 42", ratio=3, **installation):
    entry = find_unit(name, ratio).entry
    return entry, Unit(entry, Installation(**installation)).spec


def service(rpm=1500, ratio=3, **changes):
    steady = Service(
        load_class="uniform",
        starts_per_hour=0.0,
        running_hours_per_day=8.0,
        running_time=10_000 * HOUR,
        duty_fraction=1.0,
        longest_run=8 * HOUR,
        shortest_rest=0.0,
        ambient=20.0,
        input_speed=rpm * RPM,
        output_speed=rpm * RPM / ratio,
        running_torque=0.0,
        equivalent_torque=0.0,
        peak_torque=0.0,
        input_power=6000.0,
        load_inertia=1.8,
        start_time=0.5,
        factors=STANDARD,
    )
    return replace(steady, **changes)


def start_stop(**changes):
    return service(
        starts_per_hour=60, duty_fraction=0.5, longest_run=30, shortest_rest=30, **changes
    )


def rule(duty, name="F 42", ratio=3):
    return selection_rule(*unit(name, ratio), duty)


def test_every_model_has_three_sizes_and_its_ratios_at_nine_speeds(entries):
    ratios = {"F": 1, "DF": 1, "RC/F": 5, "RS/F": 5, "RIS/F": 2}
    ratios |= {"FP": 1, "DF/P": 1, "RC/FP": 5, "RS/FP": 5, "RIS/FP": 2}
    expected = {f"{model} {size}": n for model, n in ratios.items() for size in (32, 42, 55)}
    assert Counter(entry.unit for entry in entries) == expected
    assert {len(entry.rows) for entry in entries} == {9}


def test_every_unit_is_described_and_never_more_efficient_than_its_table(entries):
    for entry in entries:
        spec = Unit(entry, Installation()).spec
        assert spec.kind == "phase-shifter"
        assert spec.thermal_rating is None
        assert 3 < spec.life.exponent.value < 6.5
        assert 0 < spec.life.exponent.low <= spec.life.exponent.value <= spec.life.exponent.high
        assert 0.1 < spec.figures["surface_area"].value < 0.45
        assert spec.figures["adjuster_efficiency"].origin == "assumed"
        assert spec.life.points[-1].output_speed == approx(1000 * RPM)
        top, rated = spec.efficiency_points[-1], spec.life.points[-1]
        assert top.efficiency.low <= top.efficiency.value <= top.efficiency.high
        assert top.input_power * top.efficiency.value < 1.01 * rated.torque * rated.output_speed


def test_f_42_as_printed():
    _, spec = unit()
    figures = {key: figure.value for key, figure in spec.figures.items()}
    assert figures["inertia"] == approx(0.010683)
    assert figures["oil_volume"] == approx(1.2e-3)
    assert figures["housing_limit"] == approx(90)
    assert figures["max_input_speed"] == approx(3000 * RPM)
    assert figures["surface_area"] == approx(2 * (0.138 * 0.166 + 0.166 * 0.213 + 0.213 * 0.138))
    point = next(p for p in spec.life.points if p.output_speed == approx(500 * RPM))
    assert (point.torque, point.revolutions) == approx((294, 500 * 60 * 10_000))
    # From the table's ends: 60 times the revolutions at 25.4 daNm that it lasts at 53.9.
    assert spec.life.exponent.value == approx(math.log(60) / math.log(53.9 / 25.4), rel=0.02)
    assert spec.oil_life.intervals[0][1] == approx(10_000 * HOUR)


@pytest.mark.parametrize(
    ("name", "asked", "ratio"),
    [("f42", 0.333, 3), ("MF 42", 3, 3), ("RC/F 42", 0.75, 0.75), ("RIS/F 55", 0.667, 1.5)],
)
def test_names_and_ratios(name, asked, ratio):
    assert find_unit(name, asked).entry.ratio == ratio


@pytest.mark.parametrize("fraction", [0.667, 1.333])
def test_a_fraction_near_another_ratio_is_refused(fraction):
    with pytest.raises(InputError):
        find_unit("RC/F 42", fraction)


@pytest.mark.parametrize(
    ("name", "ratio", "efficiency"),
    [("F 42", 3, 0.9), ("DF 42", 1, 0.875), ("RC/F 42", 3, 0.825), ("RS/FP 32", 2, 0.76)],
)
def test_efficiency_is_the_lower_of_range_and_table(name, ratio, efficiency):
    points = unit(name, ratio)[1].efficiency_points
    assert [point.efficiency.value for point in points] == approx([efficiency] * 9)


@pytest.mark.parametrize(
    ("name", "ratio", "degrees"),
    [("F 32", 3, 3.0), ("DF 42", 1, 240 / 86), ("RC/F 55", 0.75, 240 / 90)],
)
def test_output_angle_for_one_worm_turn(name, ratio, degrees):
    assert 360 * unit(name, ratio)[1].figures["adjuster_ratio"].value == approx(degrees)


def test_borrowed_figures_are_marked_assumed():
    figures = unit("RIS/FP 42", 1.5)[1].figures
    assert figures["inertia"].value == approx(0.019203)
    assert {figures[key].origin for key in ("inertia", "oil_volume", "surface_area")} == {"assumed"}


def test_installation_brings_its_warnings():
    _, spec = unit(mounting="input-up", oil_type="pag")
    assert "oil_minimum" not in spec.figures
    assert "vertical" in " ".join(spec.notes)
    assert "polyglycol" in " ".join(spec.notes)


def test_lost_factors_leave_both_checks_open():
    power, thermal = rule(start_stop(factors={}))
    assert (power.demand, power.missing) == (None, ("fg", "fd"))
    assert (thermal.capacity, thermal.missing) == (None, ("Pt_kW", "PTC"))


def test_the_rated_torque_just_uses_the_rated_power():
    power, _ = rule(service(running_torque=294.0))
    assert power.capacity == approx(17_100)
    assert power.demand == approx(power.capacity, rel=0.002)


@pytest.mark.parametrize("sign", [1, -1])
def test_equivalent_and_inertia_power(sign):
    duty = start_stop(
        rpm=sign * 1250,
        input_power=sign * 6000.0,
        load_class="moderate",
        running_hours_per_day=16,
        factors={"fg": 1.1, "fd": 1.2},
    )
    inertia, frequency = 0.010683 + 1.8 / 9, 1 / (2 * 0.5)
    inertia_kw = 2 * inertia * 1250**2 * frequency / 91188
    power, _ = rule(duty)
    assert power.demand == approx(1000 * (6 * 1.1 * 1.35 * 1.2 + inertia_kw), rel=1e-4)
    assert power.capacity == approx((12_900 + 17_100) / 2)


@pytest.mark.parametrize("start_time", [None, 0.0])
def test_an_untimed_start_needs_the_inertia_power_given(start_time):
    assert rule(start_stop(start_time=start_time))[0].missing == ("PJ_kW",)
    given = STANDARD | {"PJ_kW": 2.0, "fa": 1.5}
    assert rule(start_stop(start_time=start_time, factors=given))[0].demand == approx(11_000)


@pytest.mark.parametrize(("rpm", "watts"), [(0, 0), (25, 500), (3600, 29_600)])
def test_power_beyond_the_table_is_cautious_and_says_so(rpm, watts):
    power, _ = rule(service(rpm))
    assert power.capacity == approx(watts)
    assert "beyond the table" in power.arithmetic[-1]


def test_thermal_power():
    assert rule(service(factors={"Pt_kW": 7.0}))[1].capacity == approx(7000)
    thermal = rule(start_stop(factors={"Pt_kW": 4.0, "PTC": 1.3}))[1]
    assert (thermal.demand, thermal.capacity) == approx((6000, 5200))
    assert "l/min" in thermal.arithmetic[-1]
    assert [outcome.name for outcome in rule(service(cooler=True))] == ["maker_power"]


def test_oil_flow_carries_the_loss_away():
    flow = cooling_oil_flow(*unit(), service(ambient=30.0))
    assert flow.value * 60_000 == approx(67_000 * 0.1 * 6 / (2000 * 60))
    assert flow.value * 895 * 2000 * 60 == approx(600, rel=0.01)  # oil of 895 kg/m³
    assert flow.low < flow.value < flow.high
    given = cooling_oil_flow(*unit(), service(ambient=30.0, factors={"cp": 1000.0}))
    assert given.value == approx(2 * flow.value)
    assert cooling_oil_flow(*unit(), service(ambient=90.0)) is None
    with pytest.raises(InputError, match="cp"):
        cooling_oil_flow(*unit(), service(factors={"cp": 0.0}))


@pytest.mark.parametrize(
    ("name", "ratio", "shaft", "rpm", "load_class", "radial", "axial"),
    [
        ("F 42", 3, "output", 3000, "uniform", 750, 580),
        ("F 42", 3, "input", 50, "moderate", 2300 / 1.5, 2100 / 1.5),
        ("DF 32", 1, "input", 30, "heavy", 700, 300),
        ("RS/F 55", 2, "input", (50 * 3000) ** 0.5, "uniform", 7e7**0.5, 7.2e6**0.5),
    ],
)
def test_shaft_limits(name, ratio, shaft, rpm, load_class, radial, axial):
    duty = service(rpm, ratio, load_class=load_class)
    limits = shaft_limits(*unit(name, ratio), duty, ShaftLoad(shaft, 1.0, 1.0))
    assert (limits.radial, limits.axial) == approx((radial, axial))
    assert ("beyond the table" in limits.source) == (rpm < 50)
    shaft_rpm = max(rpm, 50) / (ratio if shaft == "output" else 1)
    assert limits.rated_revolutions == approx(shaft_rpm * 60 * 10_000)


def test_the_audit_finds_the_known_doubts_and_leaves_none_unexplained(entries):
    result = check_catalogue(entries[0].folder)
    assert result.unexplained == ()
    assert {(finding.unit, finding.column) for finding in result.explained} >= {
        ("DF/P 32", "input_power"),
        ("RIS/F 55", "rated_torque"),
        ("RS/F 55", "inertia"),
        ("F 42", "oil_volume"),
    }


def test_audit_finds_a_misread_digit():
    entry, _ = unit("DF/P 42", 1)
    rows = tuple(
        {**row, "input_power": 19_900.0} if row["input_speed"] == approx(400 * RPM) else row
        for row in entry.rows
    )
    (finding,) = audit([replace(entry, rows=rows)])
    assert "400 rpm" in finding.message

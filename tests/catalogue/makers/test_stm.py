import math
from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx

from twin.catalogue.audit import check_catalogue
from twin.catalogue.library import Unit, find_entries, find_unit
from twin.catalogue.makers.stm.checks import audit
from twin.catalogue.makers.stm.rule import selection_rule
from twin.catalogue.reader import read_entries
from twin.catalogue.rules import Service, ShaftLoad
from twin.catalogue.spec import Figure, Installation, LifePoint, LifeRating
from twin.units import HOUR, RPM

STANDARD = Installation()
SERVICE = Service(
    load_class="uniform",
    starts_per_hour=1,
    running_hours_per_day=8,
    running_time=10_000 * HOUR,
    duty_fraction=1.0,
    longest_run=8 * HOUR,
    shortest_rest=16 * HOUR,
    ambient=30.0,
    input_speed=1400 * RPM,
    output_speed=35 * RPM,
    running_torque=400.0,
    equivalent_torque=400.0,
    peak_torque=900.0,
    input_power=2000.0,
    load_inertia=1.0,
    start_time=0.2,
)


@pytest.fixture(scope="module")
def entries():
    return read_entries(find_entries("RI 110")[0].folder)


def described(name, ratio, installation=STANDARD):
    entry = find_unit(name, ratio).entry
    return entry, Unit(entry, installation).spec


def outcomes(name="RI 110", ratio=40, rated_torque=None, **changes):
    entry, spec = described(name, ratio)
    if rated_torque:
        life = LifeRating((LifePoint(rated_torque, 1e7),), Figure(3, "user", ""), "user", "")
        spec = replace(spec, life=life)
    return selection_rule(entry, spec, replace(SERVICE, **changes))


def test_every_size_and_ratio_is_there(entries):
    assert Counter(entry.unit.split()[0] for entry in entries) == {
        "RI": 10 * 11,
        "UI": 2 * 11,
        "CR": 13 + 14 + 15 + 13 + 13,
        "Z": 8,
    }


@pytest.mark.parametrize(
    ("alias", "name"), [("UI 110", "RI 110"), ("ri75", "UI 75"), ("CB 50", "CR 50")]
)
def test_versions_share_their_data(alias, name):
    assert find_entries(alias)[0].unit == name


def test_printed_figures():
    _, spec = described("RI 110", 70)
    backlash = spec.figures["backlash"]
    assert [math.degrees(x) * 60 for x in (backlash.low, backlash.high)] == approx([2.5, 9.5])
    assert spec.figures["centre_distance"].value == approx(0.110)
    assert spec.figures["static_efficiency"].value == approx(0.39)
    assert [p.input_speed / RPM for p in spec.efficiency_points] == approx([500, 900, 1400, 2800])
    assert [p.input_power for p in spec.efficiency_points] == approx([1850, 2080, 2320, 2320])
    assert described("RI 110", 7)[1].figures["static_efficiency"].value == approx(0.74)
    assert described("CR 50", 289.5)[1].figures["static_efficiency"].value == approx(0.42)


def test_unprinted_figures_are_marked(entries):
    for entry in entries:
        spec = Unit(entry, STANDARD).spec
        keys = ("mass", "oil_volume", "surface_area", "oil_limit")
        for figure in (*(spec.figures[key] for key in keys), spec.thermal_rating.temperature):
            assert figure.origin == "assumed"
            assert figure.low < figure.value < figure.high
        assert spec.life is None
        assert all(point.efficiency.origin != "catalogue" for point in spec.efficiency_points)


def test_a_repeated_2800_rpm_row_is_no_evidence():
    repeated, own = (described(name, 40)[1].efficiency_points[-1] for name in ("RI 110", "UI 75"))
    assert (repeated.efficiency.origin, own.efficiency.origin) == ("assumed", "derived")


def test_every_ratio_of_a_size_gives_off_the_heat_of_one_cell():
    for entry in find_entries("RI 110"):
        spec = Unit(entry, STANDARD).spec
        rating, efficiency = spec.thermal_rating, spec.efficiency_points[2].efficiency.value
        assert rating.input_power * (1 - efficiency) == approx(2980 * (1 - 0.72))
        assert (rating.input_speed, rating.ambient) == approx((1400 * RPM, 30))
        assert "ratio 40, 1400 rpm" in rating.source


def test_other_cells_agree_with_the_calibration_within_3_percent(entries):
    for entry in entries:
        rating = Unit(entry, STANDARD).spec.thermal_rating
        printed = entry.at_speed("thermal_power", rating.input_speed)
        assert not printed.beyond
        assert rating.input_power == approx(printed.value, rel=0.03)


def test_a_bevel_unit_takes_the_users_ratio():
    _, spec = described("Z 38", 2)
    assert (spec.ratio, spec.kind) == (2, "bevel")
    rating, efficiency = spec.thermal_rating, spec.efficiency_points[0].efficiency
    assert (rating.input_power, rating.input_speed / RPM) == approx((16_000, 2000))
    assert (efficiency.low, efficiency.high) == approx((0.94, 0.97))


def test_installation_changes_oil_life_but_never_cooling():
    _, standard = described("RI 110", 40)
    _, fitted = described("RI 110", 40, Installation(fan=True, oil_type="mineral"))
    assert (fitted.thermal_rating, fitted.figures) == (standard.thermal_rating, standard.figures)
    assert standard.oil_life.intervals[-1] == (90, 10_000 * HOUR)
    assert [time / HOUR for _, time in fitted.oil_life.intervals] == [4000, 2500, 2500]
    assert fitted.oil_life.first_change == 500 * HOUR


def test_torque_rule_names_the_missing_rating():
    torque, _ = outcomes()
    assert (torque.demand, torque.capacity, torque.missing) == (400, None, ("rated_torque",))


@pytest.mark.parametrize(
    ("changes", "service_factor"),
    [
        ({"running_hours_per_day": 3}, 0.85),
        ({"load_class": "moderate", "starts_per_hour": 20, "running_hours_per_day": 10}, 1.71),
        ({"load_class": "moderate", "starts_per_hour": 20, "brake_motor": True}, 1.51),
        ({"load_class": "heavy", "starts_per_hour": 500, "running_hours_per_day": 24}, 2.56),
        ({"ambient": 45, "prime_mover": "single-cylinder"}, 1.2 * 1.5),
        ({"name": "Z 19", "ratio": 2, "ambient": 45}, 1.0),
        ({"starts_per_hour": 900, "factors": {"FS": 2.0}}, 2.0),
    ],
)
def test_service_factor(changes, service_factor):
    torque, _ = outcomes(rated_torque=700, **changes)
    assert torque.demand == approx(400 * service_factor)
    assert (torque.capacity, torque.missing) == (700, ())


def test_factors_past_the_harsh_end_of_a_table_are_missing():
    torque, heat = outcomes(rated_torque=700, starts_per_hour=300, brake_motor=True, ambient=65)
    assert (torque.demand, torque.missing) == (None, ("FS", "FS_ambient"))
    assert (heat.capacity, heat.missing) == (None, ("ft",))


def test_corrected_thermal_power():
    _, heat = outcomes(
        input_speed=1150 * RPM,
        ambient=42.5,
        duty_fraction=0.5,
        longest_run=300,
        shortest_rest=300,
        installation=Installation(fan=True, oil_type="mineral"),
    )
    assert heat.demand == 2000
    assert heat.capacity == approx((2600 + 2980) / 2 * 0.80 * 1.4 * 1.25 * 0.9)


def test_a_long_run_earns_no_intermittent_factor():
    _, heat = outcomes(duty_fraction=0.25, longest_run=3 * HOUR, shortest_rest=9 * HOUR)
    assert heat.capacity == approx(2980)


def test_reading_below_the_slowest_speed_is_said():
    _, heat = outcomes(input_speed=200 * RPM)
    assert heat.capacity == approx(2380)
    assert "beyond the table" in heat.arithmetic[0]


def test_two_hour_exemption_needs_full_cooling():
    duty = {"input_power": 9000, "longest_run": 2 * HOUR}
    _, cooled = outcomes(**duty, shortest_rest=6 * HOUR)
    _, warm = outcomes(**duty, shortest_rest=HOUR)
    assert cooled.demand <= cooled.capacity
    assert warm.demand > warm.capacity


def test_size_28_is_checked_only_at_its_printed_speed():
    _, slow = outcomes("RI 28")
    _, fast = outcomes("RI 28", input_speed=2800 * RPM)
    assert slow.demand < slow.capacity
    assert fast.capacity == approx(270)


def test_shaft_loads_are_unrated():
    limits = find_unit("RI 110", 40).shaft_limits(SERVICE, ShaftLoad("output", 1000, 0))
    assert (limits.radial, limits.axial) == (None, None)


def test_audit_passes_the_tables_and_finds_a_misprint(entries):
    assert list(audit(entries)) == []
    entry, _ = described("RI 85", 100)
    as_printed = replace(entry, rows=(*entry.rows[:-1], {**entry.rows[-1], "thermal_power": 1280}))
    assert [finding.column for finding in audit([as_printed])] == ["thermal_power"]


def test_nothing_is_left_unexplained(entries):
    assert check_catalogue(entries[0].folder).unexplained == ()

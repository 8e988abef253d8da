from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx

from twin.catalogue.audit import check_catalogue
from twin.catalogue.library import Unit, find_entries, find_unit
from twin.catalogue.makers.sabinov.checks import audit
from twin.catalogue.makers.sabinov.rule import (
    DERATING,
    selection_rule,
    shaft_limits,
)
from twin.catalogue.reader import read_entries
from twin.catalogue.rules import Service, ShaftLoad
from twin.catalogue.sheets import read_rows
from twin.catalogue.spec import Installation
from twin.errors import InputError
from twin.units import HOUR, RPM

SERVICE = Service(
    load_class="uniform",
    starts_per_hour=1,
    running_hours_per_day=8,
    running_time=20_000 * HOUR,
    duty_fraction=1.0,
    longest_run=8 * HOUR,
    shortest_rest=16 * HOUR,
    ambient=25.0,
    input_speed=1000 * RPM,
    output_speed=32 * RPM,
    running_torque=1000.0,
    equivalent_torque=1000.0,
    peak_torque=2000.0,
    input_power=4000.0,
    load_inertia=1.0,
    start_time=0.2,
    installation=Installation("output-down"),
)


@pytest.fixture(scope="module")
def entries():
    return read_entries(find_entries("UCG 200")[0].folder)


def described(name, ratio, **installation):
    entry = find_unit(name, ratio).entry
    return entry, Unit(entry, Installation(**installation)).spec


def outcomes(name="UCG 250", ratio=31.5, **changes):
    return selection_rule(*described(name, ratio), replace(SERVICE, **changes))


def test_every_size_and_ratio_is_there(entries):
    assert Counter(entry.unit for entry in entries) == {
        **{"UCG 200": 12, "UCG 250": 12, "UCG 315": 11},
        **{"UCG-p 200": 14, "UCG-p 250": 14, "UCG-p 315": 14},
    }
    assert sum(len(entry.rows) for entry in entries) == 220


def test_ratings_at_each_speed():
    _, spec = described("UCG 200", 8)
    assert spec.ratio == 7.75
    assert [(p.input_power, p.efficiency.value) for p in spec.efficiency_points] == [
        approx(point) for point in ((20e3, 0.91), (25e3, 0.92), (29e3, 0.93))
    ]
    assert [(point.torque, point.revolutions) for point in spec.life.points] == [
        approx((torque, speed / 7.75 * 60 * 20_000))
        for torque, speed in ((1796, 750), (1702, 1000), (1331, 1500))
    ]
    assert spec.figures["peak_torque"].value == 2660
    assert spec.thermal_rating is None


def test_life_exponent_reproduces_k2():
    exponent = described("UCG 200", 8)[1].life.exponent
    assert exponent.origin == "derived"
    factors = [(hours / 20_000) ** (1 / exponent.value) for hours in (15_000, 10_000, 5000)]
    assert factors == approx([0.9, 0.8, 0.63], abs=0.01)


def test_housing_and_run_in():
    plain, staged = described("UCG 200", 8)[1].figures, described("UCG-p 200", 80)[1].figures
    box = 2 * (0.48 * 0.34 + 0.34 * 0.6 + 0.6 * 0.48)
    assert plain["surface_area"].value == approx(box)
    assert staged["surface_area"].value == approx(box + 4 * 0.2**2)
    assert (plain["mass"].value, staged["mass"].value) == (240, 282)
    assert plain["run_in_time"].value == 800 * HOUR
    assert (staged["run_in_time"].low, staged["run_in_time"].high) == (1200 * HOUR, 1500 * HOUR)
    assert plain["run_in_loss"].origin == "assumed"


@pytest.mark.parametrize(
    ("name", "ratio", "installation", "litres"),
    [
        ("UCG 200", 8, {}, 18.5),
        ("UCG 250", 8, {"mounting": "output-up"}, 51.5),
        ("UCG 250", 8, {"mounting": "output-up", "position": "12"}, 25.5),
        ("UCG-p 315", 80, {"position": "1"}, 10 + 125),
    ],
)
def test_oil_fill_goes_by_position(name, ratio, installation, litres):
    _, spec = described(name, ratio, **installation)
    assert spec.figures["oil_volume"].value == approx(litres / 1000)


@pytest.mark.parametrize("installation", [{"mounting": "input-up"}, {"position": "B3"}])
def test_a_position_not_offered_is_refused(installation):
    with pytest.raises(InputError, match=r"UCG 200 .*choose from"):
        described("UCG 200", 8, **installation)


def test_rule_multiplies_all_five_factors():
    torque, peak = outcomes(
        load_class="moderate", running_time=9000 * HOUR, starts_per_hour=30, ambient=50
    )
    factored = 1000 * 1.4 * 0.8 * 1.4 * 1.0 * 1.3
    assert (torque.demand, torque.capacity) == approx((factored, 4781))
    assert (peak.demand, peak.capacity) == approx((1.2 * factored, 5640))


@pytest.mark.parametrize(
    ("changes", "total"),
    [
        ({"prime_mover": "hydraulic", "load_class": "heavy"}, 1.6),
        ({"prime_mover": "multi-cylinder", "load_class": "moderate"}, 1.6),
        ({"prime_mover": "single-cylinder", "load_class": "heavy"}, 2.0),
        ({"starts_per_hour": 5}, 1.08),
        ({"running_time": 160_000 * HOUR}, 2.0),
        ({"name": "UCG-p 250", "ratio": 100, "ambient": 60}, 1.0),
        ({"starts_per_hour": 400, "factors": {"k3": 2.5}}, 2.5),
    ],
)
def test_single_factors(changes, total):
    assert outcomes(**changes)[0].demand == approx(1000 * total)


@pytest.mark.parametrize(
    ("running_torque", "demand", "missing"),
    [(3000, 3600, ()), (4400, None, ("k4",)), (5000, 6000, ())],
)
def test_an_illegible_cell_is_missing_only_where_it_decides(running_torque, demand, missing):
    torque, _ = outcomes(running_torque=running_torque, installation=Installation())
    assert (torque.demand, torque.missing) == (demand, missing)
    assert any("illegible" in line for line in torque.arithmetic)


def test_the_user_can_give_a_lost_cell():
    torque, _ = outcomes(running_torque=4400, installation=Installation(), factors={"k4": 1.0})
    assert (torque.demand, torque.missing) == (4400, ())


def test_factors_outside_their_tables_are_missing():
    for outcome in outcomes(starts_per_hour=241, ambient=-30):
        assert (outcome.demand, outcome.missing) == (None, ("k3", "k5"))


def test_ambient_factor_is_given_only_where_legible():
    entry, _ = described("UCG 200", 8)
    factors = {cell.ambient: 1 / cell.factor for cell in DERATING.cells(entry)}
    assert factors == approx({40: 1.0, 50: 1.3, 55: 1.45, 60: 1.7})


@pytest.mark.parametrize(
    ("speed", "rated", "beyond"),
    [(1250, (4781 + 3734) / 2, False), (300, 5569, True), (3000, 3734 / 2, True)],
)
def test_rated_torque_by_speed(speed, rated, beyond):
    torque, _ = outcomes(input_speed=speed * RPM)
    assert torque.capacity == approx(rated)
    assert ("beyond the table" in torque.arithmetic[-1]) == beyond


def test_shaft_loads_are_unrated():
    limits = shaft_limits(*described("UCG 200", 8), SERVICE, ShaftLoad("output", 1000, 0))
    assert (limits.radial, limits.axial) == (None, None)


def test_every_finding_is_a_recorded_doubt(entries):
    doubts = {
        (row["unit"], row["ratio"], row["column"])
        for row in read_rows(entries[0].folder, "corrections")
        if "corrected" not in row
    }
    assert {(each.unit, each.ratio, each.column) for each in audit(entries)} <= doubts


def test_audit_finds_a_misprinted_torque():
    entry, _ = described("UCG 250", 16)
    as_printed = replace(entry, rows=(*entry.rows[:-1], {**entry.rows[-1], "rated_torque": 2068}))
    assert "rated_torque" in {finding.column for finding in audit([as_printed])}


def test_nothing_is_left_unexplained(entries):
    assert check_catalogue(entries[0].folder).unexplained == ()

import math

import pytest
from what_if_drives import heater, rise

import twin
from twin.assessment.findings import against_limit
from twin.errors import InputError
from twin.studies.cases import runner
from twin.studies.cases.case import Case
from twin.studies.limit import limit

TORQUE = "load.friction_torque"


def test_the_hottest_ambient_leaves_room_for_the_rise():
    found = limit(heater(), "ambient", jobs=1)
    assert (found.outcome, found.seek, found.unit) == ("found", "largest", "degC")
    assert found.value == pytest.approx(90 - rise(), abs=0.06)
    assert found.governed_by == "oil_temperature"
    for value, verdict in ((found.value, "pass"), (found.beyond, "fail")):
        assert twin.simulate(heater({"environment.ambient": f"{value} degC"})).verdict == verdict


def test_the_largest_load_is_given_in_the_users_unit():
    found = limit(heater({TORQUE: "0.2 kNm"}), TORQUE, jobs=1)
    assert found.unit == "kNm"
    assert found.value == pytest.approx(0.1 * 70 / rise(), rel=2e-3)


def test_the_shortest_rest_follows_the_cooling_curve():
    """Two runs of one time constant each, with the oil cooling in between."""
    steps = [{"run": "200 s", "ramp": "0.1 s"}, {"rest": "60 s", "ramp": "0.1 s"}]
    scenario = heater({"duty.steps": [*steps, steps[0]], TORQUE: "180 Nm"})
    found = limit(scenario, "rest", jobs=1)
    first = rise(180) * (1 - math.exp(-1))
    assert found.seek == "smallest"
    assert found.value == pytest.approx(-200 * math.log((70 / first - 1) * math.e), rel=0.01)


@pytest.fixture
def judged_by(monkeypatch):
    """Replaces the simulation by a function of the torque: a verdict, or the failing check."""

    def install(rule):
        def run_task(task):
            outcome = rule(float(task.data["load"]["friction_torque"].split()[0]))
            if outcome == "error":
                return Case({}, "error", error="it diverged")
            if outcome in ("pass", "unrated"):
                value = 0.5 if outcome == "pass" else None
                checks = (against_limit("damage", "Damage", value, 1, "", "no rating"),)
                return Case({}, outcome, None, checks)
            return Case({}, "fail", outcome, (against_limit(outcome, outcome, 2, 1, "", ""),))

        monkeypatch.setattr(runner, "run_task", run_task)
        return lambda **options: limit(heater(), TORQUE, jobs=1, **options)

    return install


def test_it_says_when_all_pass_and_when_none_does(judged_by):
    everywhere = judged_by(lambda _: "pass")()
    assert (everywhere.outcome, everywhere.value, everywhere.governed_by) == (
        "all_pass",
        None,
        None,
    )
    assert max(everywhere.tried) == 6400
    nowhere = judged_by(lambda _: "stall")()
    assert (nowhere.outcome, nowhere.value, nowhere.governed_by) == ("none_pass", None, "stall")


def test_unrated_is_not_a_pass(judged_by):
    found = judged_by(lambda torque: "unrated" if torque < 130 else "oil")()
    assert (found.outcome, found.value, found.governed_by) == ("none_pass", None, "damage")
    assert found.unproven_value == pytest.approx(130, rel=2e-3)
    assert any("does not count as passing" in note and "no rating" in note for note in found.notes)


def test_a_pass_beyond_a_failure_is_noted_but_is_not_the_limit(judged_by):
    found = judged_by(lambda torque: "resonance" if 140 < torque < 190 else "pass")()
    assert found.value == pytest.approx(140, rel=2e-3)
    assert "not monotonic" in found.notes[0]


def test_a_narrow_window_between_two_checks_is_found(judged_by):
    search = judged_by(lambda t: "cold" if t < 240 else "hot" if t > 270 else "pass")
    assert search(seek="largest").value == pytest.approx(270, rel=2e-3)
    smallest = search(seek="smallest")
    assert (smallest.value, smallest.governed_by) == (pytest.approx(240, rel=2e-3), "cold")
    assert "other side too" in smallest.notes[0]


def test_a_value_that_cannot_be_simulated_does_not_pass(judged_by):
    found = judged_by(lambda torque: "pass" if torque < 120 else "error")(seek="largest")
    assert (found.value, found.governed_by) == (pytest.approx(120, rel=2e-3), None)
    assert "it diverged" in found.notes[0]


def test_the_search_keeps_to_its_range(judged_by):
    found = judged_by(lambda torque: "pass" if torque < 900 else "oil")(low="0 Nm", high="0.5 kNm")
    assert (found.outcome, min(found.tried), max(found.tried)) == ("all_pass", 0, 500)


@pytest.mark.parametrize(
    ("key", "options", "words"),
    [
        ("load.torqe", {}, "did you mean 'torque'"),
        ("gearbox.unit", {}, "not a quantity"),
        ("rest", {}, "no rest"),
        ("load.viscous", {}, "give --from and --to"),
        (TORQUE, {"low": "5 kW"}, "--from"),
        (TORQUE, {"low": "9 Nm", "high": "2 Nm"}, "must lie below"),
        ("duty.steps[3].run", {"low": "1 s", "high": "2 s"}, "no entry 3"),
    ],
)
def test_bad_arguments_are_refused(key, options, words):
    with pytest.raises(InputError, match=words):
        limit(heater(), key, jobs=1, **options)

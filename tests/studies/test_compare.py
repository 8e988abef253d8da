import pytest
from what_if_drives import HEATER_TOML, heater, rise, steady

import twin
from twin.errors import InputError
from twin.studies.compare import compare


def test_variants_follow_their_scenario_with_only_what_differs():
    variants = {
        "hot": {"environment": {"ambient": "45 degC"}},
        "same": {"load.friction_torque": "0.1 kNm"},
        "short": {"duty.steps[0].run": "1 min"},
    }
    found = compare(heater(name="base", variants=variants), jobs=1)
    assert found.names == ("base", "hot", "same", "short")
    assert found.differences == {
        "environment.ambient": ("20 degC", "45 degC", "20 degC", "20 degC"),
        "duty.steps[0].run": ("1 h", "1 h", "1 h", "1 min"),
    }
    assert [case.verdict for case in found.cases] == ["pass", "fail", "pass", "pass"]
    _, oil = found.case("hot").history["oil_temperature_max [degC]"]
    assert oil.max() == pytest.approx(45 + rise(), abs=0.05)


def test_scenarios_of_one_name_are_told_apart_and_one_may_fail():
    found = compare(heater(), heater({"gearbox.fan": True}), jobs=1)
    assert found.names == ("scenario (1)", "scenario (2)")
    assert found.differences == {"gearbox.fan": (None, True)}
    assert found.cases[0].verdict == "pass"
    assert "gearbox.fan" in found.cases[1].error


def test_a_note_lists_the_keys_that_another_unit_inherits():
    variant = {"gearbox": {"unit": "TNC 53", "ratio": 31.1}}
    keys = steady(100, hours=1, variants={"larger": variant})
    (note,) = compare(twin.load(keys, {"gearbox.rated_torque": "50 Nm"}), jobs=1).notes
    assert "keeps the scenario's gearbox.rated_torque" in note


def test_a_variants_table_replaces_the_scenarios(tmp_path):
    (tmp_path / "a.csv").write_text("time [s],friction_torque [Nm]\n0,50\n10,50\n")
    path = tmp_path / "s.toml"
    path.write_text(HEATER_TOML + '[variants.a]\n"duty.steps[0].table" = "a.csv"\n')
    found = compare(twin.load(path), jobs=1)
    assert found.differences == {"duty.steps[0].table": (None, "table 2, of 2 rows")}
    assert found.case("a").summary["oil_temperature_max_degC"] == pytest.approx(
        20 + rise(50), abs=0.05
    )


@pytest.mark.parametrize(
    ("variants", "words"),
    [
        ({}, "nothing to compare"),
        ({"a": {"load": {"torqe": "1 Nm"}}}, r"variants\.a: load\.torqe: unknown key"),
        ({"a": {"extends": "b.toml"}}, "can only change keys"),
        ({str(number): {} for number in range(40)}, "the limit is 40"),
    ],
)
def test_bad_variants_are_refused(variants, words):
    with pytest.raises(InputError, match=words):
        compare(heater(variants=variants))

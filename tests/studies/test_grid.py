import pytest
from what_if_drives import HEATER_TOML, heater

import twin
from twin.errors import InputError
from twin.studies.grid import read_grid
from twin.studies.overrides import apply_values

AIR = "environment.ambient"


@pytest.mark.parametrize(
    ("key", "given", "values"),
    [
        (AIR, {"from": "0 °C", "to": "20 °C", "count": 3}, ("0 °C", "10 °C", "20 °C")),
        (
            AIR,
            {"from": "0 degC", "to": "25 degC", "step": "10 degC"},
            ("0 degC", "10 degC", "20 degC"),
        ),
        (AIR, {"from": "50 degF", "to": "20 degC", "step": "10 K"}, ("50 degF", "68 degF")),
        (AIR, {"from": "300 K", "to": "310 K", "count": 2}, ("26.85 degC", "36.85 degC")),
        (
            "load.torque",
            {"from": "2 kNm", "to": "1000 Nm", "step": "500 Nm"},
            ("2 kNm", "1.5 kNm", "1 kNm"),
        ),
        (
            "load.torque",
            {"from": "1 Nm", "to": "100 Nm", "count": 3, "spacing": "log"},
            ("1 Nm", "10 Nm", "100 Nm"),
        ),
        ("gearbox.efficiency", {"from": 0.7, "to": 0.9, "step": 0.1}, (0.7, 0.8, 0.9)),
        ("gearbox.efficiency", {"from": "70 %", "to": "90 %", "count": 2}, ("70 %", "90 %")),
        ("duty.days_per_week", {"from": 5, "to": 7, "step": 1}, (5, 6, 7)),
    ],
)
def test_ranges(key, given, values):
    (axis,) = read_grid(heater(), {key: given})
    assert axis.values == values


def test_a_dotted_key_needs_no_quotes():
    (axis,) = read_grid(heater(sweep={"environment": {"ambient": ["68 degF", "30 degC"]}}))
    assert (axis.key, axis.numbers, axis.unit) == (AIR, (68, 86), "degF")


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({}, "nothing to sweep"),
        ({AIR: []}, "expected a list or a range"),
        ({AIR: "20 degC"}, "expected a list or a range"),
        ({"environment.ambiant": ["20 degC"]}, "did you mean 'ambient'"),
        ({AIR: [20, 30]}, "needs a unit"),
        ({AIR: ["20 degC"], "ambient": ["30 degC"]}, "swept twice"),
        ({AIR: {"from": "0 degC", "to": "9 degC"}}, "either count or step"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "steps": 3}}, "did you mean 'step'"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "count": 2.5}}, "whole number"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "step": "0 K"}}, "cannot be zero"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "step": 3}}, "needs a unit"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "count": 3, "spacing": "log"}}, "same side"),
        ({"gearbox.unit": {"from": "a", "to": "b", "count": 2}}, "list its values"),
        ({"duty.steps[4].run": ["1 s"]}, "no entry 4"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "count": 10**12}}, "the limit is 20,000"),
        ({AIR: {"from": "0 degC", "to": "9 degC", "step": "1e-300 K"}}, "the limit is 20,000"),
        ({AIR: ["1 degC"] * 200, "load": [1] * 101}, "20,200 cases"),
    ],
)
def test_bad_grids_are_refused(grid, words):
    with pytest.raises(InputError, match=words):
        read_grid(heater(sweep=grid))


def test_a_table_is_found_from_the_file_that_names_it(tmp_path):
    (tmp_path / "a.csv").write_text("time [s],load_torque [Nm]\n0,7\n10,7\n")
    path = tmp_path / "s.toml"
    path.write_text(HEATER_TOML + '[sweep]\n"duty.steps[0].table" = ["a.csv"]\n')
    scenario = twin.load(path)
    (axis,) = read_grid(scenario)
    step = apply_values(scenario, {axis.key: axis.values[0]}).settings.duty.steps[0]
    assert step.table["load_torque"].values == (7, 7)

import pytest
from what_if_drives import example, heater

import twin
from twin.errors import InputError
from twin.scenario.assembly import assemble
from twin.studies.overrides import apply_values


def lengths(scenario):
    return [step.duration for step in assemble(scenario).job.duty.steps]


def test_starts_per_hour_keeps_the_runs_and_shares_out_the_rest():
    steps = [
        {"run": "9 s"},
        {"run": "1 s"},
        {"rest": "1 s"},
        {"run": "10 s", "direction": "reverse"},
    ]
    scenario = example(
        "conveyor", {"duty.steps": [*steps, {"rest": "3 s"}], "duty.duration": "2 min"}
    )
    changed = apply_values(scenario, {"starts_per_hour": 120})
    assert lengths(changed) == pytest.approx([9, 1, 10, 10, 30])
    assert twin.simulate(changed).summary["starts"] == 4
    with pytest.raises(InputError, match="leaves no rest"):
        apply_values(scenario, {"starts_per_hour": 360})


def test_with_random_arrivals_the_starts_are_the_arrivals():
    scenario = example("conveyor", {"plant.arrivals": "10 1/h"})
    changed = apply_values(scenario, {"starts_per_hour": "45 1/h"})
    assert changed.settings.plant.arrivals * 3600 == pytest.approx(45)
    assert lengths(changed) == lengths(scenario)


def test_a_duty_type_has_a_rest_too():
    scenario = example("conveyor", {"duty.steps": "S3 40 %"})
    assert lengths(apply_values(scenario, {"rest": "1 min"})) == pytest.approx([240, 60])


def test_load_scales_every_torque_of_a_plain_load():
    scenario = heater({"load.viscous": "2 Nm s/rad", "load.torque": "30 Nm"})
    one, half = (twin.simulate(apply_values(scenario, {"load": factor})) for factor in (1, 0.5))
    assert half.energy["output"] == pytest.approx(one.energy["output"] / 2, rel=1e-4)


def test_empty_text_removes_a_key():
    assert apply_values(example("conveyor"), {"brake": ""}).settings.brake is None


@pytest.mark.parametrize("speeds", [[0, 900, 0, 0, 900, 0], [0, 900, 0, 500, -900, 0]])
def test_starts_within_a_table_count_towards_starts_per_hour(speeds):
    table = {"time [s]": [0, 1, 2, 3, 4, 5], "speed [rpm]": speeds}
    steps = [{"table": table}, {"rest": "5 s"}]
    scenario = heater({"duty.steps": steps, "duty.duration": "10 min"})
    assert twin.simulate(apply_values(scenario, {"starts_per_hour": 36})).summary["starts"] == 6


@pytest.mark.parametrize("rival", ["rest", "duty.steps[1].rest"])
def test_two_keys_that_set_the_rest_are_refused(rival):
    with pytest.raises(InputError, match="set the same thing"):
        apply_values(example("conveyor"), {"starts_per_hour": 30, rival: "1 min"})


@pytest.mark.parametrize("key", ["motor.power", "gearbox.ratio"])
def test_a_key_that_selects_a_catalogue_entry_has_no_limit(key):
    with pytest.raises(InputError, match="twin select"):
        twin.limit(example("conveyor"), key)


def test_cooling_at_rest_does_not_conflict_with_the_rest_shorthand():
    changed = apply_values(example("conveyor"), {"rest": "1 min", "gearbox.cooling_at_rest": 0.3})
    assert lengths(changed) == pytest.approx([20, 60])

import pytest
from drives import held_at, own_drive, simulate
from pytest import approx

import twin
from twin.errors import InputError


def rule(unit, ratio, mover, **values):
    drive = held_at(unit, ratio, 1400, 100, run="5 s")
    service = {"prime_mover": mover, "load_class": "moderate"}
    result = simulate(drive | {"service": service}, values)
    return next(c for c in result.checks if c.name in ("maker_torque", "maker_power")), result


@pytest.mark.parametrize(
    ("unit", "ratio", "mover", "factor"),
    [
        ("RI 110", 20, "multi-cylinder", 1.3),
        ("RI 110", 20, "single-cylinder", 1.5),
        ("UCG 200", 40, "single-cylinder", 1.7 / 1.4),
    ],
)
def test_an_engine_raises_the_makers_demand_by_the_makers_factor(unit, ratio, mover, factor):
    (motor, _), (engine, result) = rule(unit, ratio, "electric"), rule(unit, ratio, mover)
    assert engine.value / motor.value == approx(factor)
    assert any("firing pulses" in note for note in result.notes)


def test_a_rule_whose_table_leaves_engines_out_asks_for_the_factor():
    check, _ = rule("PG 102", 19.9, "multi-cylinder")
    assert check.status == "unrated"
    assert any("does not cover combustion engines" in line for line in check.arithmetic)
    assert rule("PG 102", 19.9, "multi-cylinder", **{"service.factors.fs": 2})[0].value == approx(
        200, rel=0.01
    )


@pytest.mark.parametrize(("unit", "ratio"), [("TNC 43", 30.9), ("RC/F 42", 2)])
def test_a_rule_with_no_factor_for_the_driver_says_so(unit, ratio):
    (motor, _), (engine, _) = rule(unit, ratio, "electric"), rule(unit, ratio, "multi-cylinder")
    (added,) = set(engine.arithmetic) - set(motor.arithmetic)
    assert "driver" in added


@pytest.mark.parametrize("mover", ["single-cylinder", "multi-cylinder", "hydraulic"])
def test_an_induction_motor_cannot_be_declared_as_an_engine(mover):
    with pytest.raises(InputError, match=f'service.prime_mover: "{mover}" cannot be the induction'):
        twin.load({"motor": {"power": "4 kW"}, "service": {"prime_mover": mover}})


@pytest.mark.parametrize(
    "step",
    [
        {"run": "1 s", "speed": "-100 rpm"},
        {"run": "1 s", "direction": "reverse"},
        {"table": {"time [s]": [0, 1], "speed [rpm]": [100, -100]}},
    ],
)
def test_a_winder_cannot_run_in_reverse(step):
    with pytest.raises(InputError, match=r"duty.steps\[1\]: it runs in reverse, but a winder"):
        twin.load(own_drive("speed", [{"rest": "1 s"}, step], load={"type": "winder"}))

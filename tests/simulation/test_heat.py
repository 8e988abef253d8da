"""Temperatures against closed forms and against the conservation of energy."""

import math

import numpy as np
import pytest
from drives import RPM, SCENARIOS, held_at, own_drive, parameter, simulate
from pytest import approx

import twin
from twin.scenario.assembly import assemble

TIME_CONSTANT = 30_000 / 12  # s
RISE = 100 * 1000 * RPM / 5 * (1 / 0.8 - 1) / 12  # K


def heated(steps, values=None, speed="1000 rpm", exact=False, **tables):
    steps = [step | ({"speed": speed, "ramp": "0.05 s"} if "run" in step else {}) for step in steps]
    gearbox = {"efficiency": 0.8, "heat_capacity": "30 kJ/K", "heat_transfer": "12 W/K"}
    load = {"friction_torque": "100 Nm", "inertia": "0.01 kg m^2"}
    scenario = own_drive(
        "speed", steps, gearbox=gearbox, load=load, environment={"ambient": "25 degC"}, **tables
    )
    return simulate(scenario, values, exact=exact)


def rise(result, which):
    return result.summary[f"oil_temperature_{which}_degC"] - 25


@pytest.mark.parametrize("speed", ["1000 rpm", "-1000 rpm"])
def test_heat_up_and_cool_down(speed):
    result = heated([{"run": "1 h"}, {"rest": "30 min"}], speed=speed)
    warm = RISE * (1 - math.exp(-3600 / TIME_CONSTANT))
    assert rise(result, "max") == approx(warm, rel=0.005)
    assert rise(result, "final") == approx(warm * math.exp(-1800 / TIME_CONSTANT), rel=0.005)


@pytest.mark.parametrize(("on", "off"), [(20, 40), (240, 120), (1440, 2160), (14400, 7200)])
def test_periodic_on_and_off(on, off):
    result = heated([{"run": f"{on} s"}, {"rest": f"{off} s"}], {"duty.duration": "600 h"})
    peak = RISE * math.expm1(-on / TIME_CONSTANT) / math.expm1(-(on + off) / TIME_CONSTANT)
    assert rise(result, "max") == approx(peak, rel=0.005)
    assert rise(result, "final") == approx(peak * math.exp(-off / TIME_CONSTANT), rel=0.005)


@pytest.mark.parametrize("step", ["10 s", "10 min", "10 h"])
def test_the_time_of_the_first_crossing(step):
    result = heated([{"run": step}], {"duty.duration": "1000 h", "gearbox.oil_limit": "60 degC"})
    check = result.check("oil_temperature")
    assert check.status == "fail"
    assert check.first_crossed_h * 3600 == approx(
        -TIME_CONSTANT * math.log(1 - 35 / RISE), rel=0.005
    )
    assert check.utilisation == approx(RISE / 35, rel=0.005)


def test_a_warm_start_cools_to_ambient():
    result = heated([{"rest": "1 h"}], {"environment.initial_oil_temperature": "75 degC"})
    assert rise(result, "final") == approx(50 * math.exp(-3600 / TIME_CONSTANT), rel=0.005)


def test_the_oil_follows_the_day_and_the_season_as_a_first_order_lag():
    values = {
        "environment.daily_amplitude": "8 K",
        "environment.seasonal_amplitude": "12 K",
        "duty.duration": "20000 h",
    }
    result = heated([{"run": "1 min"}], values)
    daily = 8 / math.hypot(1, math.tau * TIME_CONSTANT / 86400)
    assert rise(result, "max") == approx(RISE + daily + 12, abs=0.05)


def test_a_thermostat_settles_within_its_band():
    cooler = {
        "heat_transfer": "80 W/K",
        "opens_at": "45 degC",
        "band": "10 K",
        "coolant": "15 degC",
    }
    oil = 25 + rise(heated([{"run": "1 min"}], {"duty.duration": "20 h"}, cooler=cooler), "final")
    assert 45 < oil < 55
    assert 12 * (oil - 25) + (oil - 45) / 10 * 80 * (oil - 15) == approx(12 * RISE, rel=0.005)


def test_heat_made_is_heat_stored_and_given_off():
    scenario = twin.load(held_at("PG 1002", 18.3, 1500, 2000, run="2 h"))
    network, result = assemble(scenario).job.train.gearbox_heat, twin.simulate(scenario)
    trace = result.detail.first_pass.trace
    conductance = [
        network.surfaces[0].conductance(t, 20, a)
        for t, a in zip(trace["housing"], trace["gearbox_airflow"], strict=True)
    ]
    given_off = trace.weights @ (conductance * (trace["housing"] - 20))
    stored = network.capacities[0] * (trace["oil"][-1] - 20) + network.capacities[1] * (
        trace["housing"][-1] - 20
    )
    made = sum(result.energy[f"{part}_loss"] for part in ("mesh", "drag", "damping"))
    assert stored + given_off == approx(made, rel=1e-3)
    assert trace["housing"][-1] < trace["oil"][-1]


def test_a_cold_start_is_heavier_and_more_so_with_thick_oil():
    def torque(ambient, **gearbox):
        result = simulate(
            held_at("TNC 43", 30.9, 1400, 300, "10 s", **gearbox), {"environment.ambient": ambient}
        )
        return result.cycle["motor_torque [Nm]"][-1]

    assert (
        torque("60 degC")
        < torque("20 degC")
        < torque("-10 degC")
        < torque("-10 degC", oil_grade=460)
    )


def test_a_stated_efficiency_brings_no_hidden_drag():
    result = simulate(
        held_at("TNC 43", 30.9, 1400, 300, "10 s", efficiency=0.9),
        {"environment.ambient": "-10 degC"},
    )
    assert result.cycle["motor_torque [Nm]"][-1] == approx(300 / 30.9 / 0.9, rel=1e-4)
    assert result.energy["drag_loss"] == 0


def test_a_motor_at_its_rating_has_its_rated_rise_and_efficiency():
    scenario = {
        "motor": {"power": "4 kW", "poles": 4},
        "gearbox": {"ratio": 10, "efficiency": 1},
        "load": {"friction_torque": f"{40000 / (1440 * RPM)} Nm"},
        "environment": {"ambient": "40 degC"},
        "duty": {"steps": [{"run": "1000 h"}]},
    }
    result = simulate(scenario)
    assert result.check("winding_temperature").value == approx(120, abs=0.3)
    assert result.energy["output"] / result.energy["input"] == approx(
        parameter(result, "motor.efficiency").value, rel=1e-3
    )


def test_frequent_starts_heat_the_winding_more_at_the_same_duty():
    def winding(on):
        steps = [{"run": f"{on} s"}, {"rest": f"{2 * on} s"}]
        result = simulate(
            SCENARIOS / "conveyor.toml", {"duty.steps": steps, "duty.duration": "20 h"}
        )
        return result.check("winding_temperature").value

    assert winding(1) > winding(20) + 40


def test_history_is_bounded_and_keeps_the_peak():
    result = heated([{"run": "24 min"}, {"rest": "36 min"}], {"duty.duration": "100000 h"})
    history = result.history
    assert len(history["time [h]"]) <= 2500
    assert (np.diff(history["time [h]"]) > 0).all() and history["time [h]"][-1] == approx(100_000)
    assert history["oil_temperature_max [degC]"].max() - 25 == approx(rise(result, "max"))

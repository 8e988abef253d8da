import pytest
from what_if_drives import heater, rise, steady

import twin
from twin.studies.sensitivity import sensitivity


def test_an_assumed_efficiency_can_change_the_verdict():
    """It is taken as 0.95, and may be as low as 0.925."""
    found = sensitivity(
        heater({"gearbox.efficiency": None, "load.friction_torque": "500 Nm"}), jobs=1
    )
    effect = found.effects[0]
    assert (found.verdict, found.verdict_holds) == ("pass", False)
    assert found.ask_maker is effect
    assert effect.parameter.name == "gearbox.efficiency"
    assert (effect.low.verdict, effect.high.verdict) == ("fail", "pass")
    assert effect.low.summary["oil_temperature_max_degC"] == pytest.approx(
        20 + rise(500) * (1 / 0.925 - 1) / 0.25, abs=0.1
    )


def test_the_users_own_figures_stay():
    found = sensitivity(heater(), jobs=1)
    moved = {effect.parameter.name for effect in found.effects}
    assert moved == {"gearbox.stiffness", "gearbox.rated_life", "gearbox.life_exponent"}
    assert found.verdict_holds
    assert found.ask_maker is None
    assert "gearbox.oil_limit" in found.without_range


def test_a_catalogues_tolerances_are_moved_alone_and_together():
    found = sensitivity(twin.load(steady(400, "RI 110", 28, hours=10)), jobs=1)
    effects = {effect.parameter.name: effect for effect in found.effects}
    assert effects["gearbox.backlash"].low.values.keys() == {"gearbox.backlash"}
    efficiency = effects["gearbox.efficiency"]
    assert efficiency.parameter.low <= 0.95 * efficiency.parameter.value + 1e-9

    def used(case):
        return case.utilisation[found.together_check]

    assert (
        efficiency.low.utilisation["oil_temperature"]
        > 1.1 * found.base.utilisation["oil_temperature"]
    )
    assert used(found.together) > max(used(c) for e in found.effects for c in (e.low, e.high))

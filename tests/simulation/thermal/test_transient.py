from drives import SCENARIOS, simulate
from pytest import approx


def test_a_drive_that_settles_exactly_is_followed_to_the_end_of_its_life():
    """From such an equilibrium LSODA keeps to its explicit method, and runs out of steps."""
    values = {"motor.power": "1.5 kW", "gearbox.unit": "TNC 53", "gearbox.ratio": 31.1}
    life, days = (
        simulate(SCENARIOS / "conveyor.toml", values | {"duty.duration": duration}).summary
        for duration in ("20000 h", "100 h")
    )
    key = "winding_temperature_max_degC"
    assert life[key] == approx(days[key], abs=0.1)

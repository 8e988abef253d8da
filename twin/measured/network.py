"""The gearbox's thermal network as a log drives it."""

from dataclasses import replace

from scipy.optimize import brentq

from twin.measured.losses import Heat
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork


def with_gaps(network: ThermalNetwork) -> ThermalNetwork:
    """In a gap the model drifts to the next reading, so its cooler must not act there."""
    coolers = tuple(replace(cooler, input="logged") for cooler in network.coolers)
    return replace(network, coolers=coolers)


def input_rows(network: ThermalNetwork, heat: Heat, airflow: Array, logged: Array) -> list[Array]:
    """A row for each of the network's inputs. `logged` is 0 for a step in a gap, else 1."""
    rows = {**heat._asdict(), "gearbox_airflow": airflow, "logged": logged}
    return [rows[name] for name in network.inputs]


def from_oil(network: ThermalNetwork, oil: float, ambient: float, running: bool) -> list[float]:
    """The temperatures to start from, where only the oil's is measured.

    The housing of a running unit is taken as settled. At rest it cools as fast as the oil.
    """
    if "housing" not in network.names:
        return [oil]
    inputs = network.inputs_at(network.surfaces[0].reference_speed if running else 0.0)

    def mismatch(housing: float) -> float:
        oil_rate, housing_rate = network.rates((oil, housing), inputs, ambient)
        return float(housing_rate if running else housing_rate - oil_rate)

    return [oil, float(brentq(mismatch, ambient, oil))]

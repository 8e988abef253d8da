"""Settled temperatures of a thermal network: under constant inputs, and in a repeated cycle."""

from collections.abc import Sequence

from scipy.optimize import root

from twin.physics.ambient import Ambient
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal import transient

SETTLING = 30  # time constants after which nothing changes


def steady(network: ThermalNetwork, inputs: Sequence[float], ambient: float) -> list[float]:
    """The temperatures that constant inputs lead to."""

    def rates(_: float, temperatures: list[float]) -> list[float]:
        return network.rates(temperatures, inputs, ambient)

    def imbalance(temperatures: Array) -> list[float]:
        return rates(0.0, temperatures.tolist())

    start = [ambient + 50.0] * len(network.nodes)
    found = root(imbalance, start, tol=1e-10)
    if found.success and found.x.min() > ambient - 100:
        return list(found.x.tolist())
    span = 0.0, SETTLING * network.slowest_time_constant(ambient, running=False)
    return list(transient.follow(rates, start, span, Ambient(ambient), 0.0)[-1].tolist())

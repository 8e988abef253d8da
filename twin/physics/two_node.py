"""A hot core inside a shell that the air cools: oil in its housing, or a winding in its frame."""

import math
from dataclasses import dataclass

from twin.physics.cooler import Cooler
from twin.physics.oil import KELVIN
from twin.physics.thermal import ThermalNetwork

STEFAN_BOLTZMANN = 5.670374419e-8  # W/m²K⁴


def radiation_coefficient(surface: float, ambient: float) -> float:
    """W/m²K of a black surface, such that the heat is this times the temperature difference."""
    hot, cold = surface + KELVIN, ambient + KELVIN
    return STEFAN_BOLTZMANN * (hot * hot + cold * cold) * (hot + cold)


@dataclass(frozen=True)
class TwoNode:
    """Two nodes; with no shell capacity, one node whose shell is as hot as its core."""

    core_capacity: float  # J/K
    convection: float  # W/K from the shell, at `reference_speed` and above
    shell_capacity: float = 0.0  # J/K
    core_to_shell: float = math.inf  # W/K
    radiating_area: float = 0.0  # m², times the emissivity
    rest_share: float = 1.0  # of the convection that remains at rest
    reference_speed: float = 1.0  # rad/s
    cooler: Cooler | None = None

    @classmethod
    def of(cls, network: ThermalNetwork) -> "TwoNode":
        (core, *shell), (air,) = network.capacities, network.surfaces
        link = network.links[0].conductance if shell else math.inf
        cooler = network.coolers[0] if network.coolers else None
        surface = air.radiating_area, air.rest_share, air.reference_speed
        return cls(core, air.convection, sum(shell), link, *surface, cooler)

    @property
    def single_node(self) -> bool:
        return self.shell_capacity == 0

    @property
    def capacity(self) -> float:
        return self.core_capacity + self.shell_capacity

    def time_constant(self, ambient: float, airflow: float) -> float:
        """s for the whole to follow a small change."""
        resistance = 1 / self.shell_to_air(ambient, ambient, airflow)
        return self.capacity * resistance + self.core_capacity / self.core_to_shell

    def quickest_time_constant(self, ambient: float) -> float:
        """s, a lower bound for any of its modes."""
        outward = self.shell_to_air(ambient + 150, ambient, 1.0)
        # A thermostat's band only has to stay stable, so its steep slope counts by a third.
        cooler = self.cooler.heat_transfer * (1 + 25 / self.cooler.band) if self.cooler else 0.0
        if self.single_node:
            return self.core_capacity / (outward + cooler)
        core_rate = (self.core_to_shell + cooler) / self.core_capacity
        return 1 / (core_rate + (self.core_to_shell + outward) / self.shell_capacity)

    def airflow(self, speed: float) -> float:
        """The share of the full convection at a shaft speed."""
        stirring = min(abs(speed) / self.reference_speed, 1.0)
        return self.rest_share + (1 - self.rest_share) * stirring * (2 - stirring)

    def shell_to_air(self, shell: float, ambient: float, airflow: float) -> float:
        """W/K."""
        radiation = self.radiating_area * radiation_coefficient(shell, ambient)
        return self.convection * airflow + radiation

    def rates(
        self,
        core: float,
        shell: float,
        core_heat: float,
        shell_heat: float,
        airflow: float,
        ambient: float,
    ) -> tuple[float, float]:
        """K/s of the core and of the shell."""
        if self.cooler:
            core_heat -= self.cooler.heat(core, ambient)
        shell_heat -= self.shell_to_air(shell, ambient, airflow) * (shell - ambient)
        if self.single_node:
            rate = (core_heat + shell_heat) / self.core_capacity
            return rate, rate
        inward = self.core_to_shell * (shell - core)
        core_rate = (core_heat + inward) / self.core_capacity
        return core_rate, (shell_heat - inward) / self.shell_capacity

    def steady_heat(self, shell: float, ambient: float, speed: float) -> float:
        """W that the shell gives off at a temperature."""
        return self.shell_to_air(shell, ambient, self.airflow(speed)) * (shell - ambient)

    def settled(self, heat: float, ambient: float, speed: float) -> tuple[float, float]:
        """The core and shell temperatures that a constant heat leads to, without the cooler."""
        from scipy.optimize import brentq

        hottest = ambient + heat / self.shell_to_air(ambient, ambient, self.airflow(speed)) + 1
        shell = float(
            brentq(lambda shell: self.steady_heat(shell, ambient, speed) - heat, ambient, hottest)
        )
        return shell + heat / self.core_to_shell, shell

"""A gearbox that runs and rests at one speed and load: how hot it gets, and what it can carry.

The losses and the thermal network are those of a full run. Only the mechanics are left out, so
starts and stops add no heat.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from twin.physics.mesh import Mesh
from twin.physics.oil import Drag
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal import periodic, transient
from twin.simulation.thermal.periodic import Phase

Node = Literal["oil", "housing"]

_TOLERANCE = 1e-5  # of a load


class Cycle(NamedTuple):
    duty: float  # the share of the time that it runs
    length: float  # s


class Temperatures(NamedTuple):
    oil: float
    housing: float


class _AtLimit(NamedTuple):
    """A steady state with one node at its limit."""

    oil: float  # °C
    load: float  # W at the output while running
    heat: float  # W given off, on average


CONTINUOUS = Cycle(1.0, math.inf)


@dataclass(frozen=True)
class Heating:
    """A `load` is the output power. A `power` is the input power, with the oil hot."""

    mesh: Mesh
    drag: Drag
    network: ThermalNetwork
    limits: Mapping[Node, float]
    speed: float  # rad/s at the input
    ambient: float

    def at(self, ambient: float) -> "Heating":
        return replace(self, ambient=ambient)

    def limited_by(self, node: Node) -> "Heating":
        return replace(self, limits={node: self.limits[node]})

    @cached_property
    def friction(self) -> float:
        """The mesh's loss over the output power."""
        return float(self.mesh.friction_torque(1.0, self.speed, 1, self.mesh.newness(0.0)))

    @cached_property
    def hot_drag(self) -> float:
        """W, with the oil as hot as continuous running may make it."""
        return float(self.drag.power(self.speed, min(s.oil for s in self._continuous.values())))

    def input_power(self, output_power: float) -> float:
        return output_power * (1 + self.friction) + self.hot_drag

    def output_power(self, input_power: float) -> float:
        return max(input_power - self.hot_drag, 0.0) / (1 + self.friction)

    def thermal_power(self, cycle: Cycle = CONTINUOUS) -> float:
        """W at which the settled cycle just peaks at a limit; 0 if idling exceeds one."""
        return min(self.power_at_limit(node, cycle) for node in self.limits)

    def power_at_limit(self, node: Node, cycle: Cycle = CONTINUOUS) -> float:
        """The same for the limit of one node."""
        load = self._continuous[node].load
        if cycle.duty < 1:
            load = self._intermittent_load(node, cycle)
        return self.input_power(load) if load > 0 else 0.0

    def peak(self, power: float, cycle: Cycle = CONTINUOUS) -> Temperatures:
        """The highest temperatures of the settled cycle."""
        load = self.output_power(power)
        if cycle.duty == 1:
            peaks = periodic.steady(self.network, self._running(load), self.ambient)
        else:
            peaks = periodic.cycle_peaks(self.network, self._phases(load, cycle), self.ambient)
        return Temperatures(peaks[self._index("oil")], peaks[self._index("housing")])

    def longest_cycle(self, power: float, duty: float) -> float:
        """s above which a cycle exceeds a limit: 0 if every one does, infinite if none does."""
        return min(
            self._longest_cycle(node, self.output_power(power), duty) for node in self.limits
        )

    def time_to_limit(self, power: float) -> float:
        """s of running from cold until a limit is reached; infinite if none ever is."""
        load = self.output_power(power)
        if self.ambient >= min(self.limits.values()):
            return 0.0
        if all(load <= steady.load * (1 + _TOLERANCE) for steady in self._continuous.values()):
            return math.inf
        limits = [(self._index(node), limit) for node, limit in self.limits.items()]
        return transient.time_to_limit(self.network, self._running(load), self.ambient, limits)

    @cached_property
    def time_constants(self) -> tuple[float, float]:
        """s, running and at rest, halfway up to the limit."""
        warm = (self.ambient + min(self.limits.values())) / 2
        return self.network.time_constant(warm, self.speed), self.network.time_constant(warm, 0.0)

    def _index(self, node: Node) -> int:
        """A network of one node has a housing that is as hot as its oil."""
        return self.network.names.index(node if node in self.network.names else "oil")

    def _running(self, load: float) -> list[float]:
        """The network's inputs. It works out the viscous drag itself."""
        heat = self.friction * load + self.drag.torque_at(self.speed, 1, viscous=0.0) * self.speed
        return self.network.inputs_at(self.speed, gearbox_heat=heat, speed_squared=self.speed**2)

    @cached_property
    def _resting(self) -> list[float]:
        return self.network.inputs_at(0.0)

    def _phases(self, load: float, cycle: Cycle) -> Sequence[Phase]:
        run = Phase(cycle.duty * cycle.length, self._running(load))
        return run, Phase((1 - cycle.duty) * cycle.length, self._resting)

    @cached_property
    def _continuous(self) -> dict[Node, _AtLimit]:
        return {node: self._steady_at_limit(node, 1.0) for node in self.limits}

    def _steady_at_limit(self, node: Node, duty: float) -> _AtLimit:
        """In cycles so short that the temperatures do not change within them."""
        pairs = zip(self._running(0.0), self._resting, strict=True)
        idling = [duty * running + (1 - duty) * resting for running, resting in pairs]
        temperatures, mesh_heat = periodic.steady_at_limit(
            self.network, idling, self.ambient, self._index(node), self.limits[node], "gearbox_heat"
        )
        oil = temperatures[self._index("oil")]
        heat = mesh_heat + duty * self.drag.power(self.speed, oil)
        return _AtLimit(oil, mesh_heat / duty / self.friction, heat)

    def _intermittent_load(self, node: Node, cycle: Cycle) -> float:
        if self._steady_at_limit(node, cycle.duty).heat <= 0:
            return 0.0
        # The unknown is a multiple of the heat that one linear node would permit.
        running, resting = self.time_constants
        run, rest = cycle.duty * cycle.length / running, (1 - cycle.duty) * cycle.length / resting
        heat = self._continuous[node].heat * math.expm1(-run - rest) / math.expm1(-run)

        def load(multiple: float) -> float:
            return (multiple * heat - self.hot_drag) / self.friction

        return load(self._search(node, lambda x: self._phases(load(x), cycle), 1.0, (0.0, 100.0)))

    def _longest_cycle(self, node: Node, load: float, duty: float) -> float:
        continuous, averaged = self._continuous[node].load, self._steady_at_limit(node, duty).load
        if load <= continuous + _TOLERANCE * abs(continuous):
            return math.inf
        if load >= averaged:
            return 0.0
        # The unknown is the logarithm of the length, over a usual one.
        usual = self.time_constants[0] / duty
        guess = math.log(math.log((averaged - continuous) / (load - continuous)) + 1e-4)

        def phases(x: float) -> Sequence[Phase]:
            return self._phases(load, Cycle(duty, usual * math.exp(x)))

        return usual * math.exp(self._search(node, phases, guess, (-12.0, 4.0)))

    def _search(
        self,
        node: Node,
        phases: Callable[[float], Sequence[Phase]],
        guess: float,
        bounds: tuple[float, float],
    ) -> float:
        return periodic.cycle_at_limit(
            self.network, phases, self.ambient, self._index(node), self.limits[node], guess, bounds
        )

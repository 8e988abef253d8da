"""A gearbox that runs and rests at one speed and load: how hot it gets, and what it can carry.

The losses and the thermal network are those of a full run. Only the mechanics are left out, so
starts and stops add no heat.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import brentq, root

from twin.errors import SolverError
from twin.physics.elementwise import Array
from twin.physics.mesh import Mesh
from twin.physics.oil import KELVIN, Drag
from twin.physics.two_node import TwoNode

Node = Literal["oil", "housing"]
NODES: tuple[Node, Node] = ("oil", "housing")

_TOLERANCE = 1e-5
_CLOSED = 0.01  # K by which a settled cycle may miss its own start, or the limit
_SETTLING = 30  # time constants after which nothing changes
# Shares of a rest at which to look for the housing's peak, which comes soon after the stop.
_SOAK = np.append(0.0, np.geomspace(1e-4, 1.0, 80))


class Cycle(NamedTuple):
    duty: float  # the share of the time that it runs
    length: float  # s


class Temperatures(NamedTuple):
    oil: float
    housing: float


CONTINUOUS = Cycle(1.0, math.inf)


@dataclass(frozen=True)
class Heating:
    """The load is a constant torque. Powers are at the input, with the oil hot."""

    mesh: Mesh
    drag: Drag
    network: TwoNode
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
        return float(self.mesh.sliding_friction(self.speed, True, self.mesh.newness(0.0)))

    @cached_property
    def hot_drag(self) -> float:
        """W, with the oil as hot as continuous running may make it."""
        return float(
            self.drag.power(self.speed, min(self._balance(node)[0].oil for node in self.limits))
        )

    def input_power(self, output_power: float) -> float:
        return output_power * (1 + self.friction) + self.hot_drag

    def output_power(self, input_power: float) -> float:
        return max(input_power - self.hot_drag, 0.0) / (1 + self.friction)

    def thermal_power(self, cycle: Cycle = CONTINUOUS) -> float:
        """W at which the settled cycle just peaks at a limit; 0 if idling passes one."""
        return min(self.power_at_limit(node, cycle) for node in self.limits)

    def power_at_limit(self, node: Node, cycle: Cycle = CONTINUOUS) -> float:
        continuous = self._steady_load(node)
        if cycle.duty == 1:
            return self.input_power(continuous) if continuous > 0 else 0.0
        if self._balance(node, cycle.duty)[1] <= 0:
            return 0.0
        # The unknown is the heat, over what a single node would stand.
        heat = self._balance(node)[1] / self._single_node_share(cycle)

        def load(multiple: float) -> float:
            return (multiple * heat - self.hot_drag) / self.friction

        found = load(self._meet_limit(node, lambda x: (load(x), cycle), 1.0, (0.0, 100.0)))
        return self.input_power(found) if found > 0 else 0.0

    def peak(self, power: float, cycle: Cycle = CONTINUOUS) -> Temperatures:
        """The highest temperatures of the settled cycle."""
        return self._settled_peak(self.output_power(power), cycle)

    def longest_cycle(self, power: float, duty: float) -> float:
        """s beyond which a cycle passes a limit: 0 if every one does, infinite if none does."""
        return min(
            self._longest_cycle(node, self.output_power(power), duty) for node in self.limits
        )

    def time_to_limit(self, power: float) -> float:
        """s of running from cold until a limit is reached; infinite if none ever is."""
        load = self.output_power(power)
        if self.ambient >= min(self.limits.values()):
            return 0.0
        if all(load <= self._steady_load(node) * (1 + _TOLERANCE) for node in self.limits):
            return math.inf
        cold = (self.ambient, self.ambient)

        def excess(_: float, rise: Array) -> float:
            return float(max(rise[NODES.index(n)] + cold[0] - t for n, t in self.limits.items()))

        excess.terminal = True  # type: ignore[attr-defined]
        span = (0.0, _SETTLING * self._slowest)
        rates = self._rates(cold, load)
        (times,) = solve_ivp(rates, span, (0, 0), "LSODA", events=excess, rtol=1e-7).t_events
        return float(times[0]) if len(times) else math.inf

    @cached_property
    def time_constants(self) -> tuple[float, float]:
        """s, running and at rest, halfway up to the limit."""
        warm = (self.ambient + min(self.limits.values())) / 2
        running, resting = (self.network.time_constant(warm, flow) for flow in self._airflows)
        return running, resting

    @cached_property
    def _airflows(self) -> tuple[float, float]:
        return self.network.airflow(self.speed), self.network.airflow(0.0)

    @cached_property
    def _slowest(self) -> float:
        return self.network.time_constant(self.ambient, self._airflows[1])

    def _cooler_heat(self, oil: float) -> float:
        return self.network.cooler.heat(oil, self.ambient) if self.network.cooler else 0.0

    def _shell_heat(self, shell: float, duty: float) -> float:
        running, resting = self._airflows
        airflow = duty * running + (1 - duty) * resting
        return self.network.shell_to_air(shell, self.ambient, airflow) * (shell - self.ambient)

    def _balance(self, node: Node, duty: float = 1.0) -> tuple[Temperatures, float]:
        """With a node held at its limit by very short cycles: temperatures, and mean W shed."""
        limit = self.limits[node]

        def oil_behind(shell: float) -> float:
            return shell + self._shell_heat(shell, duty) / self.network.core_to_shell

        shell = limit
        if node == "oil" and oil_behind(limit) != limit:
            shell = brentq(lambda shell: oil_behind(shell) - limit, self.ambient, limit)
        oil = oil_behind(shell)
        return Temperatures(oil, shell), self._shell_heat(shell, duty) + self._cooler_heat(oil)

    def _steady_load(self, node: Node, duty: float = 1.0) -> float:
        held, heat = self._balance(node, duty)
        return float((heat / duty - self.drag.power(self.speed, held.oil)) / self.friction)

    def _single_node_share(self, cycle: Cycle) -> float:
        """The peak rise of one linear node, over that of continuous running: a first guess."""
        running, resting = self.time_constants
        run, rest = cycle.duty * cycle.length, (1 - cycle.duty) * cycle.length
        return math.expm1(-run / running) / math.expm1(-run / running - rest / resting)

    def _rates(
        self, start: Sequence[float], load: float | None
    ) -> Callable[[float, Array], tuple[float, float]]:
        """Of the change since `start`, which keeps a short phase accurate. No load is a rest."""
        rates, drag, speed, ambient = self.network.rates, self.drag.power, self.speed, self.ambient
        airflow, mesh_loss = self._airflows[load is None], self.friction * (load or 0.0)
        first_oil, first_shell = start

        def of_change(_: float, change: Array) -> tuple[float, float]:
            oil, shell = change.tolist()
            oil += first_oil
            heat = 0.0 if load is None else mesh_loss + drag(speed, oil)
            return rates(oil, first_shell + shell, heat, 0.0, airflow, ambient)

        return of_change

    def _once_round(
        self, start: Sequence[float], load: float, cycle: Cycle
    ) -> tuple[list[float], Temperatures]:
        """K by which a cycle misses being settled, and its highest temperatures."""
        longest = _SETTLING * self._slowest
        run, rest = (min(share * cycle.length, longest) for share in (cycle.duty, 1 - cycle.duty))
        # A short cycle changes little, however far it is from settled.
        scale = -math.expm1(-cycle.length / self._slowest)
        options = {"tfirst": True, "rtol": _TOLERANCE, "atol": 100 * _TOLERANCE * scale}
        options["h0"] = min(run, rest, self._slowest) / 500
        warming = odeint(self._rates(start, load), (0.0, 0.0), (0.0, run), **options)[-1]
        stop = (warming + start).tolist()
        cooling = odeint(self._rates(stop, None), (0.0, 0.0), rest * _SOAK, **options)
        miss = ((warming + cooling[-1]) / scale).tolist()
        if self.network.single_node:
            miss[1] = start[1] - start[0]
        return miss, Temperatures(*(cooling.max(axis=0) + stop).tolist())

    def _start_guess(self, peak: float, cycle: Cycle) -> list[float]:
        rest = (1 - cycle.duty) * cycle.length
        rise = (peak - self.ambient) * math.exp(-rest / self.time_constants[1])
        return [self.ambient + rise] * 2

    def _steady(self, load: float) -> Temperatures:
        def oil_behind(shell: float) -> float:
            return shell + self._shell_heat(shell, 1.0) / self.network.core_to_shell

        def surplus(shell: float) -> float:
            oil = oil_behind(shell)
            heat = self.friction * load + self.drag.power(self.speed, oil)
            return float(heat - self._shell_heat(shell, 1.0) - self._cooler_heat(oil))

        hottest = self.ambient + 100
        while surplus(hottest) > 0:
            hottest += hottest - self.ambient
        shell = brentq(surplus, -KELVIN, hottest)
        return Temperatures(oil_behind(shell), shell)

    def _settled_peak(self, load: float, cycle: Cycle) -> Temperatures:
        if cycle.duty == 1:
            return self._steady(load)
        guess = self._steady(max(load, 0.0) * self._single_node_share(cycle)).oil
        found = _shoot(lambda x: self._once_round(x, load, cycle), self._start_guess(guess, cycle))
        if found is None:
            raise SolverError("the temperatures of this cycle do not settle")
        return found[1]

    def _meet_limit(
        self,
        node: Node,
        case: Callable[[float], tuple[float, Cycle]],
        guess: float,
        bounds: tuple[float, float],
    ) -> float:
        """The x, within bounds, whose load and cycle peak at the limit. The peak rises with x."""
        index, limit = NODES.index(node), self.limits[node]

        def misses(unknowns: Sequence[float]) -> tuple[list[float], Temperatures]:
            x = min(max(unknowns[2] / 100, bounds[0]), bounds[1])
            miss, peak = self._once_round(unknowns[:2], *case(x))
            return [*miss, peak[index] - limit], peak

        # Finding the cycle's start and x together is quick; bracketing x is sure.
        if found := _shoot(misses, [*self._start_guess(limit, case(guess)[1]), 100 * guess]):
            return min(max(found[0][2] / 100, bounds[0]), bounds[1])

        def excess(x: float) -> float:
            return self._settled_peak(*case(x))[index] - limit

        low, high = bounds
        if excess(low) >= 0:
            return low
        return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=_TOLERANCE))

    def _longest_cycle(self, node: Node, load: float, duty: float) -> float:
        continuous, averaged = self._steady_load(node), self._steady_load(node, duty)
        if load <= continuous + _TOLERANCE * abs(continuous):
            return math.inf
        if load >= averaged:
            return 0.0
        usual = self.time_constants[0] / duty
        guess = math.log(math.log((averaged - continuous) / (load - continuous)) + 1e-4)

        def case(x: float) -> tuple[float, Cycle]:
            return load, Cycle(duty, usual * math.exp(x))

        return case(self._meet_limit(node, case, guess, (-12.0, 4.0)))[1].length


class _Closed(Exception):
    """Ends a search whose residuals are small enough, which MINPACK has no setting for."""


def _shoot(
    misses: Callable[[Sequence[float]], tuple[list[float], Temperatures]], guess: list[float]
) -> tuple[list[float], Temperatures] | None:
    """The unknowns at which nothing is missed, and the peak there; None if they are not found."""
    tried: dict[tuple[float, ...], list[float]] = {}  # scipy asks for the first point thrice
    offset = 2000.0  # so that no unknown is near 0, where a relative step is lost in the noise

    def residuals(shifted: Array) -> list[float]:
        unknowns = tuple((shifted - offset).tolist())
        if unknowns not in tried:
            tried[unknowns], peak = misses(unknowns)
            if max(map(abs, tried[unknowns])) < _CLOSED:
                raise _Closed(list(unknowns), peak)
        return tried[unknowns]

    try:
        root(residuals, np.add(guess, offset), options={"eps": 1e-7, "xtol": 1e-12, "factor": 0.1})
    except _Closed as closed:
        return closed.args[0], closed.args[1]
    return None

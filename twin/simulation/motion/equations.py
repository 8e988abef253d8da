"""The drive train's differential equations, in one phase and with each body stuck or sliding.

Each component adds its own torques and rates. docs/model.md gives the same equations.
"""

from collections import defaultdict
from collections.abc import Sequence

from twin.physics.component import Instant, Mounting, Phase
from twin.physics.elementwise import Array, Value
from twin.physics.motor import resistance_ratio
from twin.physics.shaft_line import ROTOR
from twin.physics.train import DriveTrain
from twin.simulation.motion.layout import Layout
from twin.simulation.state import Temperatures


class Equations:
    def __init__(
        self,
        train: DriveTrain,
        layout: Layout,
        phase: Phase,
        directions: Sequence[int],
        temperatures: Temperatures,
    ) -> None:
        """Those of the `temperatures` that are not states stay as they are."""
        self.train, self.layout, self.phase, self.directions = train, layout, phase, directions
        self._temperatures = temperatures
        actions = (
            component.action(Mounting(body, directions[body], phase, layout.positions))
            for body, component in train.components
        )
        self._actions = [action for action in actions if action]
        inertias = (*train.line.inertias[:-1], phase.load.inertia)
        self._free_bodies = [
            (body, inertia)
            for body, inertia in enumerate(inertias)
            if directions[body] and not (body == ROTOR and phase.stage.speed)
        ]
        self._bodies = len(inertias)
        self._warms = not phase.frozen and bool(train.heat.nodes)
        self.evaluations = 0
        self._fixed = phase.frozen or (None if train.conditions_vary else train.conditions(0, 0))
        self._oil = layout.positions.get("oil")

    def evaluate(
        self, time: Value, states: Sequence[Value], signals: dict[str, Value] | None = None
    ) -> Instant:
        """What all the components do, at one time or at an array of times."""
        bodies = self._bodies
        if not (conditions := self._fixed):
            oil = self._temperatures["oil"] if self._oil is None else states[self._oil]
            conditions = self.train.conditions(oil, self.phase.running_time.at(time))
        torques, rates = [0.0] * bodies, [0.0] * len(states)
        now = Instant(
            time, states, states[:bodies], conditions, torques, torques[1:], rates, signals
        )
        for act in self._actions:
            act(now)
        return now

    def rates(self, elapsed: float, vector: Array, start: float) -> list[float]:
        """The right-hand side, at a time `elapsed` since `start` in the step."""
        self.evaluations += 1
        time, states = start + elapsed, vector.tolist()
        now = self.evaluate(time, states, defaultdict(float) if self._warms else None)
        rates, torques = now.rates, now.torques
        for body, inertia in self._free_bodies:
            rates[body] = torques[body] / inertia
        if (signals := now.signals) is not None:
            heat, nodes = self.train.heat, self.layout.temperatures
            self._add_airflows(signals)
            ambient = self.train.ambient.at(self.phase.clock + time)
            rates[nodes] = heat.rates(states[nodes], [signals[n] for n in heat.inputs], ambient)
        return rates

    def signals(self, times: Array, states: Array) -> dict[str, Value]:
        """Everything that is recorded, by name, from a row of values for each state."""
        signals: dict[str, Value] = defaultdict(float, time=self.phase.clock + times)
        self.evaluate(times, list(states), signals)
        self._add_airflows(signals)
        if not self.phase.frozen:
            signals |= self.train.temperatures(states[self.layout.temperatures], self._temperatures)
        signals["motor_loss"] = motor_loss(
            signals["winding_loss"], signals["frame_loss"], signals["winding"]
        )
        return signals

    def _add_airflows(self, signals: dict[str, Value]) -> None:
        for surface in self.train.heat.surfaces:
            signals[surface.input] = surface.airflow(signals["motor_speed"])


def motor_loss(winding_loss: Value, frame_loss: Value, winding: Value) -> Value:
    """The motor's whole loss at a winding temperature, from that at the reference one."""
    return winding_loss * resistance_ratio(winding) + frame_loss

"""Sticking and slipping: which mode each body is in, and how far it is from leaving it."""

import math

from twin.physics.train import DriveTrain
from twin.simulation.equations import INPUT_SPEED, OUTPUT_SPEED, STUCK, Equations, Phase
from twin.simulation.scales import Scales

# A mode ends this far beyond its bound, as a share of the scale, so that each begins strictly
# inside its own and none can end at the instant it began.
SLACK = 1e-7


def holding_torque(
    train: DriveTrain, contact: float, direction: int, brake_closed: bool, newness: float = 0.0
) -> float:
    """Nm that it takes to break the input side away in a direction."""
    share = train.mesh.static_friction(contact * direction > 0, newness)
    brake = train.brake.static_torque if train.brake and brake_closed else 0.0
    backstop = train.backstop.holding_torque(direction) if train.backstop else 0.0
    return float(share * abs(contact) / train.mesh.ratio + train.drag.torque + brake + backstop)


class Modes:
    """Chooses the modes for a state, and guards them while the solver runs."""

    def __init__(
        self, train: DriveTrain, phase: Phase, scales: Scales, time: float, y: list[float]
    ) -> None:
        """Speeds in `y` that have just reached zero are set to it."""
        self._scales = scales
        imposed = phase.stage.speed
        friction = phase.friction_torque
        self._input_can_stick = imposed is None
        self._load_can_stick = bool(
            friction.value or friction.slope or phase.load.stage_efficiency < 1
        )

        if self._input_can_stick and abs(y[INPUT_SPEED]) < 2 * SLACK * scales.input_speed:
            y[INPUT_SPEED] = 0.0
        if self._load_can_stick and abs(y[OUTPUT_SPEED]) < 2 * SLACK * scales.output_speed:
            y[OUTPUT_SPEED] = 0.0
        input_mode, output_mode = _sign(y[INPUT_SPEED]), _sign(y[OUTPUT_SPEED])
        if imposed:
            input_mode = _sign(imposed.at(time) + imposed.slope * (phase.stage.end - time) / 2)
        if not self._load_can_stick:
            output_mode = 1

        self.equations = Equations(train, phase, input_mode, output_mode)
        for body, direction, reserve in self._reserves(time, y):
            if reserve < -SLACK / 2:
                if body == INPUT_SPEED:
                    input_mode = direction
                else:
                    output_mode = direction
        self.equations = Equations(train, phase, input_mode, output_mode)

    def _reserves(self, time: float, y: list[float]) -> list[tuple[int, int, float]]:
        """For each stuck body: which way it is pushed, and the scaled torque it can yet hold."""
        equations, scales = self.equations, self._scales
        input_stuck = self._input_can_stick and equations.input_mode == STUCK
        load_stuck = equations.output_mode == STUCK
        if not (input_stuck or load_stuck):
            return []
        train, phase = equations.train, equations.phase
        torques = equations.torques(time, y)
        on_input, on_load = equations.surplus(torques)
        reserves = []
        if input_stuck:
            direction = _sign(on_input) or 1
            newness = equations.conditions(time, y).newness
            held = holding_torque(train, torques.contact, direction, phase.brake_closed, newness)
            reserve = (held - abs(on_input)) * scales.ratio / scales.torque
            reserves.append((INPUT_SPEED, direction, reserve))
        if load_stuck:
            share = phase.load.stage_friction(torques.contact * on_load > 0)
            held = phase.friction_torque.at(time) + share * abs(torques.contact)
            reserve = (held - abs(on_load)) / scales.torque
            reserves.append((OUTPUT_SPEED, _sign(on_load), reserve))
        return reserves

    def margin(self, time: float, y: list[float]) -> float:
        """Positive for as long as both modes hold."""
        equations, scales = self.equations, self._scales
        least = math.inf
        if self._input_can_stick and equations.input_mode:
            least = equations.input_mode * y[INPUT_SPEED] / scales.input_speed
        if self._load_can_stick and equations.output_mode:
            least = min(least, equations.output_mode * y[OUTPUT_SPEED] / scales.output_speed)
        for _, _, reserve in self._reserves(time, y):
            least = min(least, reserve)
        return least + SLACK

    def stop_reversed(self, y: list[float]) -> None:
        """At the end of a mode, sets a speed that has passed zero to zero."""
        if self._input_can_stick and self.equations.input_mode * y[INPUT_SPEED] <= 0:
            y[INPUT_SPEED] = 0.0
        if self._load_can_stick and self.equations.output_mode * y[OUTPUT_SPEED] <= 0:
            y[OUTPUT_SPEED] = 0.0


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)

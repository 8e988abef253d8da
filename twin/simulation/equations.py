"""The drive train's differential equations, in one phase and one friction mode.

The state vector is: input speed, twist, output speed, load angle, the four temperatures, and
the driver's own states. docs/model.md gives the same equations.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from twin.physics.driver import Effort, Stage
from twin.physics.load import Load
from twin.physics.motor import resistance_ratio
from twin.physics.profile import Line
from twin.physics.train import DriveTrain
from twin.simulation.state import Conditions

INPUT_SPEED, TWIST, OUTPUT_SPEED, ANGLE, OIL, HOUSING, WINDING, FRAME, ELECTRICAL = range(9)
STUCK = 0  # a body's mode; the others are its direction, +1 and −1


def conditions_at(train: DriveTrain, oil: float, running_time: float) -> Conditions:
    return Conditions(
        train.drag.viscous_at(oil),
        train.mesh.newness(running_time),
        train.backlash.play_after(running_time),
    )


def thermal_rates(
    train: DriveTrain, time: float, temperatures: Sequence[float], heating: Sequence[float]
) -> list[float]:
    """K/s of oil, housing, winding and frame.

    `heating` holds the gearbox's heat and airflow, then the motor's copper loss, other losses
    and airflow.
    """
    oil, housing, winding, frame = temperatures
    heat, airflow, copper, other_losses, motor_airflow = heating
    ambient = train.ambient.at(time)
    gearbox = motor = [0.0, 0.0]
    if train.gearbox_heat:
        gearbox = train.gearbox_heat.rates((oil, housing), (heat, 0.0, airflow), ambient)
    if train.motor_heat:
        motor = train.motor_heat.rates(
            (winding, frame), (copper, other_losses, motor_airflow), ambient
        )
    return [gearbox[0], gearbox[-1], *motor]


@dataclass(frozen=True)
class Phase:
    """A part of a step in which no command has a corner. Times count from the step's start."""

    stage: Stage
    load: Load
    load_torque: Line
    friction_torque: Line
    brake_closed: bool
    adjuster_speed: float
    clock: float  # the calendar time at the step's start
    running_time: Line
    frozen: Conditions | None  # given, they hold, and so do the temperatures

    @property
    def unchanging(self) -> bool:
        """Whether nothing in it depends on the time."""
        lines = (self.load_torque, self.friction_torque, self.stage.speed, self.stage.setpoint)
        return not self.stage.varying and not any(line and line.slope for line in lines)


class Torques(NamedTuple):
    """Nm. The first four act on the input shaft, the rest on the output shaft."""

    effort: Effort
    mesh: float  # friction, signed as the motion that it opposes
    drag: float
    brake: float
    contact: float  # spring and damper; positive drives the load forward
    damper: float
    load: float  # all that the load takes, its inertia aside
    stage: float  # friction of an outer belt or chain
    adjuster: float  # on the second input
    twist_rate: float  # rad/s
    clutch_slip: float  # rad/s


class Signals(NamedTuple):
    """What is recorded at each instant: speeds, torques, powers and temperatures."""

    time: float
    motor_speed: float
    gear_speed: float  # of the gearbox's output shaft, ahead of the backlash
    output_speed: float
    clutch_slip: float
    angle: float
    twist: float
    motor_torque: float
    output_torque: float
    load_torque: float
    adjuster_torque: float
    current: float
    shaft_power: float  # from the driver
    gearbox_power: float  # into the gearbox
    adjuster_power: float
    output_power: float
    winding_loss: float  # at the reference temperature
    frame_loss: float
    motor_loss: float  # both, at the winding's own temperature
    brake_loss: float
    mesh_loss: float
    drag_loss: float
    damping_loss: float
    adjuster_loss: float
    coupling_loss: float
    clutch_loss: float
    stage_loss: float
    gearbox_airflow: float
    motor_airflow: float
    oil: float
    housing: float
    winding: float
    frame: float


class Equations:
    def __init__(self, train: DriveTrain, phase: Phase, input_mode: int, output_mode: int) -> None:
        self.train = train
        self.phase = phase
        self.input_mode = input_mode
        self.output_mode = output_mode
        self._idle = Effort(electrical_rates=(0.0,) * len(train.driver.electrical_scales))
        self._brake = train.brake.torque if train.brake and phase.brake_closed else 0.0
        self._adjusting = train.adjuster.ratio * phase.adjuster_speed if train.adjuster else 0.0

    def conditions(self, time: float, y: list[float]) -> Conditions:
        phase = self.phase
        return phase.frozen or conditions_at(self.train, y[OIL], phase.running_time.at(time))

    def torques(self, time: float, y: list[float]) -> Torques:
        train, phase, direction = self.train, self.phase, self.input_mode
        viscous_drag, newness, play = self.conditions(time, y)
        input_speed, output_speed = y[INPUT_SPEED], y[OUTPUT_SPEED]

        closing = twist_rate = input_speed / train.mesh.ratio + self._adjusting - output_speed
        spring, damper = train.backlash.torques(y[TWIST], twist_rate, play)
        if train.clutch:
            damper, twist_rate = train.clutch.limit(spring, damper, closing, train.backlash.damping)
        contact = spring + damper
        carried = contact / train.mesh.ratio

        mesh = train.mesh.friction_torque(carried, input_speed, direction, newness)
        drag = train.drag.torque_at(input_speed, direction, viscous_drag)
        brake = direction * self._brake

        stage = phase.stage
        if stage.speed:
            needed = train.input_inertia * stage.speed.slope + carried + mesh + drag + brake
            effort = Effort(needed)
        else:
            effort = stage.feed(time, input_speed, y[ELECTRICAL:]) if stage.feed else self._idle

        load = phase.load_torque.at(time) + phase.load.fluid_torque(output_speed)
        load += phase.load.angle_torque(y[ANGLE]) + self.output_mode * phase.friction_torque.at(
            time
        )
        outer = (
            self.output_mode
            * abs(contact)
            * phase.load.stage_friction(contact * self.output_mode > 0)
        )
        adjuster = 0.0
        if train.adjuster and self._adjusting:
            adjuster = train.adjuster.worm_torque(contact, phase.adjuster_speed)
        return Torques(
            effort,
            mesh,
            drag,
            brake,
            contact,
            damper,
            load,
            outer,
            adjuster,
            twist_rate,
            closing - twist_rate,
        )

    def surplus(self, torques: Torques) -> tuple[float, float]:
        """Nm left to accelerate the input side and the load."""
        resisting = torques.contact / self.train.mesh.ratio + torques.mesh + torques.drag
        return (
            torques.effort.torque - resisting - torques.brake,
            torques.contact - torques.load - torques.stage,
        )

    def _gear_losses(self, torques: Torques, input_speed: float) -> tuple[float, ...]:
        """W in the mesh, the drag, the damping and the second input."""
        return (
            torques.mesh * input_speed,
            torques.drag * input_speed,
            torques.damper * torques.twist_rate * (1 - self.train.backlash.coupling_share),
            torques.adjuster * self.phase.adjuster_speed - torques.contact * self._adjusting,
        )

    def rates(self, time: float, y: list[float]) -> list[float]:
        train, phase = self.train, self.phase
        torques = self.torques(time, y)
        on_input, on_load = self.surplus(torques)
        if phase.stage.speed:
            input_rate = phase.stage.speed.slope
        else:
            input_rate = on_input / train.input_inertia if self.input_mode else 0.0
        output_rate = on_load / phase.load.inertia if self.output_mode else 0.0

        speed, effort = y[INPUT_SPEED], torques.effort
        warming = [0.0] * 4
        if not phase.frozen:
            gearbox_airflow, motor_airflow = train.airflows(speed)
            heat = sum(self._gear_losses(torques, speed))
            heating = (heat, gearbox_airflow, effort.winding_loss, effort.frame_loss, motor_airflow)
            warming = thermal_rates(train, phase.clock + time, y[OIL:ELECTRICAL], heating)
        motion = (input_rate, torques.twist_rate, output_rate, y[OUTPUT_SPEED])
        return [*motion, *warming, *effort.electrical_rates]

    def signals(self, time: float, y: list[float]) -> Signals:
        train, phase = self.train, self.phase
        torques = self.torques(time, y)
        # An implicit solver leaves a trace of rounding in a speed that is held at zero.
        speed = y[INPUT_SPEED] if self.input_mode else 0.0
        output_speed, effort = y[OUTPUT_SPEED] if self.output_mode else 0.0, torques.effort
        mesh_loss, drag_loss, damping_loss, adjuster_loss = self._gear_losses(torques, speed)
        copper_loss = effort.winding_loss * resistance_ratio(y[WINDING])
        gearbox_airflow, motor_airflow = train.airflows(speed)
        return Signals(
            time=phase.clock + time,
            motor_speed=speed,
            gear_speed=speed / train.mesh.ratio + self._adjusting,
            output_speed=output_speed,
            clutch_slip=torques.clutch_slip,
            angle=y[ANGLE],
            twist=y[TWIST],
            motor_torque=effort.torque,
            output_torque=torques.contact,
            load_torque=torques.load + torques.stage if self.output_mode else torques.contact,
            adjuster_torque=torques.adjuster,
            current=effort.current,
            shaft_power=effort.torque * speed,
            gearbox_power=torques.contact / train.mesh.ratio * speed + mesh_loss + drag_loss,
            adjuster_power=torques.adjuster * phase.adjuster_speed,
            output_power=torques.load * output_speed,
            winding_loss=effort.winding_loss,
            frame_loss=effort.frame_loss,
            motor_loss=copper_loss + effort.frame_loss,
            brake_loss=torques.brake * speed,
            mesh_loss=mesh_loss,
            drag_loss=drag_loss,
            damping_loss=damping_loss,
            adjuster_loss=adjuster_loss,
            coupling_loss=torques.damper * torques.twist_rate - damping_loss,
            clutch_loss=torques.contact * torques.clutch_slip,
            stage_loss=torques.stage * output_speed,
            gearbox_airflow=gearbox_airflow,
            motor_airflow=motor_airflow,
            oil=y[OIL],
            housing=y[HOUSING],
            winding=y[WINDING],
            frame=y[FRAME],
        )

    def gap(self, time: float, y: list[float]) -> float:
        """rad to the nearer flank; negative while one is pressed."""
        play = self.conditions(time, y).play
        return play / 2 - abs(y[TWIST]) if play else -math.inf

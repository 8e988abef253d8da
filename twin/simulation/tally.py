"""What is counted over a run: sums that add up from piece to piece, and peaks that do not."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.train import DriveTrain
from twin.simulation import symptoms
from twin.simulation.stretch import Stretch
from twin.trackers import spectrum
from twin.trackers.damage import LifeCurve, damage_rates, moment_rate, turning_rate
from twin.trackers.oil_life import OilAgeing


class Sum(IntEnum):
    """Integrals over time, in SI units. The first five drive the temperatures."""

    GEARBOX_HEAT = 0
    GEARBOX_AIRFLOW = auto()
    WINDING_LOSS = auto()  # at the reference temperature
    FRAME_LOSS = auto()
    MOTOR_AIRFLOW = auto()
    RUNNING_TIME = auto()
    MOTOR_LOSS = auto()
    OIL_USED = auto()  # fills
    SHAFT_ENERGY = auto()
    ADJUSTER_ENERGY = auto()
    OUTPUT_ENERGY = auto()
    GROSS_ENERGY = auto()  # all that entered, from the driver or from the load
    REGENERATED = auto()
    BRAKE_LOSS = auto()
    MESH_LOSS = auto()
    DRAG_LOSS = auto()
    DAMPING_LOSS = auto()
    ADJUSTER_LOSS = auto()
    COUPLING_LOSS = auto()
    CLUTCH_LOSS = auto()
    STAGE_LOSS = auto()
    STORED = auto()
    STARTS = auto()
    DAMAGE_FORWARD = auto()
    DAMAGE_REVERSE = auto()
    DAMAGE_BEYOND_CURVE = auto()  # both flanks, at torques outside the rated points
    REVOLUTIONS = auto()
    MOMENT_6 = auto()  # torque to that power, over revolutions
    MOMENT_3 = auto()
    MOMENT_10_3 = auto()
    CURRENT_SQUARED = auto()
    RUNNING_ANGLE = auto()  # of the input shaft, in run steps
    RUNNING_ENERGY = auto()  # through the input shaft, in run steps
    PHASE_GAINED = auto()


REVOLUTIONS_BY_TORQUE = slice(len(Sum), len(Sum) + spectrum.CLASSES)
CYCLES_BY_RANGE = slice(REVOLUTIONS_BY_TORQUE.stop, REVOLUTIONS_BY_TORQUE.stop + spectrum.CLASSES)
SUMS = CYCLES_BY_RANGE.stop


class Peak(IntEnum):
    """Highest values, in SI units. The first four are temperatures."""

    OIL = 0
    HOUSING = auto()
    WINDING = auto()
    COLD = auto()  # minus the lowest oil temperature while running
    TORQUE = auto()
    LOAD_TORQUE = auto()  # that the running load takes, its inertia aside
    INPUT_SPEED = auto()  # over half a second
    CURRENT = auto()
    ADJUSTER_TORQUE = auto()
    STOP_TIME = auto()
    STOP_ANGLE = auto()
    DROP_ANGLE = auto()
    BRAKE_WORK = auto()  # in one step
    CLUTCH_WORK = auto()  # in one step
    BACKSTOP_TORQUE = auto()
    CLUTCH_SLIPPING = auto()  # 1 if it still was at the end of a step
    STALLED = auto()  # 1 if so
    SLIPPING = auto()  # 1 if a load went on falling to the end of a rest
    RAN_AWAY = auto()


TEMPERATURE_PEAKS = slice(0, Peak.TORQUE)
MOTION_PEAKS = slice(Peak.TORQUE, len(Peak))


@dataclass(frozen=True)
class Tally:
    """Turns a resolved stretch into sums and peaks."""

    train: DriveTrain
    life: LifeCurve | None = None
    oil_ageing: OilAgeing | None = None

    def rates(self, stretch: Stretch) -> Array:
        """A row for each Sum, a column for each sample."""
        trace, running = stretch.trace, float(stretch.step.running)
        torque, speed = trace["output_torque"], trace["gear_speed"]
        rates = np.zeros((len(Sum), len(trace)))
        for total, signal in _PLAIN_SUMS.items():
            rates[total] = trace[signal]
        rates[Sum.GEARBOX_HEAT] = rates[Sum.MESH_LOSS : Sum.ADJUSTER_LOSS + 1].sum(axis=0)
        supplied = trace["shaft_power"] + trace["motor_loss"]
        rates[Sum.REGENERATED] = np.maximum(-supplied, 0)
        for entering in (supplied, trace["adjuster_power"], -trace["output_power"]):
            rates[Sum.GROSS_ENERGY] += np.maximum(entering, 0)
        rates[Sum.RUNNING_TIME] = running
        rates[Sum.RUNNING_ANGLE] = running * np.abs(trace["motor_speed"])
        rates[Sum.RUNNING_ENERGY] = running * np.abs(trace["gearbox_power"])
        rates[Sum.PHASE_GAINED] = speed - trace["motor_speed"] / self.train.mesh.ratio
        rates[Sum.CURRENT_SQUARED] = trace["current"] ** 2
        rates[Sum.REVOLUTIONS] = turning_rate(speed)
        for total, exponent in MOMENTS.items():
            rates[total] = moment_rate(torque, speed, exponent)
        if self.life:
            forward, reverse = damage_rates(self.life, torque, speed)
            rates[Sum.DAMAGE_FORWARD], rates[Sum.DAMAGE_REVERSE] = forward, reverse
            rates[Sum.DAMAGE_BEYOND_CURVE] = (forward + reverse) * self.life.beyond(torque, speed)
        if self.oil_ageing:
            rates[Sum.OIL_USED] = running * self.oil_ageing.rate(trace["oil"])
        return rates

    def integrals(self, stretch: Stretch, rates: Array, weights: Array) -> Array:
        """The sums over the time that `weights` give each sample."""
        sums = np.zeros(SUMS)
        sums[: len(Sum)] = rates @ weights
        turns = rates[Sum.REVOLUTIONS] * weights
        sums[REVOLUTIONS_BY_TORQUE] = spectrum.classify(stretch.trace["output_torque"], turns)
        return sums

    def events(self, stretch: Stretch) -> Array:
        """The sums that come in a lump."""
        sums = np.zeros(SUMS)
        sums[Sum.STARTS] = stretch.starts
        sums[Sum.STORED] = stretch.stored
        sums[Sum.SHAFT_ENERGY] = stretch.impulse
        sums[Sum.GROSS_ENERGY] = max(stretch.impulse, 0.0)
        return sums

    def levels(self, stretch: Stretch) -> Array:
        """A row for each Peak, a column for each sample."""
        trace, running = stretch.trace, stretch.step.running
        levels = np.zeros((len(Peak), len(trace)))
        levels[Peak.OIL], levels[Peak.HOUSING] = trace["oil"], trace["housing"]
        levels[Peak.WINDING] = trace["winding"]
        levels[Peak.COLD] = -trace["oil"] if running else -np.inf
        levels[Peak.TORQUE] = np.abs(trace["output_torque"])
        levels[Peak.LOAD_TORQUE] = (running and not stretch.step.jam_torque) * np.abs(
            trace["load_torque"]
        )
        levels[Peak.INPUT_SPEED] = symptoms.sustained_speed(stretch)
        levels[Peak.CURRENT] = trace["current"]
        levels[Peak.ADJUSTER_TORQUE] = np.abs(trace["adjuster_torque"])
        levels[Peak.DROP_ANGLE] = symptoms.drop(stretch)
        levels[Peak.STOP_TIME, -1], levels[Peak.STOP_ANGLE, -1] = symptoms.stop(stretch)
        levels[Peak.BRAKE_WORK, -1] = stretch.brake_work
        levels[Peak.CLUTCH_WORK, -1] = stretch.clutch_work
        levels[Peak.BACKSTOP_TORQUE] = symptoms.backstop_torque(self.train, stretch)
        levels[Peak.CLUTCH_SLIPPING, -1] = symptoms.clutch_slipping(stretch)
        levels[Peak.STALLED, -1] = symptoms.stalled(self.train, stretch)
        levels[Peak.SLIPPING] = symptoms.slipping(stretch)
        levels[Peak.RAN_AWAY, -1] = stretch.ran_away
        return levels


MOMENTS = {Sum.MOMENT_6: 6.0, Sum.MOMENT_3: 3.0, Sum.MOMENT_10_3: 10 / 3}
_PLAIN_SUMS = {
    Sum.GEARBOX_AIRFLOW: "gearbox_airflow",
    Sum.WINDING_LOSS: "winding_loss",
    Sum.FRAME_LOSS: "frame_loss",
    Sum.MOTOR_AIRFLOW: "motor_airflow",
    Sum.MOTOR_LOSS: "motor_loss",
    Sum.SHAFT_ENERGY: "shaft_power",
    Sum.ADJUSTER_ENERGY: "adjuster_power",
    Sum.OUTPUT_ENERGY: "output_power",
    Sum.BRAKE_LOSS: "brake_loss",
    Sum.MESH_LOSS: "mesh_loss",
    Sum.DRAG_LOSS: "drag_loss",
    Sum.DAMPING_LOSS: "damping_loss",
    Sum.ADJUSTER_LOSS: "adjuster_loss",
    Sum.COUPLING_LOSS: "coupling_loss",
    Sum.CLUTCH_LOSS: "clutch_loss",
    Sum.STAGE_LOSS: "stage_loss",
}

"""The fitted part of a log, condensed to steps that keep all that heats the oil."""

from dataclasses import dataclass, field

import numpy as np

from twin.measured import oil_filter
from twin.measured.bins import run_starts, trapezoids
from twin.measured.coverage import Coverage
from twin.measured.losses import Losses
from twin.measured.model import Model
from twin.measured.reading.log import Rows
from twin.measured.replayer import begins_running, filled_forward, first_temperatures
from twin.measured.warmth import step_keys, surroundings, within_step
from twin.physics.elementwise import Array
from twin.physics.two_node import TwoNode
from twin.scenario.gearbox.housing import USUAL_SPEED

MOST_STEPS = 5000  # or so, unless the steps would be longer than the next
_LONGEST_STEP = 256.0  # s


@dataclass(frozen=True)
class Evidence:
    """Each step has two operating points, driving and driven, for a share of its time each."""

    duration: Array
    share: Array
    speed: Array
    torque: Array
    stirring: Array
    ambient: Array
    logged: Array  # 0 in a gap
    readings: Array  # that are compared
    measured: Array  # their mean, for the steps that have any
    start: float  # °C
    running: bool  # at the start
    hint: oil_filter.Hint = field(default_factory=oil_filter.Hint)

    def steps(self, losses: Losses, rest_share: float = 1.0) -> oil_filter.Steps:
        heat = losses.heat(self.speed, self.torque, losses.mesh_share(self.speed, self.torque))
        fixed, per_viscous = ((part * self.share).sum(axis=0) for part in heat)
        airflow = rest_share + (1 - rest_share) * self.stirring
        return oil_filter.Steps(
            self.duration, fixed, per_viscous, airflow, self.ambient, self.logged
        )

    def errors(self, losses: Losses, network: TwoNode) -> Array:
        """K of the model above the measurements, running free."""
        housing = oil_filter.housing_beside(network, self.start, self.ambient[0], self.running)
        start = (self.start, housing)
        steps = self.steps(losses, network.rest_share)
        oil = oil_filter.follow(network, losses, start, steps, self.hint)[0]
        predicted = within_step(oil[:-1], oil[1:], self.readings)
        return np.asarray(predicted[self.readings > 0] - self.measured)

    def mean(self, values: Array) -> float:
        """Of a value for each step, over the logged time."""
        return float(np.average(values, weights=self.duration * self.logged))


def condense(model: Model, rows: Rows) -> Evidence:
    times = rows["time"] - rows["time"][0]
    durations = np.diff(times)
    coverage = Coverage()
    coverage.begin_log(times)
    limit = coverage.gap_limit(model.section.max_gap)
    counted = np.where(durations > limit, 0.0, durations)
    length = min(counted.sum() / MOST_STEPS, _LONGEST_STEP) or 1.0
    starts = run_starts(step_keys(times, durations, counted, length))

    def total(values: Array) -> Array:
        return np.asarray(np.add.reduceat(values, starts))

    def ratio(above: Array, below: Array) -> Array:
        return np.divide(above, below, out=np.zeros(len(below)), where=below > 0)

    speed, torque = model.at_input(rows["speed"], rows["load"])
    power, duration, points = speed * torque, total(durations), []
    for part in (power >= 0, power < 0):
        # One point with the same angle, squared speed and work has the same losses.
        angle, squared, work = (
            total(trapezoids(values * part, counted)) for values in (np.abs(speed), speed**2, power)
        )
        usual = ratio(squared, angle)
        points.append((ratio(angle, usual * duration), usual, ratio(work, angle)))
    share, speeds, torques = np.swapaxes(points, 0, 1)

    first_ambient, start, _ = first_temperatures(model, rows)
    ambient = filled_forward(rows.get("ambient", np.full(len(times), np.nan)), first_ambient)
    oil, logged = rows["oil"], total(durations - counted) == 0
    readings = total(1.0 - np.isnan(oil[1:])) * logged
    return Evidence(
        duration=duration,
        share=share,
        speed=speeds,
        torque=torques,
        stirring=ratio(
            total(trapezoids(oil_filter.stirring(speed, USUAL_SPEED), counted)), duration
        ),
        ambient=ratio(total(surroundings(ambient, oil, durations, counted)), duration),
        logged=logged.astype(np.float64),
        readings=readings,
        measured=ratio(total(np.nan_to_num(oil[1:])), readings)[readings > 0],
        start=start,
        running=begins_running(model, rows),
    )

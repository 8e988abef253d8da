"""A crank, a cam or a press: a torque that repeats with the shaft's angle."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twin.physics.load import Load, Payload
from twin.physics.profile import Profile

_SAMPLES = 8192  # of one period, for its harmonics


def averaged(table: Profile, most_rows: int) -> Profile:
    """A shorter table, in which each group of neighbouring rows is replaced by its mean."""
    angles, torques = np.array(table.times), np.array(table.values)
    work = np.append(0.0, np.cumsum(np.diff(angles) * (torques[1:] + torques[:-1]) / 2))
    rows = np.linspace(0, len(angles) - 1, most_rows + 1).round().astype(int)
    edges, first = np.unique(angles[rows], return_index=True)
    means = (np.diff(work[rows[first]]) / np.diff(edges)).tolist()
    middles = ((edges[1:] + edges[:-1]) / 2).tolist()
    return Profile(
        (table.times[0], *middles, table.times[-1]), (table.values[0], *means, table.values[-1])
    )


@dataclass(frozen=True)
class Crank:
    table: Profile  # Nm by angle, over one period at most; a line joins its end to its start
    period: float = math.tau  # rad

    @cached_property
    def torque(self) -> Profile:
        """The table, wrapped on to the angles from 0 to the period."""
        table, period = self.table, self.period
        start = table.times[0] % period
        angles = [start + min(angle - table.times[0], period) for angle in table.times]
        wrapped = Profile(
            (*(min(angle - period, start) for angle in angles), *angles, start + period),
            (*table.values, *table.values, table.values[0]),
        )
        inner = [p for p in zip(wrapped.times, wrapped.values, strict=True) if 0 < p[0] < period]
        last = wrapped.at(period * (1 - 1e-12))
        return Profile(*zip((0.0, wrapped.at(0.0)), *inner, (period, last), strict=True))

    @property
    def work(self) -> float:
        """J that it takes in a period."""
        return float(np.trapezoid(self.torque.values, self.torque.times))

    def harmonics(self) -> list[float]:
        """Nm of amplitude at 1, 2, 3 ... times a period."""
        angles = (np.arange(_SAMPLES) + 0.5) * self.period / _SAMPLES
        spectrum = np.fft.rfft(np.interp(angles, self.torque.times, self.torque.values))
        return [2 * float(abs(line)) / _SAMPLES for line in spectrum[1 : _SAMPLES // 8]]

    def load(self) -> Load:
        return Load(0.0, by_angle=self.torque, angle_period=self.period, payload=Payload())

"""What the torque does to the gears: damage, the load spectrum, rainflow cycles and peaks."""

import numpy as np
from pydantic import Field, field_validator

from twin.measured.bins import Timeline, run_starts, trapezoids
from twin.measured.stored import Amount, Number, Numbers, Stored
from twin.physics.elementwise import Array
from twin.trackers import cycles, spectrum
from twin.trackers.damage import LifeCurve, turning_rate

HELD_FOR = 4.0  # s that a torque must last to count as a running torque, not as a peak
TIMELINE_COLUMNS = ("time", "forward", "reverse", "torque_max", "torque_min", "speed_max")
_FEW_POINTS = 64


def _classes() -> Array:
    return np.zeros(spectrum.CLASSES)


def inner_cycles(points: Array) -> tuple[Array, Array]:
    """The ranges of whole cycles among turning points, and the points that are left.

    A swing no larger than those on both sides is a whole cycle, whatever else happens. Taking
    those out all at once does not change the rainflow count, and makes it much quicker.
    """
    found = [np.zeros(0)]
    while len(points) > _FEW_POINTS:
        swings = np.abs(np.diff(points))
        inner = (swings[1:-1] <= swings[:-2]) & (swings[1:-1] <= swings[2:])
        # Among equal swings, as a steady duty has, neighbours share a point: take every other.
        inner[1::2] &= ~inner[:-1:2]
        inner[2::2] &= ~inner[1:-1:2]
        closed = np.flatnonzero(inner) + 1
        if 100 * len(closed) < len(points):
            break
        found.append(swings[closed])
        kept = np.ones(len(points), dtype=bool)
        kept[closed] = kept[closed + 1] = False
        points = points.compress(kept)
    return np.concatenate(found), points


class Wear(Stored):
    damage: tuple[Amount, Amount] = (0.0, 0.0)  # of the forward flank and the reverse one
    damage_beyond_curve: Amount = 0.0
    revolutions: Amount = 0.0
    moments: tuple[Amount, Amount, Amount] = (0.0, 0.0, 0.0)  # torque to the 3, 10/3 and 6
    held_torque: Amount = 0.0
    holding: tuple[Number, Amount] | None = None  # the open period, and its lowest torque
    rainflow_residue: list[Number] = Field(default_factory=list)
    revolutions_by_torque: Numbers = Field(default_factory=_classes)
    cycles_by_range: Numbers = Field(default_factory=_classes)
    timeline: Timeline = Field(default_factory=Timeline)

    @field_validator("revolutions_by_torque", "cycles_by_range")
    @classmethod
    def _by_class(cls, counts: Array) -> Array:
        if counts.shape != (spectrum.CLASSES,) or not (counts >= 0).all():
            raise ValueError(f"expected {spectrum.CLASSES} counts")
        return counts

    def add(
        self,
        life: LifeCurve | None,
        times: Array,
        durations: Array,
        weights: Array,
        torque: Array,
        speed: Array,
    ) -> None:
        """Torque and speed are the output's; `weights` are the time that each row stands for."""
        size, rate = np.abs(torque), turning_rate(speed)
        damage = [np.full(len(times), before) for before in self.damage]
        # A row at rest or without load adds nothing, and logarithms are slow.
        working = np.flatnonzero(rate * size > 0)
        loaded, turning = size[working], rate[working]
        turns = turning * weights[working]
        if life:
            at_speed = speed[working]
            wearing = life.damage_per_revolution(loaded, at_speed)
            self.damage_beyond_curve += dot(wearing * turns, life.beyond(loaded, at_speed))
            rates = np.zeros(len(times))
            rates[working] = wearing * turning
            for flank, pressed in zip(damage, (torque > 0, torque < 0), strict=True):
                if pressed.any():
                    flank[1:] = trapezoids(rates * pressed, durations)
                    np.cumsum(flank, out=flank)
        self.damage = (float(damage[0][-1]), float(damage[1][-1]))
        self.timeline.add(times, damage, (torque, -torque, np.abs(speed)))

        cubed = loaded * loaded * loaded
        weighted = cubed * turns
        third, ten_thirds, sixth = self.moments
        self.moments = (
            third + float(weighted.sum()),
            ten_thirds + dot(weighted, np.cbrt(loaded)),
            sixth + dot(weighted, cubed),
        )
        self.revolutions += dot(rate, weights)
        self.revolutions_by_torque += spectrum.classify(loaded, turns)
        self.revolutions_by_torque[0] += dot(rate * (size == 0), weights)
        self._count_cycles(torque)
        self._hold(times, size * (rate > 0))

    def _count_cycles(self, torque: Array) -> None:
        ranges, points = inner_cycles(cycles.turning_points(torque))
        closed, residue = cycles.count(self.rainflow_residue, points)
        self.rainflow_residue = list(residue)
        self.cycles_by_range += spectrum.classify(ranges, np.ones(len(ranges)))
        self.cycles_by_range += cycles.by_class(closed)

    def _hold(self, times: Array, size: Array) -> None:
        periods = np.floor(times / HELD_FOR)
        lowest = np.minimum.reduceat(size, run_starts(periods))
        if self.holding and self.holding[0] == periods[0]:
            lowest[0] = min(lowest[0], self.holding[1])
        self.held_torque = float(lowest[:-1].max(initial=self.held_torque))
        self.holding = (float(periods[-1]), float(lowest[-1]))


def dot(one: Array, other: Array) -> float:
    """The dot product without BLAS, whose threads would compete with the reader's."""
    return float(np.einsum("i,i", one, other))

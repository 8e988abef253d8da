"""An inverter's ramp generator."""

from dataclasses import dataclass
from typing import NamedTuple

from twin.physics.elementwise import Value
from twin.physics.profile import Line


class Leg(NamedTuple):
    """A change of the speed setpoint that does not pass zero."""

    start: float  # s
    end: float
    origin: float  # rad/s
    target: float
    rounded: bool  # as an S-curve, whose steepest slope is 1.5 times the mean

    @property
    def heading(self) -> int:
        middle = self.origin + self.target
        return (middle > 0) - (middle < 0)

    def at(self, time: Value) -> Value:
        share = (time - self.start) / (self.end - self.start)
        if self.rounded:
            share = share * share * (3 - 2 * share)
        return self.origin + share * (self.target - self.origin)

    def chord(self, until: float) -> Line:
        """The straight line that meets it at its end, or at `until` if that comes first."""
        end = min(self.end, until) if until > self.start else self.end
        return Line(self.at(end), (self.at(end) - self.origin) / (end - self.start), end)


@dataclass(frozen=True)
class Ramps:
    acceleration: float  # rad/s², mean
    deceleration: float
    rounded: bool = False

    def _changes(self, origin: float, target: float) -> list[tuple[float, float, float]]:
        """Each leg's ends and its time at the set rates."""
        ends = [(origin, 0.0), (0.0, target)] if origin * target < 0 else [(origin, target)]
        return [
            (a, b, abs(b - a) / (self.acceleration if abs(b) > abs(a) else self.deceleration))
            for a, b in ends
        ]

    def time(self, origin: float, target: float) -> float:
        return sum(time for _, _, time in self._changes(origin, target))

    def legs(self, origin: float, target: float, duration: float, start: float = 0.0) -> list[Leg]:
        """The legs take `duration` in all, in proportion to their times at the set rates."""
        usual, legs = self.time(origin, target), []
        for begin, finish, time in self._changes(origin, target):
            end = start + duration * (time / usual if usual else 1.0)
            if end > start:
                legs.append(Leg(start, end, begin, finish, self.rounded))
            start = end
        return legs

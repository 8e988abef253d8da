"""The air temperature around the drive."""

import math
from dataclasses import dataclass

from twin.physics.elementwise import Value, cos, sin

DAY = 86400.0  # s
WEEK = 7 * DAY
YEAR = 52 * WEEK  # whole weeks, so that shifts and seasons repeat together


@dataclass(frozen=True)
class Ambient:
    """A mean with a daily and a seasonal sine. Time 0 is a quarter-year before midsummer."""

    mean: float  # °C
    daily_amplitude: float = 0.0  # K
    seasonal_amplitude: float = 0.0  # K
    warmest_after: float = DAY / 4  # s from the start of a day's duty to that day's peak

    def at(self, time: Value) -> Value:
        """°C. A constant ambient gives one float, even for an array of times."""
        if not (self.daily_amplitude or self.seasonal_amplitude):
            return self.mean
        daily = self.daily_amplitude * cos(math.tau * (time - self.warmest_after) / DAY)
        return self.mean + daily + self.seasonal_amplitude * sin(math.tau * time / YEAR)

    @property
    def swing(self) -> float:
        return self.daily_amplitude + self.seasonal_amplitude

    @property
    def longest_stride(self) -> float:
        """s that a solver may step without missing a rise and fall."""
        if self.daily_amplitude:
            return DAY / 12
        return YEAR / 24 if self.seasonal_amplitude else math.inf

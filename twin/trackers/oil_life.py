"""How fast the oil is used up, by its temperature."""

import math
from dataclasses import dataclass

import numpy as np

from twin.physics.elementwise import Array

HALVING = 10.0  # K hotter that halve the oil's life, beyond the hottest printed temperature


@dataclass(frozen=True)
class OilAgeing:
    """Running time between oil changes, by temperature. Colder oil lasts no longer than listed."""

    temperatures: tuple[float, ...]  # °C, rising
    intervals: tuple[float, ...]  # s

    def rate(self, temperature: Array | float) -> Array:
        """The share of one fill's life that is used in each second of running."""
        life = np.interp(temperature, self.temperatures, np.log(self.intervals))
        excess = np.clip(np.subtract(temperature, self.temperatures[-1]), 0.0, 20 * HALVING)
        return np.asarray(np.exp(math.log(2) * excess / HALVING - life))

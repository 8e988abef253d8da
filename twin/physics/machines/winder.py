"""A centre winder at constant tension: the roll grows by one thickness a turn."""

import math
from dataclasses import dataclass

from twin.physics.load import Load, Payload
from twin.physics.profile import Profile


@dataclass(frozen=True)
class Winder:
    tension: float  # N
    core_radius: float  # m
    full_radius: float  # m
    thickness: float  # m
    roll_mass: float  # kg when full

    @property
    def radius(self) -> Profile:
        """m, by the angle wound."""
        full = math.tau * (self.full_radius - self.core_radius) / self.thickness
        return Profile((0.0, full), (self.core_radius, self.full_radius))

    def load(self) -> Load:
        """It always has the full roll's inertia, which is too high for a start."""
        inertia = self.roll_mass * (self.core_radius**2 + self.full_radius**2) / 2
        return Load(inertia, by_angle=self.radius.scaled(self.tension), payload=Payload())

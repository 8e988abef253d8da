"""A row of bodies joined by springs, from the rotor through the gearbox to the load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from operator import truediv
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array, clip
from twin.physics.spring import Spring

ROTOR = 0


class Mode(NamedTuple):
    """A natural vibration, with every play closed."""

    frequency: float  # rad/s, undamped
    damping_ratio: float
    energy_shares: tuple[float, ...]  # of its elastic energy, in each spring


@dataclass(frozen=True)
class ShaftLine:
    """Spring k joins body k to body k + 1. Every figure is that at its own shaft.

    Body `gear` turns with the gearbox's input. The ratio lies between it and its spring, which is
    the gearbox's own and is on the output shaft.
    """

    inertias: tuple[float, ...]  # kg m²; the first is the rotor's, and the last the load's
    springs: tuple[Spring, ...]
    gear: int
    ratio: float

    @property
    def load(self) -> int:
        return len(self.springs)

    @property
    def gear_spring(self) -> Spring:
        return self.springs[self.gear]

    @cached_property
    def body_ratios(self) -> tuple[float, ...]:
        """Each body's speed over the load's, in rigid motion."""
        return tuple(self.ratio if body <= self.gear else 1.0 for body in range(self.load + 1))

    @cached_property
    def spring_ratios(self) -> tuple[float, ...]:
        return self.body_ratios[1:]

    @cached_property
    def referred_springs(self) -> tuple[Spring, ...]:
        """The springs, referred to the output shaft."""
        return tuple(map(Spring.referred, self.springs, self.spring_ratios))

    @cached_property
    def play(self) -> float:
        """rad of all the springs together, at the output."""
        return sum(spring.play for spring in self.referred_springs)

    @cached_property
    def compliance(self) -> float:
        """rad/Nm of all the springs together, at the output."""
        return sum(1 / spring.stiffness for spring in self.referred_springs)

    @property
    def input_inertia(self) -> float:
        """kg m² of all the bodies that turn at the input's speed."""
        return sum(self.inertias[: self.gear + 1])

    @property
    def output_inertia(self) -> float:
        """kg m² of the bodies between the gearbox and the load."""
        return sum(self.inertias[self.gear + 1 : -1])

    def floating_bodies(self, rotor_held: bool) -> list[int]:
        """The heaviest body of each group that plays cut off from the gears and from the load."""
        cuts = [k + 1 for k, spring in enumerate(self.springs) if spring.play or spring.growth]
        held = {self.gear, self.load, *([ROTOR] if rotor_held else [])}
        groups = (range(first, end) for first, end in pairwise([0, *cuts, self.load + 1]))
        return [
            max(each, key=self.inertias.__getitem__) for each in groups if held.isdisjoint(each)
        ]

    def with_load(self, inertia: float) -> "ShaftLine":
        same = inertia == self.inertias[-1]
        return self if same else replace(self, inertias=(*self.inertias[:-1], inertia))

    def modes(self, rotor_held: bool) -> list[Mode]:
        """Rising, without the rigid one. A brake or an ideal speed source holds the rotor."""
        inertias = np.multiply(self.inertias, np.square(self.body_ratios))
        mobility = np.append(0.0 if rotor_held else 1 / inertias[0], 1 / inertias[1:])
        stiffness, damping = np.array([(s.stiffness, s.damping) for s in self.referred_springs]).T
        # With the springs' twists as the coordinates, there is no rigid mode to take out.
        twisting: Array = np.diff(np.eye(len(inertias)), axis=0) * np.sqrt(stiffness)[:, None]
        shapes, frequencies, _ = np.linalg.svd(twisting * np.sqrt(mobility), full_matrices=False)
        shares = shapes.T**2
        ratios = frequencies / 2 * (shares @ (damping / stiffness))
        rows = zip(frequencies.tolist(), ratios.tolist(), map(tuple, shares.tolist()), strict=True)
        return [Mode(*row) for row in rows][::-1]

    def windup(self, twists: Sequence[float]) -> float:
        """rad by which the rotor is ahead of the load, at the output."""
        return float(sum(map(truediv, twists, self.spring_ratios)))

    def twists_at(self, windup: float) -> tuple[float, ...]:
        """The twists at rest for a windup. The plays close together, and then the springs twist."""
        free = clip(windup, -self.play / 2, self.play / 2)
        closed, torque = free / (self.play or math.inf), (windup - free) / self.compliance
        pairs = zip(self.springs, self.spring_ratios, strict=True)
        return tuple([closed * s.play + torque / (ratio * s.stiffness) for s, ratio in pairs])

    def stored_energy(self, speeds: Sequence[float], twists: Sequence[float], play: float) -> float:
        """J, kinetic and elastic. `play` is that of the gearbox's spring, which grows with age."""
        kinetic = sum(j * speed**2 / 2 for j, speed in zip(self.inertias, speeds, strict=True))
        return kinetic + sum(map(Spring.energy, self.springs, twists, self.plays(play)))

    def plays(self, gear_play: float) -> list[float]:
        plays = [spring.play for spring in self.springs]
        plays[self.gear] = gear_play
        return plays

"""A backstop on the gearbox's input shaft."""

import math
from dataclasses import dataclass

from twin.physics.component import STUCK, Action, Component, Grip, Instant, Mounting, Phase
from twin.physics.elementwise import maximum


@dataclass(frozen=True)
class Backstop(Component):
    """It lets the shaft turn forward without loss, and holds any torque in reverse.

    It acts after every other component, so that it can record what they leave for it to hold.
    """

    def grip(self, phase: Phase, body: int) -> Grip:
        return lambda now, direction: math.inf if direction < 0 else 0.0

    def action(self, mounting: Mounting) -> Action | None:
        def record(now: Instant) -> None:
            if now.signals is not None:  # it is given no help from friction
                now.signals["backstop_torque"] = maximum(-now.torques[mounting.body], 0.0)

        return record if mounting.direction == STUCK else None

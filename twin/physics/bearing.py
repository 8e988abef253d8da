"""The friction of a shaft's bearings."""

from dataclasses import dataclass

from twin.physics.component import Action, Component, Grip, Instant, Mounting, Phase


@dataclass(frozen=True)
class BearingFriction(Component):
    torque: float  # Nm, at rest and at any speed

    losses = ("bearing_loss",)

    def grip(self, phase: Phase, body: int) -> Grip:
        return lambda now, direction: self.torque

    def action(self, mounting: Mounting) -> Action:
        body, torque = mounting.body, mounting.direction * self.torque

        def act(now: Instant) -> None:
            now.torques[body] -= torque
            if now.signals is not None:
                now.signals["bearing_loss"] += torque * now.speeds[body]

        return act

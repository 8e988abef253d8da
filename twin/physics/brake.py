"""A spring-applied brake on the motor shaft."""

from dataclasses import dataclass

from twin.physics.component import Action, Component, Grip, Instant, Mounting, Phase


@dataclass(frozen=True)
class Brake(Component):
    """Closed whenever the driver is switched off."""

    torque: float  # Nm while slipping
    static_torque: float  # Nm that it holds; at least `torque`
    inertia: float = 0.0  # kg m²
    release_delay: float = 0.0  # s from switching on until it lets go
    closing_delay: float = 0.0  # s from switching off until it grips
    max_work: float | None = None  # J that it may take in one stop
    life_work: float | None = None  # J that wear out its linings

    def delay(self, switched_on: bool) -> float:
        return self.release_delay if switched_on else self.closing_delay

    def grip(self, phase: Phase, body: int) -> Grip | None:
        return (lambda now, direction: self.static_torque) if phase.brake_closed else None

    def action(self, mounting: Mounting) -> Action | None:
        body, torque = mounting.body, mounting.direction * self.torque

        def act(now: Instant) -> None:
            now.torques[body] -= torque
            if now.signals is not None:
                now.signals["brake_loss"] = torque * now.speeds[body]

        return act if mounting.phase.brake_closed and torque else None

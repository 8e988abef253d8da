"""The gearbox in the shaft line: its ratio and its losses, and then its play and stiffness."""

from dataclasses import dataclass

from twin.physics.adjuster import Adjuster
from twin.physics.clutch import SlipClutch
from twin.physics.component import Action, Component, Grip, Instant, Mounting, Phase
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag
from twin.physics.spring import Spring, torque_signal, twist_state


@dataclass(frozen=True)
class Gears(Component):
    """Mounted on the body that turns with the input shaft."""

    mesh: Mesh
    drag: Drag
    spring: Spring
    clutch: SlipClutch | None = None
    adjuster: Adjuster | None = None

    def holding_torque(self, output_torque: float, direction: int, newness: float = 0.0) -> float:
        """Nm of static friction on the input shaft."""
        share = self.mesh.static_friction(output_torque * direction > 0, newness)
        return float(share * abs(output_torque) / self.mesh.ratio + self.drag.torque)

    def grip(self, phase: Phase, body: int) -> Grip:
        def holding(now: Instant, direction: int) -> float:
            return self.holding_torque(now.spring_torques[body], direction, now.conditions.newness)

        return holding

    def action(self, mounting: Mounting) -> Action:
        mesh, drag, spring, clutch = self.mesh, self.drag, self.spring, self.clutch
        body, direction, ratio = mounting.body, mounting.direction, mesh.ratio
        twist, signal = mounting.positions[twist_state(body)], torque_signal(body)
        worm_speed = mounting.phase.adjuster_speed
        adjuster = self.adjuster if worm_speed else None
        adjusting = adjuster.ratio * worm_speed if adjuster else 0.0

        def act(now: Instant) -> None:
            viscous, newness, play = now.conditions
            speed = now.speeds[body]
            gear_speed = speed / ratio + adjusting
            rate = closing = gear_speed - now.speeds[body + 1]
            elastic, damper = spring.torques(now.states[twist], closing, play)
            if clutch:
                damper, rate = clutch.limit(elastic, damper, closing, spring.damping)
            now.rates[twist] = rate
            now.spring_torques[body] = torque = elastic + damper
            carried = torque / ratio
            friction = mesh.friction_torque(carried, speed, direction, newness)
            no_load = drag.torque_at(speed, direction, viscous)
            now.torques[body] -= carried + friction + no_load
            now.torques[body + 1] += torque
            if (signals := now.signals) is None:
                return

            signals["input_speed"], signals["gear_speed"] = speed, gear_speed
            signals["twist"] = now.states[twist]
            signals["output_torque"] = signals[signal] = torque
            signals["gearbox_power"] = (carried + friction + no_load) * speed
            signals["mesh_loss"] = heat = friction * speed
            signals["drag_loss"] = no_load * speed
            signals["damping_loss"] = damping = damper * rate * spring.oil_share
            signals["coupling_loss"] += damper * rate - damping
            if clutch:
                signals["clutch_slip"] = closing - rate
                signals["clutch_loss"] = torque * (closing - rate)
            if adjuster:
                signals["adjuster_torque"] = on_worm = adjuster.worm_torque(torque, worm_speed)
                signals["adjuster_power"] = on_worm * worm_speed
                signals["adjuster_loss"] = on_worm * worm_speed - torque * adjusting
                heat = heat + signals["adjuster_loss"]
            # The thermal network adds the viscous drag, at its own oil temperature.
            signals["gearbox_heat"] += (
                heat + damping + drag.torque_at(speed, direction, 0.0) * speed
            )
            signals["speed_squared"] = speed * speed

        return act

"""A slip clutch between the gearbox's output shaft and the load."""

from dataclasses import dataclass

from twin.physics.elementwise import Value, clip, where


@dataclass(frozen=True)
class SlipClutch:
    torque: float  # Nm at which it slips

    def limit(
        self, spring: Value, damper: Value, rate: Value, damping: float
    ) -> tuple[Value, Value]:
        """The damper's torque, and the rate at which the shaft twists. The rest of `rate` is slip.

        Below its torque it does not creep. At that torque, the damper carries what the spring does
        not.
        """
        total = spring + damper
        limited = clip(total, -self.torque, self.torque)
        slips = limited != total
        damper = where(slips, limited - spring, damper)
        return damper, where(slips, damper / damping, rate)

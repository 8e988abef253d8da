"""A second input that turns a planetary set's ring through a self-locking worm."""

from dataclasses import dataclass

from twin.physics.elementwise import Value


@dataclass(frozen=True)
class Adjuster:
    ratio: float  # output turns for one turn of the worm
    efficiency: float

    def worm_torque(self, output_torque: Value, worm_speed: float) -> Value:
        """Nm that turns the worm, with the same friction whichever side drives."""
        carried = output_torque * self.ratio
        friction = abs(carried) * (1 / self.efficiency - 1)
        return carried + (friction if worm_speed > 0 else -friction)

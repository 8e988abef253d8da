"""The gear mesh: a ratio, and a friction torque in proportion to the torque it carries."""

from dataclasses import dataclass

from twin.physics.elementwise import Value, maximum, where
from twin.physics.profile import Profile


@dataclass(frozen=True)
class Mesh:
    """Friction acts on the input shaft, against its motion.

    With the input driving it is (1/η − 1) of the torque carried, referred to the input; with the
    load driving it is (1 − η_back). η_back defaults to 2 − 1/η, which makes the two the same.
    """

    ratio: float  # input speed / output speed
    efficiency: Profile  # by input speed, in place of time
    static_efficiency: float  # at breakaway
    backdrive_efficiency: float | None = None  # below 0 it is self-locking
    run_in_loss: float = 0.0  # the fraction of its efficiency that a new unit lacks
    run_in_time: float = 0.0  # s of running until that is gone

    def newness(self, running_time: Value) -> Value:
        """1 when new, falling to 0 when run in. With no run-in it is 0, even for an array."""
        return maximum(1 - running_time / self.run_in_time, 0.0) if self.run_in_time else 0.0

    def friction_torque(
        self, carried: Value, speed: Value, direction: Value, newness: Value = 0.0
    ) -> Value:
        """Nm on the input shaft, signed as the motion. `carried` is output torque over ratio."""
        share = self.sliding_friction(speed, carried * direction > 0, newness)
        return direction * share * abs(carried)

    def sliding_friction(self, speed: Value, input_drives: Value, newness: Value = 0.0) -> Value:
        """Friction torque over carried torque, while turning."""
        forward = 1 / (self.efficiency.at(abs(speed)) * (1 - self.run_in_loss * newness)) - 1
        if self.backdrive_efficiency is None:
            return forward
        return where(input_drives, forward, 1 - self.backdrive_efficiency)

    def static_friction(self, input_drives: Value, newness: Value = 0.0) -> Value:
        """The same at breakaway. It is never below the sliding one, or the mesh would chatter."""
        static = 1 / (self.static_efficiency * (1 - self.run_in_loss * newness)) - 1
        excess = maximum(static - self.sliding_friction(0.0, True, newness), 0.0)
        return self.sliding_friction(0.0, input_drives, newness) + excess

"""A motor's winding in a frame that its own fan cools."""

from dataclasses import dataclass

from twin.physics.elementwise import Value, minimum
from twin.physics.motor import resistance_ratio
from twin.physics.thermal import Source, Surface

_TURBULENT = 0.8  # forced convection goes with this power of the air's speed

MOTOR_SOURCES = (Source("winding_loss", "winding", resistance_ratio), Source("frame_loss", "frame"))


@dataclass(frozen=True)
class FanCooled(Surface):
    def airflow(self, speed: Value) -> Value:
        forced = minimum(abs(speed) / self.reference_speed, 1.0) ** _TURBULENT
        return self.rest_share + (1 - self.rest_share) * forced

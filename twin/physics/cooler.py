"""An oil cooler behind a thermostat."""

from dataclasses import dataclass

from twin.physics.elementwise import Value, clip


@dataclass(frozen=True)
class Cooler:
    """A valve that opens in proportion across `band`, into an exchanger."""

    heat_transfer: float  # W/K from the oil to the coolant, fully open
    opens_at: float  # °C
    band: float  # K from shut to fully open
    coolant: float | None = None  # °C; None for ambient air
    node: str = "oil"
    input: str | None = None  # the share of the time that it is in use; None for always

    def heat(self, oil: Value, ambient: Value) -> Value:
        """W taken from the oil."""
        opening = clip((oil - self.opens_at) / self.band, 0.0, 1.0)
        coolant = ambient if self.coolant is None else self.coolant
        return opening * self.heat_transfer * (oil - coolant)

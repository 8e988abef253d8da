"""Gear oil: its viscosity by temperature, and the drag that follows from it."""

import math
from dataclasses import dataclass
from functools import cached_property

from twin.physics.elementwise import Value, clip, exp, sign

KELVIN = 273.15
# ν(100 °C) = a·VG^b in mm²/s, for viscosity indices near 95, 155 and 220.
_HOT_VISCOSITY = {"mineral": (0.528, 0.662), "pao": (0.475, 0.742), "pag": (0.290, 0.895)}
_COLDEST, _HOTTEST = -40.0, 200.0  # °C; beyond these the oil is solid, or spoilt


@dataclass(frozen=True)
class Oil:
    type: str  # mineral, pao or pag
    grade: float  # ISO VG: mm²/s at 40 °C

    @cached_property
    def _walther(self) -> tuple[float, float]:
        factor, exponent = _HOT_VISCOSITY[self.type]
        warm = math.log(math.log(self.grade + 0.7))
        hot = math.log(math.log(factor * self.grade**exponent + 0.7))
        slope = (warm - hot) / math.log((100 + KELVIN) / (40 + KELVIN))
        return math.exp(warm) * (40 + KELVIN) ** slope, slope

    def viscosity(self, temperature: Value) -> Value:
        """mm²/s by Walther's law (ASTM D341): ln ln(ν + 0.7) is linear in ln T."""
        factor, slope = self._walther
        power = factor * (clip(temperature, _COLDEST, _HOTTEST) + KELVIN) ** -slope
        return exp(power) - 0.7


@dataclass(frozen=True)
class Drag:
    """No-load torque on the input shaft: a constant part, and one in proportion to speed."""

    torque: float = 0.0  # Nm
    viscous: float = 0.0  # Nm s/rad, at `reference_viscosity`
    oil: Oil | None = None  # None: the same at any temperature
    reference_viscosity: float = 1.0  # mm²/s
    viscosity_exponent: float = 0.5

    def viscous_at(self, temperature: Value) -> Value:
        """Nm s/rad at an oil temperature. With no `oil` it is one float, even for an array."""
        if self.oil is None:
            return self.viscous
        relative = self.oil.viscosity(temperature) / self.reference_viscosity
        return self.viscous * relative**self.viscosity_exponent

    def torque_at(self, speed: Value, direction: Value, viscous: Value) -> Value:
        """Nm, signed as the motion. `viscous` is what `viscous_at` gives."""
        return direction * self.torque + viscous * speed

    def power(self, speed: Value, temperature: Value) -> Value:
        """W at an oil temperature."""
        return self.torque_at(speed, sign(speed), self.viscous_at(temperature)) * speed

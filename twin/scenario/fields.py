"""The building blocks of a scenario's tables."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, StringConstraints
from pydantic_core import CoreSchema, core_schema

from twin.errors import InputError
from twin.units import from_si, parse_quantity, show
from twin.units.numerals import quoted


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)


@dataclass(frozen=True)
class Quantity:
    """Marks a field that is typed with a unit and held in SI. The range is in `unit`."""

    unit: str
    low: float
    high: float

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def parse(self, typed: object) -> float:
        value = parse_quantity(typed, self.unit)
        shown = from_si(value, self.unit)
        at_an_end = any(math.isclose(shown, end) for end in (self.low, self.high))
        if not (self.low <= shown <= self.high or at_an_end):
            low, high = (show(end, "") for end in (self.low, self.high))
            hint = ""
            if not self.unit and self.high == 1 < value <= 100:
                hint = f"; did you mean '{value:g} %'?"
            bounds = f"{low} to {high} {self.unit}".rstrip()
            raise InputError(f"{quoted(typed)} is outside the possible range, {bounds}{hint}")
        return value


Text = Annotated[str, StringConstraints(max_length=500)]
Torque = Annotated[float, Quantity("Nm", -1e9, 1e9)]
Friction = Annotated[float, Quantity("Nm", 0, 1e9)]
RatedTorque = Annotated[float, Quantity("Nm", 1e-3, 1e9)]
Speed = Annotated[float, Quantity("rpm", -1e5, 1e5)]
RatedSpeed = Annotated[float, Quantity("rpm", 1e-4, 1e5)]
Inertia = Annotated[float, Quantity("kg m^2", 0, 1e12)]
Damping = Annotated[float, Quantity("Nm s/rad", 0, 1e12)]
Stiffness = Annotated[float, Quantity("Nm/rad", 1e-2, 1e13)]
Power = Annotated[float, Quantity("kW", 1e-3, 1e5)]
Efficiency = Annotated[float, Quantity("", 0.01, 1)]
Temperature = Annotated[float, Quantity("degC", -60, 250)]
Mass = Annotated[float, Quantity("kg", 1e-2, 1e8)]
Length = Annotated[float, Quantity("mm", 1, 1e5)]
Force = Annotated[float, Quantity("N", 0, 1e9)]
Delay = Annotated[float, Quantity("s", 0, 1e5)]
Life = Annotated[float, Quantity("h", 1e-6, 1e9)]
Conductance = Annotated[float, Quantity("W/K", 1e-3, 1e7)]
Factor = Annotated[float, Quantity("", 1e-6, 1e6)]

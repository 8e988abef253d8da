"""[service] and [shaft_loads]: inputs of the makers' rules that the simulation cannot supply."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from twin.catalogue.rules import LoadClass, PrimeMover
from twin.errors import InputError
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section


class ServiceSection(Section):
    load_class: LoadClass | None = None
    prime_mover: PrimeMover = "electric"
    factors: dict[str, fields.Factor] = Field(default_factory=dict)


class ShaftSection(Section):
    radial: fields.Force | None = None
    axial: fields.Force | None = None
    distance: Annotated[float, Quantity("mm", 0, 5000)] | None = None
    element: Literal["sprocket", "gear", "pulley"] | None = None
    diameter: fields.Length | None = None
    factor: Annotated[float, Quantity("", 1, 5)] | None = None
    radial_limit: Annotated[float, Quantity("N", 1, 1e9)] | None = None
    axial_limit: Annotated[float, Quantity("N", 1, 1e9)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.element is None) != (self.diameter is None) or (self.factor and not self.element):
            raise InputError("an element needs its pitch diameter: give both element and diameter")
        return self


class ShaftLoadsSection(Section):
    input: ShaftSection | None = None
    output: ShaftSection | None = None

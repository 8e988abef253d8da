"""A whole scenario's keys, and the messages for those that are wrong."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from twin.files.schema import Location, nearest_key, nested, section_at, validated
from twin.scenario import fields
from twin.scenario.brake import BrakeSection
from twin.scenario.clutches import BackstopSection, ClutchSection
from twin.scenario.duty import DutySection
from twin.scenario.environment import EnvironmentSection
from twin.scenario.fields import Quantity, Section
from twin.scenario.gearbox.section import CoolerSection, GearboxSection
from twin.scenario.load import LoadSection
from twin.scenario.motor import MotorSection
from twin.scenario.plant import PlantSection, ProtectionSection
from twin.scenario.service import ServiceSection, ShaftLoadsSection
from twin.scenario.shaft_line import CouplingSection, ShaftLineSection
from twin.scenario.supply import SupplySection


class Settings(Section):
    format: Literal[1] = 1
    name: fields.Text | None = None
    description: Annotated[str, Field(max_length=5000)] = ""
    catalogues: Annotated[list[str], Field(max_length=50)] = Field(default_factory=list)
    motor: MotorSection | None = None
    supply: SupplySection | None = None
    brake: BrakeSection | None = None
    gearbox: GearboxSection | None = None
    cooler: CoolerSection | None = None
    shaft_line: ShaftLineSection = Field(default_factory=ShaftLineSection)
    coupling: CouplingSection | None = None
    clutch: ClutchSection | None = None
    backstop: BackstopSection | None = None
    load: LoadSection = Field(default_factory=LoadSection)
    shaft_loads: ShaftLoadsSection = Field(default_factory=ShaftLoadsSection)
    service: ServiceSection = Field(default_factory=ServiceSection)
    environment: EnvironmentSection = Field(default_factory=EnvironmentSection)
    duty: DutySection | None = None
    plant: PlantSection | None = None
    protection: ProtectionSection | None = None
    # Each of these is checked by the command that reads it.
    variants: dict[str, dict[str, Any]] = Field(default_factory=dict)
    sweep: dict[str, Any] = Field(default_factory=dict)
    log: dict[str, Any] = Field(default_factory=dict)


def validate(data: Mapping[str, Any]) -> Settings:
    """Each fault that it raises begins with its key."""
    return validated(Settings, data, lambda path: f"unknown key; {_nearest_key(path)}")


def quantity_at(path: Location) -> Quantity | None:
    """The unit and range of a key, if it is a quantity."""
    section = section_at(Settings, path[:-1])
    field = section.model_fields.get(str(path[-1])) if section else None
    if field is None:
        return None
    return next(
        filter(None, (nested(part, Quantity) for part in (field.annotation, *field.metadata))),
        None,
    )


def _nearest_key(path: Location) -> str:
    name, hint = str(path[-1]), nearest_key(Settings, path)
    if hint.startswith("choose"):
        homes = [f"[{table}]" for table in Settings.model_fields if _has(table, name)]
        if name == "extends" or name in Settings.model_fields:
            return "it belongs at the top of the file, before any table"
        if homes:
            return f"it belongs in {' or '.join(homes)}"
    return hint


def _has(table: str, name: str) -> bool:
    section = section_at(Settings, [table])
    return section is not None and name in section.model_fields

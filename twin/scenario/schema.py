"""A whole scenario's keys, and the messages for those that are wrong."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, ValidationError
from pydantic_core import ErrorDetails

from twin.errors import InputError, suggest
from twin.scenario import fields
from twin.scenario.brake import BrakeSection
from twin.scenario.couplings import BackstopSection, ClutchSection, CouplingSection
from twin.scenario.duty import DutySection
from twin.scenario.environment import EnvironmentSection
from twin.scenario.fields import Quantity, Section
from twin.scenario.gearbox.section import CoolerSection, GearboxSection
from twin.scenario.load import LoadSection
from twin.scenario.motor import MotorSection
from twin.scenario.plant import PlantSection, ProtectionSection
from twin.scenario.service import ServiceSection, ShaftLoadsSection
from twin.scenario.supply import SupplySection
from twin.units.numerals import quoted

MOST_FAULTS = 40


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
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)
    faults = list(
        dict.fromkeys(fault for detail in details[:MOST_FAULTS] for fault in _faults(detail))
    )
    if len(details) > MOST_FAULTS:
        faults.append(f"and {len(details) - MOST_FAULTS} more faults")
    raise InputError(*faults)


def key_text(path: Sequence[str | int]) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in path)
    return "".join(parts).removeprefix(".")


def _faults(detail: ErrorDetails) -> list[str]:
    path, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        return [f"{key_text(path)}: unknown key; {_nearest_key(path)}"]
    while len(path) > 1 and path[-1] in ("int", "constrained-str"):  # the branches of a union
        path = path[:-1]
    key, typed = key_text(path), detail["input"]
    if isinstance(context.get("error"), InputError):
        return list(context["error"].at(key).faults)
    if key == "format":
        return [f"format: this release reads format 1, not {quoted(typed)}"]
    if kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return [f"{key}: {quoted(typed)} is not a choice; {suggest(str(typed), choices)}"]
    if kind == "too_long":
        return [f"{key}: it may have at most {context['max_length']:,} entries"]
    return [f"{key}: {_PLAIN_WORDS.get(kind) or detail['msg'].replace('Input should', 'it must')}"]


_PLAIN_WORDS = {
    "model_type": "expected a table of keys",
    "dict_type": "expected a table of keys",
    "list_type": "expected a list in square brackets",
    "string_type": "expected text in quotes",
    "bool_type": "expected true or false, without quotes",
    "int_type": "expected a whole number, without quotes",
    "too_short": "it cannot be empty",
    "missing": "this key is missing",
}


def _nested(annotation: Any, wanted: type) -> Any:
    """The first subclass or instance of `wanted` within a type annotation."""
    if isinstance(annotation, wanted) or (
        isinstance(annotation, type) and issubclass(annotation, wanted)
    ):
        return annotation
    return next(filter(None, (_nested(inner, wanted) for inner in get_args(annotation))), None)


def _section_at(path: Sequence[str | int]) -> type[Section] | None:
    section: type[Section] | None = Settings
    for part in path:
        if section and isinstance(part, str):
            field = section.model_fields.get(part)
            section = _nested(field.annotation, Section) if field else None
    return section


def quantity_at(path: Sequence[str | int]) -> Quantity | None:
    """The unit and range of a key, if it is a quantity."""
    section = _section_at(path[:-1])
    field = section.model_fields.get(str(path[-1])) if section else None
    if field is None:
        return None
    return next(
        filter(None, (_nested(part, Quantity) for part in (field.annotation, *field.metadata))),
        None,
    )


def _nearest_key(path: Sequence[str | int]) -> str:
    name, section = str(path[-1]), _section_at(path[:-1]) or Settings
    hint = suggest(name, section.model_fields)
    if hint.startswith("choose"):
        homes = [
            f"[{table}]" for table in Settings.model_fields if _has(_section_at([table]), name)
        ]
        if name == "extends" or name in Settings.model_fields:
            return "it belongs at the top of the file, before any table"
        if homes:
            return f"it belongs in {' or '.join(homes)}"
    return hint


def _has(section: type[Section] | None, name: str) -> bool:
    return section is not None and name in section.model_fields

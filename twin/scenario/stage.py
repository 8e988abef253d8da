"""[load.stage]: a belt or a chain between the gearbox and the machine."""

from typing import Annotated, Literal

from pydantic import Field

from twin.errors import InputError
from twin.physics.machines.stage import OuterStage
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Ledger, assumed

Teeth = Annotated[int, Field(ge=4, le=2000)]

_EFFICIENCIES = {
    "chain": (0.96, 0.93, 0.98),
    "v-belt": (0.94, 0.90, 0.97),
    "flat-belt": (0.97, 0.95, 0.98),
    "toothed-belt": (0.97, 0.96, 0.98),
}


class StageSection(Section):
    type: Literal["chain", "v-belt", "flat-belt", "toothed-belt"]
    ratio: Annotated[float, Quantity("", 0.01, 100)] | None = None
    driving_teeth: Teeth | None = None
    driven_teeth: Teeth | None = None
    driving_diameter: fields.Length | None = None
    driven_diameter: fields.Length | None = None
    efficiency: Annotated[float, Quantity("", 0.5, 1)] | None = None


def build_stage(section: StageSection, ledger: Ledger) -> OuterStage:
    usual, low, high = _EFFICIENCIES[section.type]
    typical = assumed(usual, f"usual for a {section.type}", low, high)
    efficiency = ledger.pick("load.stage.efficiency", "", section.efficiency, typical)
    return OuterStage(_ratio(section, ledger), efficiency)


def _ratio(section: StageSection, ledger: Ledger) -> float:
    if (section.driving_teeth or section.driven_teeth) and section.type in ("v-belt", "flat-belt"):
        raise InputError(f"load.stage: a {section.type} has no teeth; give diameters or a ratio")
    pairs = {
        size: (getattr(section, f"driving_{size}"), getattr(section, f"driven_{size}"))
        for size in ("teeth", "diameter")
    }
    whole = [size for size, pair in pairs.items() if all(pair)]
    stray = any(driven and not driving for driving, driven in pairs.values())
    if stray or len(whole) + (section.ratio is not None) != 1:
        raise InputError(
            "load.stage: give its ratio in one way: as ratio, as driving_teeth and driven_teeth, "
            "or as driving_diameter and driven_diameter"
        )
    for size, unit in (("teeth", ""), ("diameter", "mm")):
        for side, value in zip(("driving", "driven"), pairs[size], strict=True):
            ledger.optional(f"load.stage.{side}_{size}", unit, value)
    if section.ratio:
        return ledger.pick("load.stage.ratio", "", section.ratio)
    driving, driven = pairs[whole[0]]
    return ledger.derive("load.stage.ratio", "", driven / driving, f"driven / driving {whole[0]}")

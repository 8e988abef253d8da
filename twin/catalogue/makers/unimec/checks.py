"""Audit checks that apply only to UNIMEC's tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from twin.catalogue.entry import Entry, Finding
from twin.catalogue.makers.unimec.unit import overstates_torque, table_efficiency
from twin.units import RPM

_POWER_ROUNDING = 60.0  # W: powers are printed to 0.1 kW, and not always rounded to the nearest
_POWER_TOLERANCE = 0.02
_SHAFT_INERTIA_TOLERANCE = 0.1


def audit(entries: Sequence[Entry]) -> list[Finding]:
    checks = (_power_against_torque, _efficiency_against_range)
    findings = [finding for entry in entries for check in checks for finding in check(entry)]
    return [*findings, *_solid_shaft_inertia(entries), *_oil_by_size(entries)]


def _power_against_torque(entry: Entry) -> Iterator[Finding]:
    """Each table is calculated with a single efficiency."""
    efficiency = table_efficiency(entry)
    for row in entry.by_speed:
        needed = row["rated_torque"] * row["input_speed"] / entry.ratio / efficiency
        if abs(row["input_power"] - needed) > _POWER_ROUNDING + _POWER_TOLERANCE * needed:
            message = (
                f"at {row['input_speed'] / RPM:.0f} rpm, {row['rated_torque']:.4g} Nm needs"
                f" {needed / 1000:.3g} kW at the table's efficiency of {efficiency:.2f},"
                f" not {row['input_power'] / 1000:.3g} kW"
            )
            yield entry.finding("input_power", message, "rated_torque")


def _efficiency_against_range(entry: Entry) -> Iterator[Finding]:
    if overstates_torque(entry):
        message = (
            f"the table implies an efficiency of {table_efficiency(entry):.2f}; the printed range"
            f" ends at {entry.lookup('running_efficiency_high'):.2f}"
        )
        yield entry.finding("rated_torque", message)


def _solid_shaft_inertia(entries: Sequence[Entry]) -> Iterator[Finding]:
    """RS/F is RC/F with a solid input shaft, which adds the same inertia at every ratio."""
    inertia = {(entry.unit, entry.ratio): entry.lookup("inertia") for entry in entries}
    added: dict[str, dict[float, float]] = defaultdict(dict)
    for (unit, ratio), solid in inertia.items():
        hollow = inertia.get((unit.replace("RS/F", "RC/F"), ratio))
        if unit.startswith("RS/F") and solid and hollow:
            added[unit][ratio] = solid - hollow
    for unit, by_ratio in added.items():
        usual = median(by_ratio.values())
        for ratio, extra in by_ratio.items():
            if abs(extra - usual) > _SHAFT_INERTIA_TOLERANCE * abs(usual):
                message = f"exceeds RC/F by {extra:.2g} kg m², against {usual:.2g} at other ratios"
                yield Finding("ratings.csv", unit, ratio, "inertia", message)


def _oil_by_size(entries: Sequence[Entry]) -> Iterator[Finding]:
    """A larger housing of the same model holds more oil."""
    families: dict[tuple[str, str], dict[float, Entry]] = defaultdict(dict)
    for entry in entries:
        families[entry.lookup("model"), entry.lookup("build")][entry.lookup("size")] = entry
    for sizes in families.values():
        for smaller, larger in pairwise(sizes[size] for size in sorted(sizes)):
            if smaller.lookup("oil_volume") >= larger.lookup("oil_volume"):
                message = f"holds no less oil than {larger.unit}"
                yield Finding("units.csv", smaller.unit, None, "oil_volume", message)

"""Finds cells in a user's catalogue that contradict each other, or that need another cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from twin.catalogue.columns import OPERATING_POINT
from twin.catalogue.common import efficiency_points, implied_efficiency
from twin.catalogue.entry import Entry, Row, fold, names_in

# Neither rounding nor a power column that ignores losses can explain a higher value.
_IMPOSSIBLE_EFFICIENCY = 1.1


def entry_faults(entry: Entry, places: Sequence[str]) -> list[str]:
    """The faults of one entry. `places` gives the file and line of each of its rows."""
    has_no_rule = "rule" not in entry.settings
    faults = []
    points: dict[tuple[float | None, ...], str] = {}
    for printed, place in zip(entry.rows, places, strict=True):
        row = {**entry.assumed, **printed}
        found = [*_range_faults(printed), *_range_faults(entry.assumed)]
        if "kind" not in row:
            found.append("needs a kind, such as helical, planetary or worm")
        if has_no_rule:
            found += _rating_faults(row, entry)
            point = tuple(map(row.get, OPERATING_POINT))
            if point in points:
                found.append(f"repeats the operating point of {points[point].rpartition(': ')[2]}")
            points.setdefault(point, place)
        faults += [f"{place}: {entry.label} {fault}" for fault in found]
    if has_no_rule and not faults:
        faults += [f"{places[0]}: {entry.label} {fault}" for fault in _curve_faults(entry)]
    return faults


def folder_faults(folder: Path, entries: Sequence[Entry]) -> list[str]:
    if not entries:
        return [f"{folder}: its tables list no unit"]
    owners: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        for name in {name for row in entry.rows for name in names_in(row)}:
            owners[fold(name)].add(entry.unit)
    faults = [
        f"{folder}: {' and '.join(sorted(units))} share a name or alias"
        for units in owners.values()
        if len(units) > 1
    ]
    with_ratio = {entry.unit for entry in entries if entry.has_ratio}
    with_exact = {
        (entry.unit, entry.nominal_ratio) for entry in entries if "ratio" in entry.rows[0]
    }
    for entry in entries:
        if not entry.has_ratio and entry.unit in with_ratio:
            faults.append(f"{folder}: {entry.unit} has a ratio on some rows, but not on all")
        elif "ratio" not in entry.rows[0] and (entry.unit, entry.ratio) in with_exact:
            faults.append(
                f"{folder}: {entry.label} has an exact ratio on some rows, but not on all"
            )
    return faults


def _range_faults(row: Row) -> Iterator[str]:
    ranged = {key.rpartition("_")[0] for key in row if key.endswith(("_low", "_high"))}
    for name in sorted(ranged):
        values = [row[key] for key in (f"{name}_low", name, f"{name}_high") if key in row]
        if len(values) == 1:
            yield f"has one end of a range, but no {name} and no other end"
        elif values != sorted(values):
            yield f"needs {name}_low ≤ {name} ≤ {name}_high"


def _rating_faults(row: Row, entry: Entry) -> Iterator[str]:
    if "rated_torque" in row and not row.keys() & {"input_speed", "speed_hours"}:
        yield "needs the input_speed, or the speed_hours, at which its rated_torque applies"
    if "input_power" in row and "input_speed" not in row:
        yield "needs the input_speed at which its input_power applies"
    if "speed_hours" in row and "rated_life" in row:
        yield "gives its life twice; keep speed_hours or rated_life"
    if 0 < len(row.keys() & {"length", "width", "height"}) < 3:
        yield "needs all of length, width and height, or none"
    if "thermal_power" in row:
        if not row.keys() & {"thermal_speed", "input_speed"}:
            yield "needs the thermal_speed at which its thermal_power applies"
        if "thermal_ambient" not in row:
            yield "needs the thermal_ambient at which its thermal_power applies"
        elif row["thermal_ambient"] >= row.get("thermal_temperature", row.get("oil_limit", 90)):
            yield "needs a thermal_temperature above its thermal_ambient"
    if (implied := implied_efficiency(row, entry.ratio) or 0) > _IMPOSSIBLE_EFFICIENCY:
        yield (
            f"has an output power of {implied:.3g} times its input power;"
            " check rated_torque, input_power, ratio and their units"
        )


def _curve_faults(entry: Entry) -> Iterator[str]:
    if not efficiency_points(entry):
        yield (
            "needs an efficiency (under [assumed] if none is printed) with an input_speed and a"
            " rated_torque or power; or a rated_torque and an input_power that show its losses"
        )
    speeds = [row.get("input_speed") for row in entry.rows if "rated_torque" in row]
    if 1 < len(set(speeds)) < len(speeds):
        yield "is rated at several speeds and several lives; keep one speed or one life"

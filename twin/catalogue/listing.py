"""A catalogue's figures in engineering units, as plain data for listing and export."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from twin.catalogue.columns import GEARBOX_COLUMNS, TABLES, Columns, unit_of
from twin.catalogue.entry import Entry, Row, by_unit, fold, names_in
from twin.catalogue.folders import all_folders
from twin.catalogue.reader import read_entries
from twin.catalogue.settings import read_settings
from twin.catalogue.sheets import optional_rows, read_sheet, table_path
from twin.errors import InputError, suggest
from twin.units import from_si


def contents(folders: Sequence[Path] = (), containing: str = "") -> dict[str, list[dict[str, Any]]]:
    """The gearboxes, motors and brakes whose maker, name or alias contains the text."""
    items: dict[str, list[dict[str, Any]]] = {"units": [], "motors": [], "brakes": []}
    for folder in all_folders(folders):
        maker = read_settings(folder).content["name"]
        items["units"] += map(_overview, by_unit(read_entries(folder)).values())
        for table in ("motors", "brakes"):
            for row in optional_rows(folder, table):
                items[table].append({"maker": maker, **_keyed_with_units(row, TABLES[table])})

    def names(item: Mapping[str, Any]) -> list[str]:
        return [item["maker"], item["name"], *item.get("aliases", ())]

    found = {
        table: [item for item in each if any(fold(containing) in fold(n) for n in names(item))]
        for table, each in items.items()
    }
    if not any(found.values()):
        known = (name for each in items.values() for item in each for name in names(item))
        raise InputError(f"no name contains '{containing[:80]}'; {suggest(containing, known)}")
    return found


def ratings(entries: Sequence[Entry]) -> dict[str, Any]:
    """One unit's rows, with the unit of measure of each column."""
    first = entries[0]
    units: dict[str, str] = {}
    for table in ("units", "ratings"):
        if table_path(first.folder, table):
            units |= {k: v or "" for k, v in read_sheet(first.folder, table).units.items()}
    units |= {k: unit_of(v) for k, v in GEARBOX_COLUMNS.items()}
    del units["unit"]
    # Defaults that only a rule reads are left out, because no heading gives their unit.
    rows = [
        {name: _shown(value, units[name]) for name, value in row.items() if name in units}
        for entry in entries
        for row in entry.rows
    ]
    columns = {name: units[name] for row in rows for name in row}
    return {"maker": first.maker, "unit": first.unit, "columns": columns, "ratings": rows}


def _overview(entries: Sequence[Entry]) -> dict[str, Any]:
    first = entries[0]

    def span(column: str, unit: str) -> list[float] | None:
        values = [row[column] for entry in entries for row in entry.rows if column in row]
        return [_shown(min(values), unit), _shown(max(values), unit)] if values else None

    return {
        "maker": first.maker,
        "name": first.unit,
        "aliases": names_in(first.rows[0])[1:],
        "kind": first.lookup("kind"),
        "ratios": sorted(entry.ratio for entry in entries if entry.has_ratio),
        "rated_torque_Nm": span("rated_torque", "Nm"),
        "thermal_power_kW": span("thermal_power", "kW"),
    }


def _keyed_with_units(row: Row, columns: Columns) -> dict[str, Any]:
    """The common columns, keyed as in `power_kW`."""
    keyed = {}
    for name, column in columns.items():
        unit = unit_of(column)
        suffix = "_" + unit.replace(" ", "").replace("^", "") if unit else ""
        keyed[name + suffix] = _shown(row.get(name), unit)
    return keyed


def _shown(value: Any, unit: str) -> Any:
    """Converts from SI and rounds, so that a figure appears as the maker printed it."""
    return float(f"{from_si(value, unit):.12g}") if isinstance(value, float) else value

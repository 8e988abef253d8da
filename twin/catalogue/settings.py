"""A catalogue's maker.toml."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from twin.catalogue.columns import GEARBOX_COLUMNS, Text
from twin.catalogue.entry import Row
from twin.catalogue.folders import is_shipped, rule_names
from twin.errors import InputError, suggest
from twin.files.text import read_toml
from twin.units import parse_quantity
from twin.units.numerals import LEADING_NUMBER

FORMAT = 1
_KEYS = ("format", "name", "rule", "defaults", "assumed")
# These say what the maker prints, so an estimate of them would pass for a rating.
_NEVER_ASSUMED = (
    "unit",
    "aliases",
    "note",
    "ratio",
    "nominal_ratio",
    "rated_torque",
    "input_power",
    "thermal_power",
)


@dataclass(frozen=True)
class Settings:
    """maker.toml as written, its two tables of figures in SI, and what is wrong with it."""

    path: Path
    content: Mapping[str, Any]
    defaults: Row
    assumed: Row
    faults: tuple[str, ...]


def load_settings(folder: Path) -> Settings:
    return _load_once(folder) if is_shipped(folder) else _load(folder)


def _load(folder: Path) -> Settings:
    path = folder / "maker.toml"
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; a catalogue is a folder with a maker.toml")
    content = read_toml(path)
    if content.get("format") != FORMAT or content["format"] is True:
        found = f", not {content['format']!r}" if "format" in content else ""
        raise InputError(f"{path}: needs format = {FORMAT}, which this version reads{found}")
    faults = []
    if not (isinstance(content.get("name"), str) and content["name"].strip()):
        faults.append('needs the maker\'s name, as in name = "Acme"')
    if "rule" not in content:
        faults += _unknown(content, _KEYS)
    elif not is_shipped(folder) and content["rule"] not in rule_names():
        rule = str(content["rule"])[:40]
        faults.append(f"rule: there is no rule '{rule}'; {suggest(rule, rule_names())}")
    defaults = _figures(content, "defaults", ("unit", "aliases"), faults)
    assumed = _figures(content, "assumed", () if "rule" in content else _NEVER_ASSUMED, faults)
    return Settings(path, content, defaults, assumed, InputError(*faults).at(path).faults)


_load_once = cache(_load)


def _unknown(keys: Collection[str], known: Collection[str]) -> list[str]:
    return [f"unknown key '{key[:60]}'; {suggest(key, known)}" for key in keys if key not in known]


def _figures(
    content: Mapping[str, Any], section: str, barred: Collection[str], faults: list[str]
) -> Row:
    table = content.get(section, {})
    if not isinstance(table, dict):
        faults.append(f"{section} must be a table, written [{section}]")
        return {}
    figures = {}
    for key, typed in table.items():
        try:
            if key in barred:
                raise InputError(f"cannot stand in [{section}]; give it in a table's column")
            figures[key] = _figure(key, typed)
        except InputError as error:
            faults += error.at(f"{section}.{key}").faults
    return figures


def _figure(key: str, typed: Any) -> Any:
    column = GEARBOX_COLUMNS.get(key)
    if column is None:
        return _own_figure(typed)
    value: Any
    if isinstance(column, Text):
        if not isinstance(typed, str):
            raise InputError("must be text in quotes")
        value = column.tidy(typed)
    else:
        value = parse_quantity(typed, column.unit)
    if fault := column.fault(value):
        raise InputError(fault)
    return value


def _own_figure(typed: Any) -> Any:
    """A key that only the maker's rule knows: in SI if it is a quantity, else as written."""
    if isinstance(typed, str) and (number := LEADING_NUMBER.match(typed)):
        return parse_quantity(typed, typed[number.end() :].strip())
    return typed

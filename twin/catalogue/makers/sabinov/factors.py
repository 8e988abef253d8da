"""Sabinov's factors k1 to k5. For some illegible cells, only a range is known."""

import math
from dataclasses import dataclass

from twin.catalogue.derating import Cell, Derating
from twin.catalogue.entry import Entry
from twin.catalogue.factors import Factor, band, banded, factor
from twin.catalogue.makers.sabinov.unit import position
from twin.catalogue.rules import Service
from twin.units import HOUR

FACTORS = ("k1", "k2", "k3", "k4", "k5")

# A printed value, or the range of an illegible value, or None outside the table.
TableValue = float | list[float] | None


@dataclass(frozen=True)
class BoundedFactor(Factor):
    """An illegible cell. `value` is the upper end of its range."""

    least: float


def service_factors(entry: Entry, service: Service) -> list[Factor]:
    cells = (
        _load(entry, service),
        _life(entry, service.running_time / HOUR),
        _starts(entry, service.starts_per_hour),
        _position(entry, service),
        _ambient(entry, service.ambient),
    )
    return [_factor(symbol, service, *cell) for symbol, cell in zip(FACTORS, cells, strict=True)]


def _factor(symbol: str, service: Service, cell: TableValue, source: str) -> Factor:
    if not isinstance(cell, list):
        return factor(symbol, service.factors, cell, source)
    if symbol in service.factors:
        return factor(symbol, service.factors, None, source)
    least, most = cell
    source += f"; the cell is illegible, but lies between {least:g} and {most:g}"
    return BoundedFactor(symbol, most, source, least)


def _load(entry: Entry, service: Service) -> tuple[TableValue, str]:
    load_class = entry.settings["k1_class"][service.load_class]
    cell = entry.settings["k1"][service.prime_mover][load_class]
    source = f"{service.prime_mover} drive, {service.load_class} load as class {load_class}"
    if service.prime_mover.endswith("cylinder"):
        source += ", in a row whose columns are inferred"
    return cell, source + ("" if service.load_class == "uniform" else "; the top of its range")


def _life(entry: Entry, hours: float) -> tuple[TableValue, str]:
    table = entry.settings["k2"]
    columns = table["up_to_h"]
    index, beyond = band(hours, columns)
    if beyond:
        source = f"{hours:.0f} h of running; read beyond the table, as the cube root of life"
        return math.cbrt(hours / columns[-1]), source
    return table["factor"][index], f"{hours:.5g} h of running, up to {columns[index]} h"


def _starts(entry: Entry, starts: float) -> tuple[TableValue, str]:
    table = entry.settings["k3"]
    columns = table["up_to_starts_per_hour"]
    reading = banded(starts, columns, table["factor"])
    if reading.beyond:
        return None, f"{starts:.4g} starts an hour; the table ends at {columns[-1]}"
    return reading.value, f"{starts:.4g} starts an hour"


def _position(entry: Entry, service: Service) -> tuple[TableValue, str]:
    at = position(entry, service.installation)
    return entry.settings["k4"][str(at)], f"position {at}"


def _ambient(entry: Entry, ambient: float) -> tuple[TableValue, str]:
    table = entry.settings["k5"][entry.unit.split()[0]]
    coldest, columns = table["from_degC"], table["up_to_degC"]
    index, beyond = band(ambient, columns)
    if beyond or ambient < coldest:
        return None, f"ambient of {ambient:.3g} °C; the table covers {coldest} to {columns[-1]} °C"
    return table["factor"][index], f"ambient of {ambient:.3g} °C, up to {columns[index]} °C"


def _cells(entry: Entry) -> list[Cell]:
    """The inverse of k5, at the top of each legible band."""
    table = entry.settings["k5"][entry.unit.split()[0]]
    printed = zip(table["up_to_degC"], table["factor"], strict=True)
    return [Cell("k5", 1 / k5, ambient) for ambient, k5 in printed if not isinstance(k5, list)]


DERATING = Derating(_cells, ambient_table="k5", divides_rated_power=True)

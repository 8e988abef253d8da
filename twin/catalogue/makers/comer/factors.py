"""Comer's tables of factors."""

from twin.catalogue.derating import Cell, Derating
from twin.catalogue.entry import Entry
from twin.catalogue.factors import Reading, band, interpolate
from twin.catalogue.rules import LoadClass


def service_factor(
    entry: Entry, load_class: LoadClass, starts_per_hour: float, hours_per_day: float
) -> float:
    """fs, for an electric or hydraulic motor."""
    table = entry.settings["fs"]
    row = table[load_class][_fs_band(starts_per_hour, table["starts_per_hour"])]
    return float(row[_fs_band(hours_per_day, table["hours_per_day"])])


def thermal_factor(entry: Entry, ambient: float, duty_fraction: float = 1.0) -> Reading | None:
    """fk, interpolated. None above the highest ambient, where the last value would be unsafe."""
    table = entry.settings["fk"]
    ambients = table["ambient_degC"]
    if band(ambient, ambients)[1]:
        return None
    by_duty = [interpolate(ambient, ambients, row) for row in table["factor"]]
    reading = interpolate(
        100 * duty_fraction, table["duty_percent"], [each.value for each in by_duty]
    )
    return Reading(reading.value, reading.beyond or by_duty[0].beyond)


def feet_factor(entry: Entry) -> float:
    """The factor on Pt for a unit with feet."""
    table = entry.settings["feet"]
    return float(table["factor"]) if entry.lookup("size") <= table["up_to_size"] else 1.0


def _fs_band(x: float, edges: list[float]) -> int:
    if x < edges[0] * (1 - 1e-9):
        return 0
    index, beyond = band(x, edges[1:])
    return 1 + index + beyond


def _cells(entry: Entry) -> list[Cell]:
    table = entry.settings["fk"]
    return [
        Cell("fk", factor, ambient, percent / 100)
        for percent, factors in zip(table["duty_percent"], table["factor"], strict=True)
        for ambient, factor in zip(table["ambient_degC"], factors, strict=True)
    ]


DERATING = Derating(
    _cells,
    ambient_table="fk",
    combined_table=True,
    # At the lowest ratio the gears carry the most power, so heat is most likely to govern.
    studied_ratios=lambda entries: [min(entries, key=lambda entry: entry.ratio)],
    verification_target=0.08,
)

"""STM's thermal power Pto, and the factors that correct it."""

import math
from dataclasses import dataclass

from twin.catalogue.derating import Cell, Derating
from twin.catalogue.entry import Entry, Row
from twin.catalogue.factors import Reading, interpolate
from twin.catalogue.sheets import rows_where
from twin.catalogue.spec import OilType
from twin.errors import InputError
from twin.units import HOUR


@dataclass(frozen=True)
class CalibrationCell:
    """The one cell of Pto that sets the cooling of every ratio of a size."""

    ratio: float | None  # None where one Pto applies to all ratios
    input_speed: float
    heat: float  # Pto·(1 − η)


def calibration_cell(entry: Entry) -> CalibrationCell:
    """The cell that units.csv names for this size."""
    ratio, speed = entry.lookup("calibration_ratio"), entry.lookup("calibration_speed")
    for row in rows_where(entry.folder, "ratings", unit=entry.unit):
        if row.get("ratio") == ratio and math.isclose(row["input_speed"], speed):
            return CalibrationCell(ratio, speed, heat(row))
    raise InputError(f"{entry.unit}: the calibration cell in units.csv is not in ratings.csv")


def heat(row: Row) -> float:
    """The power loss at the Pto of this row."""
    return float(row["thermal_power"] * (1 - row["efficiency"]))


def ambient_factor(entry: Entry, ambient: float) -> Reading | None:
    """ft. None above the highest ambient, where the last value would be unsafe."""
    table = entry.settings["ft"]
    reading = interpolate(ambient, table["ambient_degC"], table["factor"])
    return None if reading.beyond and ambient > table["ambient_degC"][-1] else reading


def intermittent_factor(entry: Entry, duty_fraction: float) -> Reading:
    """fu, for the fraction of an hour that the unit runs."""
    table = entry.settings["fu"]
    return interpolate(60 * duty_fraction, table["minutes_per_hour"], table["factor"])


def oil_family(oil_type: OilType | None) -> str:
    return "mineral" if oil_type == "mineral" else "synthetic"


def _cells(entry: Entry) -> list[Cell]:
    ft, fu, fa, fl = (entry.settings[table] for table in ("ft", "fu", "fa", "fl"))
    usual, duties = entry.lookup("thermal_ambient"), [each / 60 for each in fu["minutes_per_hour"]]
    return [
        *(Cell("ft", k, air) for air, k in zip(ft["ambient_degC"], ft["factor"], strict=True)),
        *(Cell("fu", k, usual, duty) for duty, k in zip(duties, fu["factor"], strict=True)),
        Cell("fa", fa["fan"], usual, fan=True),
        Cell("fl", fl["mineral"], usual, oil_type="mineral"),
    ]


def _at_calibration_ratio(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if calibration_cell(entry).ratio in (None, entry.ratio)]


def _other_ratings(entry: Entry) -> list[Row]:
    speed = calibration_cell(entry).input_speed if _at_calibration_ratio([entry]) else None
    return [row for row in entry.rows if row["input_speed"] != speed]


def exempt_cycle(entry: Entry) -> tuple[float, float]:
    terms = entry.settings["exemption"]
    return terms["longest_run_h"] * HOUR, terms["shortest_rest_h"] * HOUR


DERATING = Derating(
    _cells,
    ambient_table="ft",
    studied_ratios=_at_calibration_ratio,
    verification_target=0.03,
    other_ratings=_other_ratings,
    exemption=exempt_cycle,
)

"""Table 6.1: each unit and ratio with the four-pole motors that it is offered with."""

import math

from twin.catalogue.entry import Entry, Row
from twin.catalogue.sheets import rows_where
from twin.units import RPM

# The table is headed 1400 rpm, but applies to any four-pole motor at 50 Hz.
FASTEST_FOUR_POLE = 1500 * RPM
# Wide enough for a nameplate in hp; the next motor is 20 % away.
POWER_TOLERANCE = 0.03


def rows_of_unit(entry: Entry) -> list[Row]:
    return rows_where(entry.folder, "gearmotors", unit=entry.unit)


def rows_at(entry: Entry, ratio: float) -> list[Row]:
    """The unit's rows at one ratio, by rising power."""
    rows = [row for row in rows_of_unit(entry) if math.isclose(row["ratio"], ratio)]
    return sorted(rows, key=lambda row: row["motor_power"])


def ignores_losses(entry: Entry) -> bool:
    """Whether the tables print this unit's output power as its input power."""
    return entry.unit in entry.settings["efficiency"]["lossless_units"]


def row_efficiency(entry: Entry, row: Row) -> float:
    """Output power over motor power."""
    # Only size 6 is calculated at each motor's own speed. The other speeds are coarsely rounded.
    heading_speed = entry.rows[0]["input_speed"] / row["ratio"]
    speed = row["output_speed"] if ignores_losses(entry) else heading_speed
    return float(row["output_torque"] * speed / row["motor_power"])

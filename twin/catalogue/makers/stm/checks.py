"""Audit checks that apply only to STM's tables."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from twin.catalogue.entry import Entry, Finding
from twin.catalogue.makers.stm.unit import calibration_row, heat
from twin.units import RPM

# Rounding Pto to two decimals, and the efficiency to whole percent, explains about this much.
_HEAT_TOLERANCE = 0.03


def audit(entries: Iterable[Entry]) -> Iterator[Finding]:
    for entry in entries:
        expected = heat(calibration_row(entry))
        for row in entry.by_speed:
            at = f"at {row['input_speed'] / RPM:.0f} rpm"
            if abs(heat(row) / expected - 1) > _HEAT_TOLERANCE:
                message = (
                    f"Pto·(1 − η) is {heat(row):.0f} W, but this size gives off {expected:.0f} W"
                )
                yield entry.finding("thermal_power", f"{at}, {message}")
            if row.get("static_efficiency", 0.0) > row["efficiency"]:
                yield entry.finding("static_efficiency", f"is above the running efficiency {at}")
        for slower, faster in pairwise(entry.by_speed):
            if faster["thermal_power"] < slower["thermal_power"]:
                message = f"falls as speed rises to {faster['input_speed'] / RPM:.0f} rpm"
                yield entry.finding("thermal_power", message)

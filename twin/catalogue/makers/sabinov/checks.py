"""Audit checks that apply only to Sabinov's tables."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from twin.catalogue.common import implied_efficiency
from twin.catalogue.entry import Entry, Finding
from twin.units import RPM

# Sabinov calculated each torque from the rounded power and efficiency, so they agree closely.
_TORQUE_TOLERANCE = 0.01
# The peak rating is twice the rated torque, rounded, up to a cap for each size.
_PEAK_RATIO = 2.03


def audit(entries: Iterable[Entry]) -> Iterator[Finding]:
    for entry in entries:
        for row in entry.by_speed:
            at = f"at {row['input_speed'] / RPM:.0f} rpm"
            implied = implied_efficiency(row, entry.ratio)
            if implied and abs(error := implied / row["efficiency"] - 1) > _TORQUE_TOLERANCE:
                message = f"{at}, differs from 9550·P·η·u/n by {100 * error:+.1f} %"
                yield entry.finding("rated_torque", message)
            if (times := row["peak_torque"] / row["rated_torque"]) > _PEAK_RATIO:
                yield entry.finding("peak_torque", f"{at}, is {times:.2f} times the rated torque")
        for slower, faster in pairwise(entry.by_speed):
            at = f"as speed rises to {faster['input_speed'] / RPM:.0f} rpm"
            if faster["peak_torque"] > slower["peak_torque"]:
                yield entry.finding("peak_torque", f"rises {at}")
            if faster["efficiency"] < slower["efficiency"]:
                yield entry.finding("efficiency", f"falls {at}")

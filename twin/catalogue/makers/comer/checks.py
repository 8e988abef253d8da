"""Audit checks that apply only to Comer's tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from twin.catalogue.entry import Entry, Finding, grouped
from twin.catalogue.makers.comer import curve
from twin.catalogue.sheets import read_rows

# The lowest life exponent of any printed curve, with an allowance for rounding.
_STEEPEST = 5.0
_PLANETARY_STAGE = (3.5, 8.7)
_BEVEL_STAGE = (2.9, 5.6)
# Different output stages of one size differ in torque by more than this.
_SAME_CURVE = 0.03


def audit(entries: Sequence[Entry]) -> list[Finding]:
    findings = [found for entry in entries for found in (*_slopes(entry), *_stages(entry))]
    for of_size in grouped(entries, lambda entry: entry.lookup("size")).values():
        findings += [*_near_copies(of_size), *_added_stages(of_size)]
    return findings + [
        Finding("oil_fills.csv", row["unit"], None, "vertical", "is not twice the horizontal fill")
        for row in read_rows(entries[0].folder, "oil_fills")
        if "vertical" in row and not math.isclose(row["vertical"], 2 * row["horizontal"])
    ]


def _slopes(entry: Entry) -> Iterator[Finding]:
    for (shorter, before), (longer, after) in pairwise(curve.points(entry)):
        if not 1 <= before / after <= (longer / shorter) ** (1 / _STEEPEST):
            at = f"n2·h = {longer / curve.RPM_HOUR:,.0f}"
            message = (
                f"goes from {before:.0f} to {after:.0f} Nm at {at}, which is not the usual slope"
            )
            yield entry.finding("rated_torque", message)


def _stages(entry: Entry) -> Iterator[Finding]:
    stages = int(entry.lookup("stages"))
    first = _PLANETARY_STAGE if entry.lookup("kind") == "planetary" else _BEVEL_STAGE
    least, most = (a * b ** (stages - 1) for a, b in zip(first, _PLANETARY_STAGE, strict=True))
    if not least <= entry.ratio <= most:
        message = f"{stages} stages span only {least:.4g} to {most:.4g}"
        yield entry.finding("ratio", message, "unit")


def _near_copies(of_size: Sequence[Entry]) -> Iterator[Finding]:
    """A size has one curve for each output stage. A near copy of such a curve is a misprint."""
    curves = [tuple(torque for _, torque in curve.points(entry)) for entry in of_size]
    counts = Counter(curves)
    for entry, own in zip(of_size, curves, strict=True):
        for other, count in counts.items():
            near = sum(abs(a / b - 1) < _SAME_CURVE for a, b in zip(own, other, strict=False))
            if count > counts[own] and near >= len(own) - 1:
                message = f"is nearly, but not quite, the curve of {count} other ratios of its size"
                yield entry.finding("rated_torque", message)


def _added_stages(of_size: Sequence[Entry]) -> Iterator[Finding]:
    """Each further in-line stage adds mass and length, and lowers Pt."""
    in_line = {e.unit: e.rows[0] for e in of_size if e.lookup("kind") == "planetary"}
    for fewer, more in pairwise(sorted(in_line.values(), key=lambda row: row["stages"])):
        for column, sign in (("mass", 1), ("length", 1), ("thermal_power", -1)):
            if column in fewer and column in more and sign * (more[column] - fewer[column]) <= 0:
                message = f"is not {'above' if sign > 0 else 'below'} that of {fewer['unit']}"
                yield Finding("units.csv", more["unit"], None, column, message)

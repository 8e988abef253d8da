"""Matches the ratio that a user types to one that the maker prints."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from twin.catalogue.entry import Entry
from twin.errors import InputError

# A rounded ratio may differ from the printed one by at most this fraction.
_ROUNDING_LIMIT = 0.005
_FRACTION_AS_DECIMAL = 0.0011  # a nominal 1/3 is held as 0.333
# If a unit has at most this many ratios, a message lists all of them.
_FEW = 6


def entry_at(entries: Sequence[Entry], ratio: float | None) -> Entry:
    """The entry of one unit that has this exact or nominal ratio."""
    unit = entries[0].unit
    printed = [entry for entry in entries if entry.has_ratio]
    if ratio is None:
        if len(entries) == 1 and printed:
            return printed[0]
        if printed:
            raise InputError(f"gearbox.ratio is needed: {unit} comes in {_listed(printed)}")
        raise InputError(f"gearbox.ratio is needed: {entries[0].maker} prints none for {unit}")
    if not (math.isfinite(ratio) and ratio > 0):
        raise InputError(f"gearbox.ratio must be a number above 0, not {ratio:g}")
    if not printed:
        return replace(entries[0], ratio=ratio)
    matches = [entry for entry in printed if math.isclose(entry.ratio, ratio)] or [
        entry
        for entry in printed
        if math.isclose(entry.nominal_ratio or 0, ratio, rel_tol=_FRACTION_AS_DECIMAL)
        or _equal_when_rounded(entry.ratio, ratio)
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(
            f"gearbox.ratio {ratio:g} fits more than one ratio of {unit}: {_listed(matches)}"
        )
    nearest = sorted(printed, key=lambda entry: abs(math.log(entry.ratio / ratio)))
    nearest = nearest[:3] if len(nearest) > _FEW else nearest
    raise InputError(f"gearbox.ratio: {unit} has no ratio {ratio:g}; nearest: {_listed(nearest)}")


def ratio_label(entry: Entry) -> str:
    if not entry.has_ratio:
        return "not printed"
    nominal = entry.nominal_ratio
    differs = nominal is not None and not math.isclose(nominal, entry.ratio)
    return f"{entry.ratio:g} (nominal {nominal:g})" if differs else f"{entry.ratio:g}"


def _listed(entries: Sequence[Entry]) -> str:
    return ", ".join(ratio_label(entry) for entry in sorted(entries, key=lambda e: e.ratio))


def _equal_when_rounded(printed: float, typed: float) -> bool:
    half_digit = 0.5 * 10.0 ** -min(_decimals(printed), _decimals(typed))
    return abs(printed - typed) <= min(half_digit * (1 + 1e-9), _ROUNDING_LIMIT * printed)


def _decimals(value: float) -> int:
    return max(0, -int(Decimal(f"{value:.12g}").as_tuple().exponent))

"""Checks each printed figure against physics, and against the figures around it.

The tolerances allow for the makers' rounding and for steps in a design. They catch a lost decimal
mark or a wrong first digit, but not a wrong last digit.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median

from twin.catalogue.columns import GEARBOX_COLUMNS, OPERATING_POINT, unit_of
from twin.catalogue.common import implied_efficiency
from twin.catalogue.entry import Entry, Finding, Row, by_unit
from twin.units import RPM, show

_POWER_TOLERANCE = 0.04
_EFFICIENCY_SPREAD = 0.08
_ORDER_TOLERANCE = 0.03
_NOMINAL_TOLERANCE = 0.2
_MOTOR_TOLERANCE = 0.15
# A figure may differ from those of the adjacent ratios by this factor. For the first and the last
# ratio, the factor is doubled.
_NEIGHBOUR_FACTORS = {
    "rated_torque": 2.0,
    "peak_torque": 2.0,
    "input_power": 2.0,
    "thermal_power": 1.5,
    "efficiency": 1.2,
    "static_efficiency": 1.3,
}
_ELECTRICAL = ("voltage", "rated_current", "power_factor", "efficiency")
_POWER_BALANCE = ("input_power", "efficiency", "ratio", "input_speed")


def gearbox_findings(entries: Sequence[Entry]) -> Iterator[Finding]:
    for ratios in by_unit(entries).values():
        yield from _against_neighbours(ratios)
        of_unit = _usual_efficiency(ratios)
        for entry in ratios:
            usual = _usual_efficiency([entry]) or of_unit
            yield from _nominal_ratio(entry)
            yield from _along_curves(entry)
            for row in entry.rows:
                yield from _power_balance(entry, row, usual)
                yield from _within_row(entry, row)


def motor_power_findings(row: Row, tolerance: float, *suspects: str) -> Iterator[Finding]:
    """Compares the rated power with the power that the electrical data give."""
    if all(key in row for key in _ELECTRICAL):
        power = math.sqrt(3) * math.prod(row[key] for key in _ELECTRICAL)
        if abs(power / row["power"] - 1) > tolerance:
            message = f"√3·U·I·cos φ·η is {show(power, 'kW')}, not {show(row['power'], 'kW')}"
            yield Finding("motors.csv", row["name"], None, "rated_current", message, suspects)


def motor_findings(rows: Iterable[Row]) -> Iterator[Finding]:
    for row in rows:
        yield from motor_power_findings(row, _MOTOR_TOLERANCE, *_ELECTRICAL, "power")
        if "rated_speed" in row:
            frequency = row["rated_speed"] / RPM * row["poles"] / 120
            if not 40 < frequency < 60:
                speed = show(row["rated_speed"], "rpm")
                message = f"{speed} does not suit {row['poles']:g} poles at 50 or 60 Hz"
                yield Finding("motors.csv", row["name"], None, "rated_speed", message, ("poles",))


def _power_balance(entry: Entry, row: Row, usual: float | None) -> Iterator[Finding]:
    implied = implied_efficiency(row, entry.ratio)
    if implied is None:
        return
    rounding = _rounding_error(row["rated_torque"]) + _rounding_error(row["input_power"])
    if "efficiency" in row:
        expected, tolerance, name = row["efficiency"], _POWER_TOLERANCE, "the table gives"
    elif implied > 1 + _POWER_TOLERANCE + rounding or usual is None:
        expected, tolerance, name = min(implied, 1.0), _POWER_TOLERANCE, "it cannot exceed"
    else:
        expected, tolerance, name = usual, _EFFICIENCY_SPREAD, "its other rows imply"
    if abs(implied / expected - 1) > tolerance + rounding:
        message = (
            f"{_cell(row, 'rated_torque')} from {_cell(row, 'input_power')}{_at(row)} implies an"
            f" efficiency of {implied:.3f}; {name} {expected:.3f}"
        )
        yield entry.finding("rated_torque", message, *_POWER_BALANCE)


def _usual_efficiency(ratios: Sequence[Entry]) -> float | None:
    """None for a worm unit, whose efficiency depends strongly on ratio and speed."""
    implied = [
        found
        for entry in ratios
        for row in entry.rows
        if (found := implied_efficiency(row, entry.ratio))
    ]
    return median(implied) if len(implied) > 2 and "worm" not in ratios[0].lookup("kind") else None


def _within_row(entry: Entry, row: Row) -> Iterator[Finding]:
    for lesser, greater in (("rated_torque", "peak_torque"), ("static_efficiency", "efficiency")):
        if lesser in row and row[lesser] > row.get(greater, math.inf) * (1 + _ORDER_TOLERANCE):
            message = (
                f"{lesser} {_cell(row, lesser)} is above {greater} {_cell(row, greater)}{_at(row)}"
            )
            yield entry.finding(lesser, message, greater)


def _nominal_ratio(entry: Entry) -> Iterator[Finding]:
    if nominal := entry.nominal_ratio:
        # Some makers name a ratio by its inverse.
        error = min(abs(entry.ratio / nominal - 1), abs(entry.ratio * nominal - 1))
        if error > _NOMINAL_TOLERANCE:
            yield entry.finding("ratio", f"is far from its nominal {nominal:g}", "nominal_ratio")


def _along_curves(entry: Entry) -> Iterator[Finding]:
    """Torque falls as life or speed rises; power rises with speed."""
    for axis, column, sign in (
        ("speed_hours", "rated_torque", -1),
        ("rated_life", "rated_torque", -1),
        ("input_speed", "rated_torque", -1),
        ("input_speed", "input_power", 1),
    ):
        rows = sorted((r for r in entry.rows if axis in r and column in r), key=lambda r: r[axis])
        for before, after in pairwise(rows):
            wrong_way = -sign * (after[column] / before[column] - 1)
            if after[axis] > before[axis] and wrong_way > _ORDER_TOLERANCE:
                message = (
                    f"{'falls' if sign > 0 else 'rises'} from {_cell(before, column)} at"
                    f" {_cell(before, axis)} to {_cell(after, column)} at {_cell(after, axis)}"
                )
                yield entry.finding(column, message, "rated_torque", "input_power", axis)
            # The steepest possible curve is that of pure wear, where torque × life is constant.
            rise, drop = after[axis] / before[axis], before[column] / after[column]
            if column == "rated_torque" and rise > 1 and drop > rise * (1 + _ORDER_TOLERANCE):
                message = (
                    f"drops from {show(before[column], 'Nm')} to {show(after[column], 'Nm')}"
                    f" as {axis} rises only {rise:.3g}-fold"
                )
                yield entry.finding(column, message, "input_power", axis)


def _against_neighbours(ratios: Sequence[Entry]) -> Iterator[Finding]:
    """Finds figures far from those of both adjacent ratios at the same operating point."""
    series: dict[tuple[float | None, ...], list[tuple[Entry, Row]]] = defaultdict(list)
    for entry in sorted((each for each in ratios if each.has_ratio), key=lambda each: each.ratio):
        for row in entry.rows:
            series[tuple(map(row.get, OPERATING_POINT))].append((entry, row))
    # Adjacent ratios of a helical-worm unit may use quite different worms.
    power = 2 if ratios[0].lookup("kind") == "helical-worm" else 1
    for placed in series.values():
        for column, factor in _NEIGHBOUR_FACTORS.items():
            having = [each for each in placed if column in each[1]]
            yield from _outliers(having, column, factor**power)


def _outliers(placed: Sequence[tuple[Entry, Row]], column: str, factor: float) -> Iterator[Finding]:
    if len(placed) < 3:
        return
    for index, (entry, row) in enumerate(placed):
        start = min(max(index - 1, 0), len(placed) - 3)
        others = [placed[each][1] for each in range(start, start + 3) if each != index]
        low, high = sorted(other[column] for other in others)
        allowed = factor if start == index - 1 else 2 * factor
        if not low / allowed <= row[column] <= high * allowed:
            beside = " and ".join(_cell(other, column) for other in others)
            message = f"{_cell(row, column)}{_at(row)}, but the adjacent ratios have {beside}"
            yield entry.finding(column, message)


def _rounding_error(value: float) -> float:
    """Half the last printed digit, as a fraction of the value; at least two digits are assumed."""
    digits = Decimal(f"{value:.6g}").normalize().as_tuple().digits
    return 0.5 / int("".join(map(str, digits)).ljust(2, "0"))


def _cell(row: Row, column: str) -> str:
    return show(row[column], unit_of(GEARBOX_COLUMNS[column]), 6)


def _at(row: Row) -> str:
    axis = next((key for key in ("speed_hours", "input_speed") if key in row), None)
    return f" at {_cell(row, axis)}" if axis else ""

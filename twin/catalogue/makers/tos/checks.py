"""Audit checks that compare TOS's tables with each other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from twin.catalogue.common import implied_efficiency
from twin.catalogue.entry import Entry, Finding, Row
from twin.catalogue.makers.tos import gearmotors
from twin.catalogue.plausibility import motor_power_findings
from twin.catalogue.sheets import read_rows
from twin.units import RPM

_PLAUSIBLE_EFFICIENCY = (0.8, 0.98)
_LOSSLESS_TOLERANCE = 0.015
_SPEED_ROUNDING = 1.0 * RPM
_FACTOR_TOLERANCE = 0.04
_FACTOR_ROUNDING = 0.05
# TOS's motor data agree much more closely than the common audit requires.
_MOTOR_TOLERANCE = 0.03


def audit(entries: Sequence[Entry]) -> list[Finding]:
    folder = entries[0].folder
    findings = [*_unrated(entries, read_rows(folder, "gearmotors"))]
    for entry in entries:
        rows = gearmotors.rows_at(entry, entry.ratio)
        findings += [*_rating(entry), *_radial_order(entry, rows)]
        findings += [finding for row in rows for finding in _gearmotor(entry, row)]
    return [*findings, *_motors(read_rows(folder, "motors"))]


def _unrated(entries: Sequence[Entry], rows: Sequence[Row]) -> Iterator[Finding]:
    rated = {(entry.unit, entry.ratio) for entry in entries}
    for row in rows:
        if (row["unit"], row["ratio"]) not in rated:
            message = "table 5.1 has no such ratio"
            yield Finding("gearmotors.csv", row["unit"], row["ratio"], "ratio", message)


def _rating(entry: Entry) -> Iterator[Finding]:
    row = entry.rows[0]
    speed = row["input_speed"] / entry.ratio
    if abs(row["output_speed"] - speed) > _SPEED_ROUNDING:
        message = f"gives {speed / RPM:.1f} rpm, not {row['output_speed'] / RPM:g} rpm"
        yield entry.finding("output_speed", message, "ratio")
    if fault := _efficiency_fault(entry, implied_efficiency(row, entry.ratio) or 0.0):
        message, known = fault
        yield entry.finding("input_power" if known else "rated_torque", message)


def _gearmotor(entry: Entry, row: Row) -> Iterator[Finding]:
    rating = entry.rows[0]
    if fault := _efficiency_fault(entry, gearmotors.row_efficiency(entry, row)):
        message, known = fault
        yield _finding(entry, row, "output_torque" if known else "motor_power", message)

    slowest = rating["input_speed"] / entry.ratio
    fastest = (
        gearmotors.FASTEST_FOUR_POLE / entry.ratio if gearmotors.ignores_losses(entry) else slowest
    )
    if not slowest - _SPEED_ROUNDING <= row["output_speed"] <= fastest + _SPEED_ROUNDING:
        message = f"{row['output_speed'] / RPM:g} rpm does not suit the ratio"
        yield _finding(entry, row, "output_speed", message)

    # Some printed factors agree better with the torques, and others with the powers.
    by_torque = rating["rated_torque"] / row["output_torque"]
    by_power = rating["input_power"] / row["motor_power"]
    error = min(abs(row["service_factor"] - each) for each in (by_torque, by_power))
    if error > _FACTOR_ROUNDING + _FACTOR_TOLERANCE * by_torque:
        message = f"Sf is {row['service_factor']:g}, where table 5.1 gives {by_torque:.2f}"
        yield _finding(entry, row, "service_factor", message)


def _efficiency_fault(entry: Entry, efficiency: float) -> tuple[str, bool] | None:
    """The fault, and whether it is only the known one: the tables of size 6 ignore losses."""
    if gearmotors.ignores_losses(entry):
        known = abs(efficiency - 1) <= _LOSSLESS_TOLERANCE
    elif _PLAUSIBLE_EFFICIENCY[0] <= efficiency <= _PLAUSIBLE_EFFICIENCY[1]:
        return None
    else:
        known = False
    return f"torque, speed and power imply an efficiency of {efficiency:.3f}", known


def _radial_order(entry: Entry, rows: Sequence[Row]) -> Iterator[Finding]:
    for weaker, row in pairwise(rows):
        if row["radial_load"] > weaker["radial_load"]:
            message = (
                f"{row['radial_load']:g} N is above the {weaker['radial_load']:g} N"
                f" at {weaker['motor_power'] / 1000:g} kW"
            )
            yield _finding(entry, row, "radial_load", message)


def _motors(rows: Sequence[Row]) -> Iterator[Finding]:
    for row in rows:
        yield from motor_power_findings(row, _MOTOR_TOLERANCE, "power_factor", "efficiency")
        # The rotor loss alone is slip × air-gap power.
        slip = 1 - row["rated_speed"] * row["poles"] / (6000 * RPM)
        if not 0 < slip < 1 - row["efficiency"]:
            message = (
                f"a slip of {slip:.3f} is impossible at an efficiency of {row['efficiency']:g}"
            )
            yield Finding("motors.csv", row["name"], None, "rated_speed", message, ("efficiency",))


def _finding(entry: Entry, row: Row, column: str, message: str) -> Finding:
    message = f"{row['motor_power'] / 1000:g} kW: {message}"
    return Finding("gearmotors.csv", entry.unit, entry.ratio, column, message)

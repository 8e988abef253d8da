"""[log]: which column is what, and how the log is to be read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from twin.errors import InputError, collecting, suggest
from twin.scenario.fields import Quantity
from twin.units import HOUR, converter
from twin.units.numerals import quoted

SPEEDS = ("input_speed", "output_speed", "speed")
LOADS = ("output_torque", "input_torque", "torque", "output_power", "input_power", "power")
# Each signal, with a unit of its kind.
SIGNALS = {
    "time": "s",
    **dict.fromkeys(SPEEDS, "rpm"),
    **{name: "Nm" if name.endswith("torque") else "kW" for name in LOADS},
    "ambient": "degC",
    "oil_temperature": "degC",
}
DATE_ORDERS = ("day-first", "month-first", "year-first")
SPREADSHEET_DAYS = "excel"


@dataclass(frozen=True)
class NamedColumn:
    column: str
    unit: str | None = None


@dataclass(frozen=True)
class LogSection:
    columns: Mapping[str, NamedColumn] = field(default_factory=dict)  # by signal; also "date"
    generating: bool = False  # a positive torque or power is the output driving the input
    date_order: str | None = None
    time_zone: str | None = None
    start: str | None = None  # the date at which an elapsed time is 0
    missing: tuple[str, ...] = ()  # what the logger writes for no value
    max_gap: float | None = None  # s
    rest_speed: float | None = None  # rad/s of the logged shaft
    hot_margin: float = 4.0  # K
    hot_time: float = HOUR
    machine: str | None = None


def read_section(table: Mapping[str, Any]) -> LogSection:
    """Reports all faults together, each with its key."""
    columns, options = {}, {}
    faults: list[str] = []
    for key, value in table.items():
        with collecting(faults, f"log.{key[:60]}"):
            if key in SIGNALS or key == "date":
                columns[key] = _mapped(key, value)
            elif key in _OPTIONS:
                options[key] = _OPTIONS[key](value)
            else:
                raise InputError(f"unknown key; {suggest(key, [*SIGNALS, 'date', *_OPTIONS])}")
    for group in (SPEEDS, LOADS):
        if len(given := [key for key in group if key in table]) > 1:
            faults.append(f"log.{given[1]}: log.{given[0]} is given too; keep one of them")
    if faults:
        raise InputError(*faults)
    return LogSection(columns, **options)


def _mapped(signal: str, value: object) -> NamedColumn:
    if not isinstance(value, dict):
        return NamedColumn(_text(value))
    for key in sorted(value.keys() - {"column", "unit"}):
        raise InputError(f"unknown key {quoted(key)}; {suggest(key, ['column', 'unit'])}")
    unit = _text(value["unit"]) if "unit" in value else None
    if unit and not (signal in ("time", "date") and unit == SPREADSHEET_DAYS):
        converter(unit, SIGNALS.get(signal, "s"))
    return NamedColumn(_text(value.get("column", signal)), unit)


def _text(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value.strip()) <= 500:
        raise InputError("expected text in quotes, of 1 to 500 characters")
    return value.strip()


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError("expected true or false, without quotes")
    return value


def _date_order(value: object) -> str:
    if value not in DATE_ORDERS:
        raise InputError(f"{quoted(value)} is not a choice; choose from {', '.join(DATE_ORDERS)}")
    return str(value)


def _time_zone(value: object) -> str:
    name = _text(value)
    try:
        return name if name == "UTC" else ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise InputError(
            f'{quoted(name)} is not a known time zone; write one such as "Europe/Paris" or "UTC"'
        ) from None


def _markers(value: object) -> tuple[str, ...]:
    listed = value if isinstance(value, list) else [value]
    if len(listed) > 50 or not all(isinstance(one, str | int | float) for one in listed):
        raise InputError('expected at most 50 numbers or texts, such as [-9999, "Bad"]')
    return tuple(str(one).strip() for one in listed)


_OPTIONS: dict[str, Callable[[object], Any]] = {
    "generating": _switch,
    "date_order": _date_order,
    "time_zone": _time_zone,
    "start": lambda value: value.isoformat() if isinstance(value, date) else _text(value),
    "missing": _markers,
    "max_gap": Quantity("s", 1e-3, 1e9).parse,
    "rest_speed": Quantity("rpm", 1e-6, 1e4).parse,
    "hot_margin": Quantity("K", 0.1, 100).parse,
    "hot_time": Quantity("s", 6, 1e8).parse,
    "machine": _text,
}

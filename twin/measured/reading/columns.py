"""Finds the time, the speed, the load and the temperatures among a log's headings."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from twin.errors import InputError, collecting, faults_at, suggest
from twin.files.table_layout import Header, column_name
from twin.measured.section import LOADS, SIGNALS, SPEEDS, LogSection, NamedColumn
from twin.units import converter
from twin.units.names import usual_unit
from twin.units.numerals import quoted

_OTHER_HEADINGS = {
    "time": ("timestamp", "time_stamp", "date_time", "datetime", "date/time", "epoch", "date"),
    "input_speed": ("motor_speed",),
    "input_torque": ("motor_torque",),
    "output_torque": ("load_torque",),
    "ambient": ("ambient_temperature", "ambient_temp", "air_temperature"),
    "oil_temperature": ("oil_temp", "oil"),
}
_UNIT_AT_THE_END = re.compile(r"[\s_]*(\[[^\[\]]*\]|\([^()]*\))$")
_ROLES = {
    "speed": SPEEDS,
    "load": LOADS,
    "ambient": ("ambient",),
    "oil": ("oil_temperature",),
}


class Column(NamedTuple):
    signal: str
    name: str
    place: int  # among the fields of a row
    unit: str | None
    # SI value = scale × value + offset
    scale: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Columns:
    time: Column
    date: Column | None  # if the date has a column of its own
    values: dict[str, Column]  # speed and load; ambient and oil if they are logged
    speed_at_input: bool
    load_at_input: bool

    @property
    def load_is_power(self) -> bool:
        return self.values["load"].signal.endswith("power")


def expected_headings(section: LogSection) -> list[str]:
    mapped = [_UNIT_AT_THE_END.sub("", one.column) for one in section.columns.values()]
    return [*mapped, *SIGNALS, *(name for names in _OTHER_HEADINGS.values() for name in names)]


def find_columns(header: Header, section: LogSection) -> Columns:
    faults: list[str] = []

    def find(signals: tuple[str, ...], needed: str = "") -> Column | None:
        with collecting(faults):
            if (column := _find(header, section, signals)) or not needed:
                return column
            raise InputError(
                f"no column of {needed} among {quoted(', '.join(filter(None, header.names)))}; "
                f"name it under [log], as in {_example(signals[0])}"
            )
        return None

    time, date = find(("time",), "time"), find(("date",))
    needed = {"speed": "shaft speed", "load": "torque or power"}
    found = {role: find(signals, needed.get(role, "")) for role, signals in _ROLES.items()}
    values = {role: column for role, column in found.items() if column}
    if faults or time is None:
        raise InputError(*faults).at(f"line {header.line}")
    speed_at_input, load = values["speed"].signal != "output_speed", values["load"].signal
    return Columns(
        time=time,
        date=date if date and date.place != time.place else None,
        values=values,
        speed_at_input=speed_at_input,
        load_at_input=load.startswith("input") if "_" in load else speed_at_input,
    )


def _example(signal: str) -> str:
    if signal == "time":
        return 'time = "NAME"'
    return f'{signal} = {{ column = "NAME", unit = "{SIGNALS[signal]}" }}'


def _find(header: Header, section: LogSection, signals: tuple[str, ...]) -> Column | None:
    """The column that the user named, or else the first with a known heading."""
    for signal in signals:
        if signal in section.columns:
            return _column(header, signal, section.columns[signal])
    taken = {_plain_name(header, mapped.column) for mapped in section.columns.values()}
    for signal in signals:
        for name in (signal, *_OTHER_HEADINGS.get(signal, ())):
            if name in header.names and name not in taken:
                return _column(header, signal, NamedColumn(name))
    return None


def _plain_name(header: Header, heading: str) -> str:
    name = column_name(heading)
    return name if name in header.names else column_name(_UNIT_AT_THE_END.sub("", heading))


def _column(header: Header, signal: str, mapped: NamedColumn) -> Column:
    name = _plain_name(header, mapped.column)
    if not name or name not in header.names:
        hint = suggest(mapped.column, filter(None, header.names))
        raise InputError(f"no column {quoted(mapped.column)}, which log.{signal} names; {hint}")
    place = header.names.index(name)
    printed = header.units[place]
    unit = mapped.unit or printed
    if signal in ("time", "date"):
        return Column(signal, name, place, unit)
    like = SIGNALS[signal]
    if unit is None:
        raise InputError(
            f"column {quoted(name)} has no unit; head it '{name} [{like}]', or write under "
            f"[log]: {_example(signal).replace('NAME', name)}"
        )
    with faults_at(f"column {quoted(name)}"):
        conversion = converter(unit, like)
        if printed and usual_unit(printed) and converter(printed, like) != conversion:
            raise InputError(f"its heading says {printed}, but log.{signal} says {unit}")
    return Column(signal, name, place, unit, *conversion)

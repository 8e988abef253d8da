"""A log's time column in seconds: elapsed, or since 1970 by UTC or by an unnamed local clock."""

import math
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from typing import Literal

import numpy as np
import polars as pl

from twin.errors import InputError, faults_at
from twin.measured.reading import dates
from twin.measured.reading.cells import Cells
from twin.measured.reading.columns import Column
from twin.measured.section import SPREADSHEET_DAYS, LogSection
from twin.physics.elementwise import Array
from twin.units import DAY, HOUR, converter
from twin.units.names import find_unit
from twin.units.numerals import quoted

ClockKind = Literal["elapsed", "local", "utc"]

ZONE_HINT = 'give log.time_zone, such as "Europe/Paris"'
LATEST = 7e9  # s either side of 0; as a date, the year 2191
_EPOCH_SECONDS = (3e8, 5e9)  # 1979 to 2128; an elapsed time is never as long as ten years
_SPREADSHEET_1970 = 25569.0


def show_time(seconds: float, kind: ClockKind) -> str:
    if kind == "elapsed":
        return f"{seconds:.10g} s"
    moment = datetime(1970, 1, 1) + timedelta(seconds=round(seconds))
    return moment.isoformat(" ") + (" UTC" if kind == "utc" else "")


def is_night_of_a_clock_change(seconds: float) -> bool:
    """Whether a local time is early on a Sunday in spring or autumn."""
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
    return moment.weekday() == 6 and moment.hour < 5 and moment.month in (3, 4, 9, 10, 11)


class Clock:
    """Converts the times in one pass through a log. `look_ahead` reads it again from the start."""

    def __init__(
        self, column: Column, section: LogSection, look_ahead: Callable[[], Iterable[Cells]]
    ) -> None:
        self.kind: ClockKind | None = None
        self.is_time_of_day = False
        self._column, self._section, self._look_ahead = column, section, look_ahead
        self._order = section.date_order
        self._scale: float | None = None  # s for each unit of a numeric time
        self._is_epoch = False
        self._is_first = True
        self._repeated_hour = (-math.inf, False)  # its latest time, and whether in the second pass

    def seconds(self, cells: Cells) -> Array:
        """NaN where the cell is empty."""
        filled = cells.time.is_not_null().to_numpy()
        if not filled.any():
            return np.full(len(filled), np.nan)
        first = int(filled.argmax())
        if cells.time.dtype != pl.String:
            seconds, kind = self._from_numbers(cells, first)
        elif dates.is_elapsed(cells.time[first]):
            seconds, kind, self.is_time_of_day = dates.elapsed(cells.time), "elapsed", True
        else:
            seconds, kind = self._from_dates(cells, first)
        if (wrong := filled & ~(np.abs(seconds) < LATEST)).any():
            order = f", read {self._order}" if self._order else ""
            raise self._fault(
                cells, wrong.argmax(), f"is not a time such as 2025-03-31 14:05:00{order}"
            )
        if kind == "elapsed" and self._section.start:
            origin, kind = self._start(self._section.start)
            seconds = seconds + origin
        elif self._section.start:
            raise self._fault(cells, first, "is a date already, so leave out log.start")
        if self.kind not in (None, kind):
            raise self._fault(cells, first, f"is not written as the times before it; {ZONE_HINT}")
        self.kind, self._is_first = kind, False
        return seconds

    def _fault(self, cells: Cells, row: "int | np.intp", cause: str) -> InputError:
        cell = cells.time[int(row)]
        return InputError(
            f"line {cells.lines[row]:.0f}, column {quoted(self._column.name)}: "
            f"{quoted(cell if isinstance(cell, str) else f'{cell:.15g}')} {cause}"
        )

    def _from_numbers(self, cells: Cells, first: int) -> tuple[Array, ClockKind]:
        numbers, unit = cells.time.to_numpy(), self._column.unit
        if unit == SPREADSHEET_DAYS:
            return self._localised(np.round((numbers - _SPREADSHEET_1970) * DAY, 3), cells)
        if self._scale is None:
            low, high = _EPOCH_SECONDS
            scales = [1.0, 1e-3, 1e-6, 1e-9]
            if unit and find_unit(unit):
                with faults_at(f"column {quoted(self._column.name)}"):
                    self._scale = converter(unit, "s")[0]
                scales = [self._scale]
            epoch = next((scale for scale in scales if low < numbers[first] * scale < high), None)
            self._scale, self._is_epoch = self._scale or epoch, epoch is not None
        if self._scale is None:
            raise self._fault(
                cells,
                first,
                f"needs a unit: head the column '{self._column.name} [s]', or write under [log]: "
                f'time = {{ column = "{self._column.name}", unit = "s" }} '
                f'("{SPREADSHEET_DAYS}" for a spreadsheet\'s day numbers)',
            )
        return numbers * self._scale, "utc" if self._is_epoch else "elapsed"

    def _from_dates(self, cells: Cells, first: int) -> tuple[Array, ClockKind]:
        if self._order is None and dates.needs_order(cells.time[first]):
            texts = (chunk.time for chunk in self._look_ahead() if chunk.time.dtype == pl.String)
            self._order = next(filter(None, map(dates.proven_order, texts)), None)
            if self._order is None:
                raise self._fault(
                    cells,
                    first,
                    "is ambiguous, and no date in the log settles the order; write under [log]: "
                    'date_order = "day-first" (or "month-first", or "year-first")',
                )
        seconds, offsets = dates.parse_dates(cells.time, self._order)
        if offsets is None or np.isnan(offsets).all():
            if (self._column.unit or "").upper() in ("UTC", "GMT"):
                return seconds, "utc"
            return self._localised(seconds, cells)
        bare = np.isnan(offsets) & ~np.isnan(seconds)
        if not bare.any():
            return seconds - offsets, "utc"
        local, kind = self._localised(np.where(bare, seconds, np.nan), cells)
        if kind == "local":
            cause = f"has no offset from UTC, as other rows have; {ZONE_HINT}"
            raise self._fault(cells, bare.argmax(), cause)
        return np.where(bare, local, seconds - offsets), "utc"

    def _localised(self, seconds: Array, cells: Cells) -> tuple[Array, ClockKind]:
        zone = self._section.time_zone
        if zone is None:
            return seconds, "local"
        early, late = (_in_utc(seconds, zone, which) for which in ("earliest", "latest"))
        if (skipped := np.isnan(early) & (np.abs(seconds) < LATEST)).any():
            cause = f"does not exist in {zone}, where the clock skips it; check log.time_zone"
            raise self._fault(cells, skipped.argmax(), cause)
        twice = np.flatnonzero(early < late)
        for rows in np.split(twice, np.flatnonzero(np.abs(np.diff(seconds[twice])) > DAY) + 1):
            if len(rows):
                whole_tail = self._is_first and rows[0] == 0 and rows[-1] < len(seconds) - 1
                second = rows[self._second_pass(seconds[rows], whole_tail) :]
                early[second] = late[second]
        return early, "utc"

    def _second_pass(self, times: Array, opens_log: bool) -> int:
        """The clock repeats an hour in autumn. Returns how many `times` are in its first pass."""
        latest, begun = self._repeated_hour
        if abs(times[0] - latest) > 2 * HOUR:
            latest, begun = -math.inf, False
        steps = np.diff(times, prepend=latest)
        # An hourly log shows the change only by repeating its one time.
        back = steps < 0 if np.ptp(times) else steps == 0
        first = 0 if begun else int(back.argmax()) if back.any() else 0 if opens_log else len(times)
        self._repeated_hour = (times[-1], first < len(times))
        return first

    def _start(self, text: str) -> tuple[float, ClockKind]:
        seconds, offsets = dates.parse_dates(pl.Series([text]), self._order)
        kind: ClockKind = "utc"
        if offsets is not None and not np.isnan(offsets[0]):
            seconds = seconds - offsets
        elif zone := self._section.time_zone:
            seconds = _in_utc(seconds, zone, "earliest")
        else:
            kind = "local"
        if not abs(seconds[0]) < LATEST:
            raise InputError(f'log.start: {quoted(text)} is not a time such as "2025-03-31 14:05"')
        return float(seconds[0]), kind


def _in_utc(seconds: Array, zone: str, ambiguous: Literal["earliest", "latest"]) -> Array:
    """Clocks change on the minute, so each minute is looked up once."""
    minutes = pl.Series(np.where(np.abs(seconds) < LATEST, seconds // 60, np.nan)).fill_nan(None)
    runs = minutes.rle().struct.unnest()
    local = (runs["value"].cast(pl.Int64) * 60_000).cast(pl.Datetime("ms"))
    try:
        placed = local.dt.replace_time_zone(zone, ambiguous=ambiguous, non_existent="null")
    except pl.exceptions.PolarsError:
        raise InputError(f"log.time_zone: {quoted(zone)} is not a known time zone") from None
    offsets = (local.to_physical() - placed.to_physical()).to_numpy() / 1e3
    return np.asarray(seconds - np.repeat(offsets, runs["len"]))

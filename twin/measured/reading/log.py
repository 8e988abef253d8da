"""A log's usable rows in time order, and a count of those that were moved or left out."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from twin.errors import InputError
from twin.measured.reading.cells import CellReader
from twin.measured.reading.clock import (
    ZONE_HINT,
    Clock,
    ClockKind,
    is_night_of_a_clock_change,
    show_time,
)
from twin.measured.section import SIGNALS, LogSection
from twin.physics.elementwise import Array
from twin.units import HOUR, RPM, show
from twin.units.numerals import quoted

T = TypeVar("T")
Rows = dict[str, Array]  # line, time, speed, load; ambient and oil if they are logged

MOST_ROWS_IN_MEMORY = 20_000_000
_POSSIBLE = {
    "speed": (-1e5 * RPM, 1e5 * RPM),
    "load": (-1e9, 1e9),
    "ambient": (-70.0, 150.0),
    "oil": (-70.0, 250.0),
}
_REMARKS = {
    "empty": "Rows left out for an empty time, speed, torque or power",
    "no_ambient": "Rows with an empty ambient temperature, which keep the one before",
    "no_oil": "Rows with an empty oil temperature, which are not compared with the model",
    "unordered": "Rows earlier than the row before, which were sorted into place",
    "repeated": "Repeated rows, which are counted once",
    "jump": "Rows with the time of the row before but other values, which are taken as jumps",
}


class _UnorderedError(Exception):
    """The log cannot be streamed."""


@dataclass
class Remarks:
    """How many rows each remark applies to, and the first line."""

    counts: dict[str, tuple[int, int]] = field(default_factory=dict)

    def add(self, kind: str, lines: Array) -> None:
        if len(lines):
            count, first = self.counts.get(kind, (0, int(lines.min())))
            self.counts[kind] = count + len(lines), first

    def notes(self) -> list[str]:
        return [
            f"{_REMARKS[kind]}: {count}, the first on line {line}."
            for kind, (count, line) in self.counts.items()
        ]


def select_rows(rows: Rows, which: slice | NDArray[np.intp | np.bool]) -> Rows:
    return {name: values[which] for name, values in rows.items()}


def join_rows(chunks: Iterable[Rows]) -> Rows:
    """All chunks as one. The arrays grow in place, so the log is never in memory twice."""
    whole: Rows = {}
    count = 0
    for rows in chunks:
        start, count = count, count + len(rows["time"])
        if count > MOST_ROWS_IN_MEMORY:
            raise InputError(
                f"a log that is to be sorted or fitted has at most {MOST_ROWS_IN_MEMORY:,} rows"
            )
        for name, values in rows.items():
            whole.setdefault(name, np.empty(0)).resize(count, refcheck=False)
            whole[name][start:] = values
    return whole


class Log:
    def __init__(self, path: Path | str, section: LogSection) -> None:
        self.path, self._section = Path(path), section
        self._reader = CellReader(self.path, section)
        self.columns = self._reader.columns
        self._rewind()

    def _rewind(self) -> None:
        self.remarks = Remarks()
        self._clock = Clock(self.columns.time, self._section, self._reader.chunks)

    @property
    def clock(self) -> ClockKind:
        """Known once the first rows have been read."""
        return self._clock.kind or "elapsed"

    def fold(
        self, use: Callable[[Iterable[Rows]], T], progress: Callable[[float], None] | None = None
    ) -> T:
        """Returns what `use` gives for the rows. If they need sorting, it is called again."""
        try:
            try:
                self._rewind()
                return use(self._streamed(progress))
            except _UnorderedError:
                self._rewind()
                return use([self._sorted(join_rows(self._usable(progress)))])
        except InputError as error:
            raise error if str(error).startswith(str(self.path)) else error.at(self.path) from None

    def _usable(self, progress: Callable[[float], None] | None) -> Iterator[Rows]:
        any_rows = False
        for rows, done in _read_ahead(self._converted()):
            if progress:
                progress(done)
            if len(rows["time"]):
                any_rows = True
                yield rows
        if not any_rows:
            raise InputError("no row has a time, a speed, and a torque or power")

    def _converted(self) -> Iterator[tuple[Rows, float]]:
        for cells in self._reader.chunks():
            rows = {"line": cells.lines, "time": self._clock.seconds(cells), **cells.values}
            if len(cells.lines):
                self._refuse_impossible(rows)
            if (empty := np.isnan(rows["time"] + rows["speed"] + rows["load"])).any():
                self.remarks.add("empty", rows["line"][empty])
                rows = select_rows(rows, ~empty)
            for role in ("ambient", "oil"):
                if role in rows:
                    self.remarks.add(f"no_{role}", rows["line"][np.isnan(rows[role])])
            yield rows, cells.done

    def _refuse_impossible(self, rows: Rows) -> None:
        for role, column in self.columns.values.items():
            values, (low, high) = rows[role], _POSSIBLE[role]
            if (wrong := (values < low) | (values > high)).any():
                row = wrong.argmax()
                raise InputError(
                    f"line {rows['line'][row]:.0f}, column {quoted(column.name)}: "
                    f"{show(values[row], SIGNALS[column.signal], 6)} is not possible; check the "
                    "unit, or list what the logger writes for no value, as in log.missing = [-9999]"
                )

    def _streamed(self, progress: Callable[[float], None] | None) -> Iterator[Rows]:
        last: Rows | None = None
        for rows in self._usable(progress):
            time = rows["time"]
            if (time[1:] <= time[:-1]).any() or (last and time[0] <= last["time"][0]):
                rows = join_rows([last, rows]) if last else rows
                if (np.diff(rows["time"]) < 0).any():
                    raise _UnorderedError
                rows = select_rows(self._without_repeats(rows), slice(1 if last else 0, None))
            if len(rows["time"]):
                last = select_rows(rows, slice(-1, None))
                yield rows

    def _sorted(self, rows: Rows) -> Rows:
        time, lines = rows["time"], rows["line"]
        back = np.flatnonzero(time[1:] < time[:-1]) + 1
        self._refuse_a_clock_set_back(time, lines, back)
        self.remarks.add("unordered", lines[back])
        place, reversals = f"line {lines[back[0]]:.0f}", len(back)
        if 2 * reversals > len(time):  # newest first, so a jump's rows are swapped too
            rows.update(select_rows(rows, slice(None, None, -1)))
        del time, lines, back
        order = np.argsort(rows["time"], kind="stable")
        for name in rows:
            rows[name] = rows[name][order]
        del order
        rows = self._without_repeats(rows)
        # One misplaced row breaks the order in three places. A period logged twice breaks many.
        if np.count_nonzero(rows["line"][1:] < rows["line"][:-1]) > 2 * reversals + 2:
            raise InputError(
                f"{place}: the time goes back, and covers a period twice; {self._remedy()}"
            )
        return rows

    def _refuse_a_clock_set_back(
        self, time: Array, lines: Array, back: "np.ndarray[tuple[int], np.dtype[np.intp]]"
    ) -> None:
        for row in back if len(back) < 100 else back[:0]:
            step = time[row - 1] - time[row - 2] if row > 1 else 0.0
            lost = time[row - 1] + step - time[row]
            if self._clock.is_time_of_day and lost > 12 * HOUR:
                cause = "the time of day begins again; name the column of dates as log.date"
            elif (
                self.clock == "local"
                and abs(lost - HOUR) <= step / 2
                and is_night_of_a_clock_change(time[row])
            ):
                cause = f"the clock goes back by an hour, as summer time ends; {ZONE_HINT}"
            else:
                continue
            raise InputError(f"line {lines[row]:.0f}: {cause}")

    def _remedy(self) -> str:
        if self.clock == "local":
            return f"if the clock changed, {ZONE_HINT}; otherwise remove the wrong rows"
        return "remove the wrong rows, or split the log there"

    def _without_repeats(self, rows: Rows) -> Rows:
        """Drops repeated rows. Only an elapsed time may occur twice, before and after a jump."""
        lines, later = rows["line"], np.flatnonzero(rows["time"][1:] == rows["time"][:-1]) + 1
        same = np.ones(len(later), dtype=bool)
        for role in self.columns.values:
            one, other = rows[role][later - 1], rows[role][later]
            same &= np.isclose(one, other, rtol=1e-12, atol=0, equal_nan=True)
        differing = later[~same]
        clash = differing
        if self.clock == "elapsed":
            clash = differing[np.abs(lines[differing] - lines[differing - 1]) > 1]
        if len(clash):
            row = clash[0]
            raise InputError(
                f"line {lines[row]:.0f}: line {lines[row - 1]:.0f} has the same time, "
                f"{show_time(rows['time'][row], self.clock)}, but other values; {self._remedy()}"
            )
        self.remarks.add("jump", lines[differing])
        self.remarks.add("repeated", lines[later[same]])
        kept = np.ones(len(lines), dtype=bool)
        kept[later[same]] = False
        for name in rows if same.any() else ():
            rows[name] = rows[name][kept]
        return rows


def _read_ahead(chunks: Iterator[T]) -> Iterator[T]:
    """The next chunk is parsed while this one is worked on."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, chunks, None)
        while (chunk := coming.result()) is not None:
            coming = reader.submit(next, chunks, None)
            yield chunk

"""A log's cells, a chunk at a time.

polars parses every chunk that is plain and regular. Any other goes through the general reader of
tables, which is slower, accepts more, and names the line that it cannot read.
"""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from twin.errors import InputError, faults_at
from twin.files.table_layout import (
    Layout,
    Row,
    column_name,
    decimal_mark,
    sniff_layout,
    split_rows,
)
from twin.files.tables import MAX_TABLE_BYTES, WORKBOOK_SIGNATURES, Table, find_sheet
from twin.files.text import read_bytes
from twin.measured.reading.columns import Columns, expected_headings, find_columns
from twin.measured.section import SIGNALS, LogSection
from twin.physics.elementwise import Array
from twin.units.numerals import is_number, parse_number

CHUNK_BYTES = 8_000_000
LONGEST_LINE = 4_000_000  # bytes
_NO_VALUE = ("nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "---")


@dataclass(frozen=True)
class Cells:
    lines: Array
    time: pl.Series  # text, or numbers
    values: dict[str, Array]  # in SI, by role; NaN where empty
    done: float  # the share of the file up to here


class CellReader:
    def __init__(self, path: Path, section: LogSection) -> None:
        self.path = path
        self._markers = {*_NO_VALUE, *(marker.lower() for marker in section.missing)}
        self._sentinels = [parse_number(one, ".") for one in section.missing if is_number(one)]
        self._sheet: list[Row] | None = None
        self._spellings = [*_NO_VALUE, *map(str.upper, _NO_VALUE), "None", *section.missing]
        self._has_markers = False  # polars looks for them only after the first, as it is slow
        self._numeric_time = False  # as the latest chunk showed
        expected = expected_headings(section)
        if read_bytes(path, 4, head_only=True) in WORKBOOK_SIGNATURES:
            data = read_bytes(path, MAX_TABLE_BYTES)
            with faults_at(path):
                self._sheet, header = find_sheet(data, expected, enough=len(expected))
            self._layout = Layout("", "", None, header)
        else:
            self._layout = sniff_layout(path, expected)
        with faults_at(path):
            self.columns: Columns = find_columns(self._layout.header, section)

    def chunks(self) -> Iterator[Cells]:
        if self._sheet is not None:
            yield self._general(self._sheet, 1.0)
            return
        line, header_end = 1, self._layout.header.last_line
        try:
            for data, done in _whole_lines(self.path, self._layout.encoding):
                if line <= header_end:
                    *skipped, data = data.split(b"\n", header_end - line + 1)
                    line += len(skipped)
                count = _count(data, "\n")
                if count:
                    plain = self._plain(data, line, count, done)
                    yield plain or self._general(self._rows(data, line), done)
                line += count
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None

    def _plain(self, data: bytes, line: int, count: int, done: float) -> Cells | None:
        """The quick path. None unless all rows have the same width and unambiguous numbers."""
        layout, columns = self._layout, self.columns
        width = len(layout.header.names)
        if not layout.delimiter.isascii():
            return None
        fields, uneven = divmod(_count(data, layout.delimiter) + count, count)
        if uneven or fields not in (width, width + 1):
            return None
        timing = [column.place for column in (columns.date, columns.time) if column]
        numeric = {column.place for column in columns.values.values()}
        if self._numeric_time:
            numeric.add(columns.time.place)
        typed = numeric if layout.decimal == "." else set()
        try:
            frame = pl.read_csv(
                data,
                has_header=False,
                separator=layout.delimiter,
                schema={str(i): pl.Float64 if i in typed else pl.String for i in range(fields)},
                # The last field shows a short row, which a long row would hide in the total count.
                columns=sorted({*timing, *numeric, width - 1, fields - 1}),
                null_values=self._spellings if self._has_markers else None,
            )
            numbers = {place: self._floats(frame[str(place)]) for place in numeric}
        except (pl.exceptions.PolarsError, ValueError):
            return None
        if frame.height != count or any(frame[str(place)].null_count() for place in timing):
            return None
        if fields > width and frame[str(width)].null_count() < count:
            return None
        if frame[str(width - 1)].null_count() and not _is_even(data, layout.delimiter, fields):
            return None
        time = frame[str(columns.time.place)]
        if self._numeric_time:
            time = numbers[columns.time.place]
        elif columns.date:
            time = _with_date(frame[str(columns.date.place)], time)
        elif is_number(time[0]):
            self._numeric_time = True
            return self._plain(data, line, count, done)
        if time.dtype == pl.String and not _all_begin_with_digits(time):
            return None  # a comment, perhaps
        values = {}
        for role, column in columns.values.items():
            values[role] = numbers[column.place].to_numpy() * column.scale + column.offset
        return self._cells(np.arange(line, line + count, dtype=np.float64), time, values, done)

    def _floats(self, cells: pl.Series) -> pl.Series:
        """polars would take the 1.200 among decimal commas for 1.2, so those are read as text."""
        if cells.dtype != pl.String:
            return cells
        if cells.str.contains(r"\." if self._layout.decimal else "[.,]").any():
            raise ValueError("a mark that is not the file's decimal mark")
        return cells.str.replace(",", ".", literal=True).cast(pl.Float64)

    def _rows(self, data: bytes, line: int) -> list[Row]:
        # Stray bytes do no harm in the columns that are not read, and are refused in the others.
        text = data.decode(errors="replace").replace("\r", "")
        with faults_at(self.path):
            return list(split_rows(text, self._layout.delimiter, line))

    def _general(self, rows: Iterable[Row], done: float) -> Cells:
        columns, header = self.columns, self._layout.header
        units = list(header.units)
        for column in columns.values.values():
            units[column.place] = column.unit
        header = replace(header, units=tuple(units))
        with faults_at(self.path):
            table = Table(self.path, header, self._with_blanks(rows), self._layout.delimiter)
        values = {
            role: np.array(table.numbers(column.name, SIGNALS[column.signal]), dtype=np.float64)
            for role, column in columns.values.items()
        }
        return self._cells(np.array(table.lines, dtype=np.float64), self._time(table), values, done)

    def _with_blanks(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Drops the repeated headings of joined files, and empties cells that mean "no value"."""
        places = [column.place for column in self.columns.values.values()]
        speed = self.columns.values["speed"]
        for row in rows:
            cells = row.cells
            heading = cells[speed.place] if speed.place < len(cells) else ""
            if heading[:1].isalpha() and column_name(heading).startswith(speed.name):
                continue
            for place in places:
                if place < len(cells) and cells[place].lower() in self._markers:
                    cells[place], self._has_markers = "", True
            yield row

    def _time(self, table: Table) -> pl.Series:
        time, date = self.columns.time, self.columns.date
        texts = table.texts(time.name)
        if date:
            days = pl.Series(table.texts(date.name), dtype=pl.String)
            return _with_date(days, pl.Series(texts, dtype=pl.String))
        if not is_number(next(filter(None, texts), "")):
            return pl.Series([text or None for text in texts], dtype=pl.String)
        layout = self._layout
        mark = "." if self._sheet else layout.decimal or decimal_mark(texts, layout.delimiter)
        numbers = []
        for line, text in zip(table.lines, texts, strict=True):
            try:
                numbers.append(parse_number(text, mark) if text else None)
            except InputError as error:
                raise error.at(f"{self.path}: line {line}, column {time.name!r}") from None
        return pl.Series(numbers, dtype=pl.Float64)

    def _cells(self, lines: Array, time: pl.Series, values: dict[str, Array], done: float) -> Cells:
        for role, column in self.columns.values.items():
            for sentinel in self._sentinels:
                values[role][values[role] == sentinel * column.scale + column.offset] = np.nan
        return Cells(lines, time, values, done)


def _with_date(date: pl.Series, time: pl.Series) -> pl.Series:
    """A time of day gets its date, which a workbook gives with a time of 0."""
    day = date.str.replace(r" 00:00:00$", "")
    of_day = time.str.contains(r"^\d{1,2}:\d\d")
    return (day + " " + time).zip_with(of_day, time).replace("", None)


def _all_begin_with_digits(texts: pl.Series) -> bool:
    return str(texts.min())[:1].isdigit() and str(texts.max())[:1].isdigit()


def _count(data: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(character)))


def _is_even(data: bytes, delimiter: str, fields: int) -> bool:
    """Whether every line has that many fields, given that they have on average."""
    codes = np.frombuffer(data, np.uint8)
    ends = codes[(codes == ord(delimiter)) | (codes == ord("\n"))]
    return bool((ends[fields - 1 :: fields] == ord("\n")).all())


def _whole_lines(path: Path, encoding: str) -> Iterator[tuple[bytes, float]]:
    """UTF-8 in pieces that end with a line feed, each with the share of the file that is done."""
    decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)("replace")
    size, rest = path.stat().st_size, b""
    with open(path, "rb") as file:
        while block := file.read(CHUNK_BYTES):
            data = rest + (decoder.decode(block).encode() if decoder else block)
            if b"\r\r\n" in data[:4096] or (b"\n" not in data[:4096] and b"\r" in data):
                data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
                data = data[:-2].replace(b"\r", b"\n") + data[-2:]
            if not file.peek(1):
                rest = data
                break
            cut = data.rfind(b"\n") + 1
            if b'"' in data and data.count(b'"', 0, cut) % 2:  # within a cell of several lines
                cut = data.rfind(b"\n", 0, data.rfind(b'"', 0, cut)) + 1
            rest = data[cut:]
            if len(rest) > LONGEST_LINE:
                raise InputError(
                    f"{path}: a quotation mark is not closed, or a line is longer than the limit "
                    f"of {LONGEST_LINE / 1e6:g} MB"
                )
            if cut:
                yield data[:cut], file.tell() / size
    if rest := rest.rstrip(b"\x1a\0"):
        yield rest if rest.endswith(b"\n") else rest + b"\n", 1.0

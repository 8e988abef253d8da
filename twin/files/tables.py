"""Reads users' tables: CSV, TSV and xlsx."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any

from twin.errors import InputError, faults_at, suggest
from twin.files.table_layout import (
    HEAD_ROWS,
    Header,
    Row,
    column_name,
    count_headings,
    decimal_mark,
    find_header,
    sniff_delimiter,
    split_rows,
)
from twin.files.text import decode, read_bytes, sniff_encoding
from twin.units import converter, parse_quantity
from twin.units.names import NUMBER, find_unit
from twin.units.numerals import (
    LEADING_NUMBER,
    StoredNumber,
    is_number,
    parse_number,
    plain,
    proven_marks,
    quoted,
)

MAX_TABLE_BYTES = 64_000_000
MAX_ROWS = 1_100_000
MAX_LINES = 2 * MAX_ROWS  # blank lines and comments included
MAX_CELLS = 10_000_000
_MAX_FAULTS = 10
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_IN_PLAIN_NUMBERS = re.compile(r"[^0-9.,eE+\0-]")


class Table:
    """Named columns of text cells, which convert to SI on request."""

    def __init__(self, path: Path, header: Header, rows: Iterable[Row], delimiter: str) -> None:
        self.path = path
        self._delimiter = delimiter
        self._header_line = header.line
        self.lines, columns = _transpose(header, rows, delimiter)
        self.units: dict[str, str | None] = {}
        self._cells: dict[str, Sequence[str]] = {}
        for index, (name, cells) in enumerate(zip(header.names, columns, strict=True)):
            if name or any(cells):
                name = name or f"column_{index + 1}"
                self.units[name] = header.units[index]
                self._cells[name] = cells
        self.columns = list(self._cells)

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, name: str) -> list[str]:
        """A column's trimmed cells."""
        return list(map(str, self._cells[self._find(name)]))

    def numbers(self, name: str, like: str) -> list[float | None]:
        """A column in SI, None where empty. Its unit must be of the same kind as `like`.

        A cell's own unit takes priority over the unit in the header.
        """
        name = self._find(name)
        unit = self.units[name]
        try:
            conversion = converter(unit or "", like)
        except InputError as error:
            if unit:
                raise error.at(self._place(self._header_line, name)) from None
            if any(map(is_number, self._cells[name])):
                fault = InputError(f"needs a unit in its heading, as in '{name} [{like}]'")
                raise fault.at(self._place(self._header_line, name)) from None
            conversion = 1.0, 0.0
        return self._convert(name, like, *conversion)

    def values(self, name: str) -> list[Any]:
        """A column in SI if it has a unit or only numbers, or else as text. None where empty."""
        spelling, filled = self.units[name], filter(None, self._cells[name])
        if not spelling:
            if (quick := self._convert_plain(self._cells[name], 1.0, 0.0)) is not None:
                return quick
            numeric = all(is_number(cell.removesuffix("%")) for cell in filled)
            return self._convert(name, "", 1.0, 0.0) if numeric else self._texts(name)
        unit = find_unit(spelling)
        if (unit is None or unit.kind == NUMBER) and not any(map(LEADING_NUMBER.match, filled)):
            return self._texts(name)  # "note (optional)", or a dash in the units row
        return self.numbers(name, spelling)

    def _texts(self, name: str) -> list[str | None]:
        return [text or None for text in self.texts(name)]

    def _find(self, name: str) -> str:
        if column_name(name) not in self._cells:
            raise InputError(
                f"{self.path}: line {self._header_line}: no column {quoted(name)}; "
                + suggest(name, self.columns)
            )
        return column_name(name)

    def _place(self, line: int, name: str) -> str:
        return f"{self.path}: line {line}, column {quoted(name)}"

    def _convert(self, name: str, like: str, scale: float, offset: float) -> list[float | None]:
        cells = self._cells[name]
        if (quick := self._convert_plain(cells, scale, offset)) is not None:
            return quick
        typed = [cell for cell in cells if not isinstance(cell, StoredNumber)]
        decimal = decimal_mark(typed, self._delimiter) if proven_marks(typed) else self._decimal
        values: list[float | None] = []
        faults: list[str] = []
        for line, cell in zip(self.lines, cells, strict=True):
            try:
                values.append(_cell_value(cell, decimal, like, scale, offset))
            except InputError as error:
                faults += error.at(self._place(line, name)).faults
                if len(faults) == _MAX_FAULTS:
                    break
        if faults:
            raise InputError(*faults)
        return values

    def _convert_plain(
        self, cells: Sequence[str], scale: float, offset: float
    ) -> list[float | None] | None:
        """A fast conversion of ungrouped numbers with the table's decimal mark, or else None."""
        joined = "\0".join(cells)
        if _NOT_IN_PLAIN_NUMBERS.search(joined):
            return None
        if any(mark in joined and mark != self._decimal for mark in ".,"):
            return None
        if "," in joined:
            cells = joined.replace(",", ".").split("\0")
        try:
            values = [float(cell) * scale + offset if cell else None for cell in cells]
        except ValueError:
            return None
        return values if all(map(math.isfinite, filter(None, values))) else None

    @cached_property
    def _decimal(self) -> str | None:
        columns = self._cells.values()
        # If no cell has a comma, a point is ambiguous only between semicolons.
        if self._delimiter != ";" and not any("," in "".join(cells) for cells in columns):
            return "."
        cells = chain.from_iterable(columns)
        return decimal_mark((c for c in cells if not isinstance(c, StoredNumber)), self._delimiter)


def _cell_value(
    cell: str, decimal: str | None, like: str, scale: float, offset: float
) -> float | None:
    if not cell:
        return None
    if isinstance(cell, StoredNumber):
        decimal = "."
    if not is_number(cell) and (number := LEADING_NUMBER.match(plain(cell))):
        own_unit = plain(cell)[number.end() :]
        if decimal != "." and "." in number[0] and is_number(number[0]):
            cell = f"{parse_number(number[0], decimal)!r}{own_unit}"
        return parse_quantity(cell, like)
    value = parse_number(cell, decimal) * scale + offset
    if not math.isfinite(value):
        raise InputError(f"{quoted(cell)} is too large")
    return value


def _transpose(
    header: Header, rows: Iterable[Row], delimiter: str
) -> tuple[list[int], list[Sequence[str]]]:
    """The data rows' line numbers, and their cells by column."""
    width = len(header.names)
    max_rows = min(MAX_ROWS, MAX_CELLS // width)
    lines: list[int] = []
    flat: list[str] = []
    for line, cells in rows:
        if line <= header.last_line:
            continue
        if len(cells) != width:
            if any(cells[width:]):
                hint = "; a comma within a cell needs quotes around it" if delimiter == "," else ""
                raise InputError(
                    f"line {line}: more cells than the {width} headings on line {header.line}{hint}"
                )
            cells = (cells + [""] * width)[:width]
        if len(lines) == max_rows:
            raise InputError(f"more than the limit of {max_rows} rows for {width} columns")
        lines.append(line)
        flat += cells
    return lines, [flat[index::width] for index in range(width)]


def read_table(path: Path | str, expected: Collection[str] = ()) -> Table:
    """The table in a file. `expected` names help to find the header; none is required."""
    path = Path(path)
    data = read_bytes(path, MAX_TABLE_BYTES)
    with faults_at(path):
        if data.startswith(WORKBOOK_SIGNATURES):
            sheet, header = find_sheet(data, expected, enough=1 if expected else 0)
            return Table(path, header, sheet, "")
        text = decode(data, sniff_encoding(data))
        if text.count("\n") > MAX_LINES:
            raise InputError(f"more than the limit of {MAX_LINES} lines")
        delimiter = sniff_delimiter(text, expected)
        if text.count(delimiter) > 2 * MAX_CELLS:
            raise InputError(f"more than the limit of {MAX_CELLS} cells")
        rows = split_rows(text, delimiter)
        head = list(islice(rows, HEAD_ROWS))
        return Table(path, find_header(head, expected), chain(head, rows), delimiter)


def find_sheet(data: bytes, expected: Collection[str], enough: int) -> tuple[list[Row], Header]:
    """A workbook's first sheet with `enough` expected headings, or else the one with the most."""
    from twin.files.workbook import read_sheets

    wanted = {column_name(name) for name in expected}
    chosen: list[Row] = []
    most = -1
    for rows in read_sheets(data):
        headings = max(count_headings(row, wanted) for row in rows[:HEAD_ROWS])
        if headings > most:
            chosen, most = rows, headings
        if most >= enough:
            break
    return chosen, find_header(chosen[:HEAD_ROWS], expected)

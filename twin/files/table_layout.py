"""Detects a table's delimiter, header, units and decimal mark from its head (its first rows)."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from twin.errors import InputError, faults_at
from twin.files.text import decode, read_bytes, sniff_encoding
from twin.units.names import normalise, usual_unit
from twin.units.numerals import is_number, plain, proven_marks, quoted

HEAD_BYTES = 1_000_000
HEAD_ROWS = 200
MAX_COLUMNS = 2000
MAX_CELL_CHARACTERS = 131_072  # the csv module's own limit

_DELIMITERS = "\t;,|"  # a tie goes to the earlier; a single column counts as tab-separated
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# A line that starts with # is a comment, unless it is an error value or the heading "#".
_COMMENT = re.compile(r" *#(?!N/A|NV\b|[A-Z/0]+[!?]|[,;\t]+[^,;\t\n]|#+[,;\t]+[^,;\t\n])")
_LETTER = re.compile(r"[^\W\d]")
_NAME_AND_UNIT = re.compile(r"(.+?)(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Header:
    """One name and unit for each field of a row; a field without a heading is named ""."""

    names: tuple[str, ...]
    units: tuple[str | None, ...]
    line: int
    last_line: int  # the line of the units row, if there is one; the data come after it


@dataclass(frozen=True)
class Layout:
    encoding: str
    delimiter: str
    decimal: str | None  # None if the head does not show it
    header: Header


def sniff_layout(path: Path | str, expected: Collection[str] = ()) -> Layout:
    """The layout of a delimited text file of any size, from its first `HEAD_BYTES`."""
    head = read_bytes(path, HEAD_BYTES, head_only=True)
    with faults_at(path):
        is_cut = len(head) == HEAD_BYTES
        encoding = sniff_encoding(head, head_only=is_cut)
        text = decode(head, encoding, head_only=is_cut)
        if is_cut:
            text = text.rpartition("\n")[0]
        delimiter = sniff_delimiter(text, expected)
        rows = _head_rows(text, delimiter)
        header = find_header(rows, expected)
    cells = (cell for row in rows if row.line > header.last_line for cell in row.cells)
    return Layout(encoding, delimiter, decimal_mark(cells, delimiter), header)


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The mark that the numbers among `cells` agree on.

    If no number shows it, it is a point. But if the delimiter is a semicolon or a number has a
    comma, the result is None, because 1.500 and 1,500 could then be read both ways.
    """
    distinct = set(cells)
    if marks := proven_marks(distinct):
        return marks.pop() if len(marks) == 1 else None
    has_comma = any("," in cell and is_number(cell) for cell in distinct)
    return None if delimiter == ";" or has_comma else "."


def split_rows(text: str, delimiter: str, start: int = 1) -> Iterator[Row]:
    """The rows with their cells trimmed; comments, blank rows and a `sep=` line are left out.

    `start` is the number of the first line of `text` in its file.
    """
    first_line = 0
    source: list[str] = []  # the lines of the row being read

    def lines() -> Iterator[str]:
        nonlocal first_line
        for number, line in enumerate(io.StringIO(text), start):
            if not source:
                if _COMMENT.match(line) or (number == start and _DECLARED_DELIMITER.match(line)):
                    continue
                first_line = number
            source.append(line)
            yield line
        source.append("")

    try:
        for fields in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if len(source) > 1:  # raises if an unclosed quotation mark has joined several rows
                next(csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True))
            source.clear()
            cells = list(map(str.strip, fields))
            if has_content(cells):
                yield Row(first_line, cells)
    except csv.Error:
        raise InputError(
            f"line {first_line}: a quotation mark is not closed, "
            f"or a cell is longer than the limit of {MAX_CELL_CHARACTERS} characters"
        ) from None


def has_content(cells: Sequence[str]) -> bool:
    """False for a blank row, and for a comment that a spreadsheet has made into a cell."""
    return any(cells) and (any(cells[1:]) or not _COMMENT.match(cells[0]))


def _head_rows(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    # A head may end inside quotes; a real fault is reported when the whole file is read.
    with suppress(InputError):
        rows.extend(islice(split_rows(text[:HEAD_BYTES], delimiter), HEAD_ROWS))
    return rows


def sniff_delimiter(text: str, expected: Collection[str] = ()) -> str:
    """The delimiter that gives the expected headings, and then the most regular rows."""
    if declared := _DECLARED_DELIMITER.match(text):
        return declared[1]
    wanted = {column_name(name) for name in expected}

    def score(delimiter: str) -> tuple[int, float, int]:
        rows = _head_rows(text, delimiter)
        if not rows:
            return -1, 0.0, 0
        start = _header_index(rows, wanted)
        header = rows[start]
        if start and all(map(is_number, header.cells)):
            return 0, 0.0, 0  # a single column that was split at its decimal commas
        width = len(header.cells)
        regular = sum(len(row.cells) == width for row in rows[start:]) / len(rows)
        return count_headings(header, wanted), regular if width > 1 else 0.0, width

    return max((d for d in _DELIMITERS if d == "\t" or d in text[:HEAD_BYTES]), key=score)


def column_name(heading: str) -> str:
    """The name in `Table.columns` for a heading that has no unit."""
    return "_".join(plain(heading).lower().split())


def _split_heading(heading: str) -> tuple[str, str | None]:
    heading = " ".join(plain(heading).split())
    if (
        heading.endswith(("]", ")"))
        and len(heading) <= 200
        and (match := _NAME_AND_UNIT.fullmatch(heading))
    ):
        return column_name(match[1].rstrip("_ ")), (match[2] or match[3] or "").strip() or None
    return column_name(heading), None


def count_headings(row: Row, wanted: set[str]) -> int:
    """How many of the `wanted` column names `row` has."""
    if not wanted:
        return 0
    headings = filter(_LETTER.search, row.cells[:MAX_COLUMNS])
    return len(wanted & {_split_heading(cell)[0] for cell in headings})


def _width(row: Row) -> int:
    """The number of cells that are not empty."""
    return len(row.cells) - row.cells.count("")


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells[:MAX_COLUMNS]))


def _has_units(row: Row) -> bool:
    units = (_split_heading(cell)[1] for cell in row.cells[:MAX_COLUMNS])
    return any(unit and usual_unit(unit) for unit in units)


def _header_index(rows: Sequence[Row], wanted: set[str]) -> int:
    """The row with the most expected names, or else the row of words above the data."""
    matches = [count_headings(row, wanted) for row in rows]
    if most := max(matches):
        best = [index for index, count in enumerate(matches) if count == most]
        # "Time;12:00" in a title block matches too, but is narrower or has a number.
        return max(best, key=lambda index: (not _has_number(rows[index]), _width(rows[index])))
    widths = Counter(map(_width, rows))
    usual = max(widths, key=lambda width: (widths[width] * width, width))
    # One heading may be missing, as it is over a column of row numbers.
    wide = [index for index, row in enumerate(rows) if _width(row) + (not row.cells[0]) >= usual]
    first = next((index for index in wide if not _has_number(rows[index])), wide[0])
    words = list(takewhile(lambda i: not _has_number(rows[i]), wide[wide.index(first) :]))
    if not words or _is_data(rows[:first], usual):
        return next((i for i in range(wide[0]) if _width(rows[i]) > 1), wide[0])
    better = (index for index in words if _is_better_header(rows[index], rows[first]))
    return first if _has_units(rows[first]) else next(better, first)


def _is_better_header(row: Row, earlier: Row) -> bool:
    """Whether `row` is the header, and `earlier` only a title of several cells."""
    in_brackets = any(cell.endswith("]") for cell in row.cells)
    return _has_units(row) and (in_brackets or _width(row) > _width(earlier))


def _is_data(rows: Sequence[Row], width: int) -> bool:
    """Whether one of the rows that would be skipped as titles is mostly numbers."""
    return any(2 * sum(map(is_number, row.cells[:MAX_COLUMNS])) > width for row in rows)


def find_header(rows: Sequence[Row], expected: Collection[str] = ()) -> Header:
    """The header among a table's first rows, with the units row below it if there is one."""
    if not rows:
        raise InputError("the table is empty")
    start = _header_index(rows, {column_name(name) for name in expected})
    line, cells = rows[start]
    cells = cells[: max(index for index, cell in enumerate(cells) if cell) + 1]
    if len(cells) > MAX_COLUMNS:
        raise InputError(f"line {line}: more than the limit of {MAX_COLUMNS} columns")
    if all(is_number(cell) for cell in cells if cell):
        raise InputError(
            f"line {line}: numbers where a header row should name the columns "
            "(a line that starts with # is a comment)"
        )
    names, units = zip(*map(_split_heading, cells), strict=True)
    for name, count in Counter(filter(None, names)).items():
        if count > 1:
            raise InputError(f"line {line}: {count} columns are named {quoted(name)}; rename one")
    below = _units_row(rows[start + 1 : start + 12], len(names))
    if below is None:
        return Header(names, units, line, line)
    units_line = rows[start + 1].line
    for name, above, under in zip(names, units, below, strict=True):
        if above and under and under != "-" and normalise(above) != normalise(under):
            raise InputError(
                f"line {units_line}: column {quoted(name)} has two units, "
                f"{quoted(above)} and {quoted(under)}"
            )
    merged = tuple(above or under for above, under in zip(units, below, strict=True))
    return Header(names, merged, line, units_line)


def _units_row(rows: Sequence[Row], width: int) -> list[str | None] | None:
    """The first of `rows` as units, if it has no number and has a unit above a numeric column."""
    if not rows or any(is_number(cell) and cell != "1" for cell in rows[0].cells):
        return None
    cells = (rows[0].cells + [""] * width)[:width]
    units = [cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell for cell in cells]
    for index, (cell, unit) in enumerate(zip(cells, units, strict=True)):
        is_unit = unit not in ("", "-", "1") and (cell != unit or usual_unit(unit))
        if is_unit and any(is_number("".join(row.cells[index : index + 1])) for row in rows[1:]):
            return [unit or None for unit in units]
    return None

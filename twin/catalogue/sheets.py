"""One table of a catalogue, with its cells checked against the common columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from twin.catalogue.columns import REQUIRED, TABLES, Number, Text
from twin.catalogue.entry import Row
from twin.catalogue.folders import is_shipped
from twin.errors import InputError
from twin.files.tables import Table, read_table
from twin.files.text import read_bytes

# The largest shipped table has about 6,000 rows.
MAX_ROWS = 100_000
MAX_BYTES = 16_000_000
_FAULTS_PER_COLUMN = 5
_ENDINGS = (".csv", ".xlsx")
# Names stay text in a maker's own tables too, even where all of them are digits.
_NAMES = ("unit", "name")


@dataclass(frozen=True)
class Sheet:
    """A table's rows, and what is wrong with them. A faulty cell is left out of its row."""

    path: Path
    rows: tuple[Row, ...]
    lines: tuple[int, ...]
    units: Mapping[str, str | None]  # by column, as its header gives them
    faults: tuple[str, ...]

    def place(self, index: int) -> str:
        return f"{self.path}: line {self.lines[index]}"


def table_name(file: str) -> str:
    """A table's name, from its own or its file's."""
    return file.removesuffix(".csv").removesuffix(".xlsx")


def table_path(folder: Path, name: str) -> Path | None:
    found = []
    for ending in _ENDINGS:
        # Only the first: where the file system ignores case, both spellings are one file.
        spellings = (folder / (table_name(name) + each) for each in (ending, ending.upper()))
        if path := next(filter(Path.exists, spellings), None):
            found.append(path)
    if len(found) > 1:
        raise InputError(f"{folder}: holds both {found[0].name} and {found[1].name}; keep one")
    return found[0] if found else None


def read_sheet(folder: Path, name: str) -> Sheet:
    path = table_path(folder, name)
    if path is None:
        raise InputError(f"{folder}: has no {table_name(name)}.csv or {table_name(name)}.xlsx")
    # The content is the cache's key: a file's time stamp can miss a quick change.
    return _read(path, b"" if is_shipped(folder) else read_bytes(path, MAX_BYTES))


@lru_cache(maxsize=128)
def _read(path: Path, _content: bytes) -> Sheet:
    known = TABLES.get(path.stem, {})
    table = read_table(path, known)
    if len(table) > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS} rows")
    faults: list[str] = []
    rows: list[dict[str, Any]] = [{} for _ in table.lines]
    if any(name not in known for name in table.columns):
        try:
            records = table.records([*known, *_NAMES])
            rows = [{k: v for k, v in record.items() if k not in known} for record in records]
        except InputError as error:
            faults += error.faults
    for name in table.columns:
        if name in known:
            for row, value in zip(rows, _cells(table, name, known[name], faults), strict=False):
                if value is not None:
                    row[name] = value
    faults += _absences(table, REQUIRED.get(path.stem, ()))
    return Sheet(path, tuple(rows), tuple(table.lines), table.units, tuple(faults))


def _cells(table: Table, name: str, column: Number | Text, faults: list[str]) -> list[Any]:
    values: list[Any]
    if isinstance(column, Text):
        values = [column.tidy(text) or None for text in table.texts(name)]
    else:
        try:
            values = table.numbers(name, column.unit)
        except InputError as error:
            faults += error.faults
            return []
    given: set[Any] = set(values) - {None}
    wrong = {value: fault for value in given if (fault := column.fault(value))}
    if not wrong:
        return values
    faults += [
        f"{table.path}: line {line}, column '{name}': {wrong[value]}"
        for line, value in zip(table.lines, values, strict=True)
        if value in wrong
    ][:_FAULTS_PER_COLUMN]
    return [None if value in wrong else value for value in values]


def _absences(table: Table, required: Collection[str]) -> list[str]:
    faults = []
    for name in required:
        if name not in table.columns:
            faults.append(f"{table.path}: needs a column '{name}'")
            continue
        faults += [
            f"{table.path}: line {line}, column '{name}': is empty; every row needs one"
            for line, text in zip(table.lines, table.texts(name), strict=True)
            if not text
        ][:_FAULTS_PER_COLUMN]
    return faults

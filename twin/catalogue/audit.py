"""Audits whole catalogues: finds suspect figures, and whether corrections.csv explains them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from twin.catalogue.entry import Finding, Row, fold, grouped
from twin.catalogue.folders import all_folders, maker_module, reporting_missing_data
from twin.catalogue.plausibility import gearbox_findings, motor_findings
from twin.catalogue.reader import read_entries
from twin.catalogue.settings import read_settings
from twin.catalogue.sheets import optional_rows, read_rows, read_sheet, table_name, table_path
from twin.errors import InputError
from twin.units import parse_quantity, to_si
from twin.units.numerals import is_number


@dataclass(frozen=True)
class Correction:
    """A corrected misprint or, if `corrected` is empty, a suspect figure left as printed."""

    file: str
    unit: str
    ratio: float | None  # None: every ratio
    column: str
    printed: str
    corrected: str
    reason: str

    def explains(self, finding: Finding, nominal_ratio: float | None) -> bool:
        """A correction may name the finding's entry by its exact ratio or by `nominal_ratio`."""
        # A wrong figure in units.csv is reported in the ratings that it is merged into.
        files = {table_name(finding.file), "units"}
        return (
            not self.corrected  # a corrected figure must pass, or it could hide a new misprint
            and self.column in (finding.column, *finding.suspects)
            and table_name(self.file) in files
            and fold(self.unit) == fold(finding.unit)
            and self.applies_to(finding.ratio, nominal_ratio)
        )

    def applies_to(self, *ratios: float | None) -> bool:
        wanted = self.ratio
        return wanted is None or any(
            each and math.isclose(each, wanted, rel_tol=1e-5) for each in ratios
        )


@dataclass(frozen=True)
class Audit:
    """One catalogue's audit."""

    maker: str
    folder: Path
    rows: int
    corrections: tuple[Correction, ...]
    explained: tuple[Finding, ...]
    unexplained: tuple[Finding, ...]


def check_catalogues(folders: Sequence[Path] = ()) -> list[Audit]:
    """An audit of each of the user's folders, then of each shipped one."""
    return [check_catalogue(folder) for folder in all_folders(folders)]


def check_catalogue(folder: Path) -> Audit:
    entries, settings = read_entries(folder), read_settings(folder).content
    motors, brakes = (optional_rows(folder, name) for name in ("motors", "brakes"))
    findings = [*gearbox_findings(entries), *motor_findings(motors)]
    if maker := maker_module(settings, "checks"):
        with reporting_missing_data(folder):
            findings += maker.audit(entries)

    corrections = _read_corrections(folder)
    of_unit = grouped(corrections, lambda correction: fold(correction.unit))
    nominal_ratios = {(entry.unit, entry.ratio): entry.nominal_ratio for entry in entries}
    explained: list[Finding] = []
    unexplained = [
        Finding("corrections.csv", each.unit, each.ratio, each.column, fault)
        for each in corrections
        if (fault := _stale(folder, each))
    ]
    for finding in dict.fromkeys(findings):
        nominal = nominal_ratios.get((finding.unit, finding.ratio or 0.0))
        known = any(each.explains(finding, nominal) for each in of_unit.get(fold(finding.unit), ()))
        (explained if known else unexplained).append(finding)

    return Audit(
        maker=settings["name"],
        folder=folder,
        rows=sum(len(entry.rows) for entry in entries) + len(motors) + len(brakes),
        corrections=tuple(corrections),
        explained=tuple(explained),
        unexplained=tuple(unexplained),
    )


def _read_corrections(folder: Path) -> list[Correction]:
    texts = ("file", "unit", "column", "printed", "corrected", "reason")
    return [
        Correction(ratio=row.get("ratio"), **{key: row.get(key, "") for key in texts})
        for row in optional_rows(folder, "corrections")
    ]


def _stale(folder: Path, correction: Correction) -> str | None:
    """The fault, if a correction's cell does not exist or does not hold the corrected value."""
    file, column, corrected = correction.file, correction.column, correction.corrected
    unit = None
    if file == "maker.toml":
        cells = list(_leaves(read_settings(folder).content, column.split(".")))
    elif Path(file).name != file or not table_path(folder, file):
        return f"there is no table {file}"
    else:
        rows = [row for row in read_rows(folder, file) if _refers_to(correction, row)]
        units = read_sheet(folder, file).units
        if column not in units:
            return f"{file} has no such column"
        if not rows:
            return f"{file} has no such row"
        cells, unit = [row[column] for row in rows if column in row], units[column]
    if corrected and not any(_equals(cell, corrected, unit) for cell in cells):
        return f"{file} does not hold the corrected value {corrected}"
    return None


def _refers_to(correction: Correction, row: Row) -> bool:
    """The name and the ratio are compared only if the table has such a column."""
    name = row.get("unit", row.get("name"))
    if name and correction.unit and fold(name) != fold(correction.unit):
        return False
    ratios = [row[key] for key in ("ratio", "nominal_ratio") if isinstance(row.get(key), float)]
    return not ratios or correction.applies_to(*ratios)


def _equals(cell: Any, corrected: str, unit: str | None) -> bool:
    if not isinstance(cell, int | float):
        return fold(str(cell)) == fold(corrected)
    with suppress(InputError):
        if is_number(corrected):
            return math.isclose(
                cell, to_si(parse_quantity(corrected, ""), unit or ""), rel_tol=1e-6
            )
        return math.isclose(cell, parse_quantity(corrected, unit or ""), rel_tol=1e-6)
    return False


def _leaves(value: Any, keys: list[str]) -> Iterator[Any]:
    """Every plain value under a dotted key, wherever in the file that key starts."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _leaves(inner, keys[1:] if keys[:1] == [key] else keys)
    elif isinstance(value, list):
        if not keys:
            yield "-".join(map(str, value))  # a range, as in 1.5-1.6
        for inner in value:
            yield from _leaves(inner, keys)
    elif not keys:
        yield value

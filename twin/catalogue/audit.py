"""Audits whole catalogues: finds suspect figures, and whether corrections.csv explains them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from twin.catalogue.corrections import Correction, read_corrections, stale_corrections
from twin.catalogue.entry import Finding, fold, grouped
from twin.catalogue.folders import all_folders, maker_module, reporting_missing_data
from twin.catalogue.plausibility import gearbox_findings, motor_findings
from twin.catalogue.reader import read_entries
from twin.catalogue.settings import read_settings
from twin.catalogue.sheets import optional_rows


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
    if maker := maker_module(settings):
        with reporting_missing_data(folder):
            findings += maker.audit(entries)

    corrections = read_corrections(folder)
    of_unit = grouped(corrections, lambda correction: fold(correction.unit))
    nominal_ratios = {(entry.unit, entry.ratio): entry.nominal_ratio for entry in entries}
    explained: list[Finding] = []
    unexplained = list(stale_corrections(folder, corrections))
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

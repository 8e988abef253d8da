"""A comparison, in words and tables."""

from twin.report import verdict
from twin.report.what_if.view import (
    StatusCell,
    Table,
    View,
    as_typed,
    case_columns,
    utilisation_cell,
    verdict_cells,
    worst_verdict,
)
from twin.studies.cases.case import Case, check_titles
from twin.studies.compare import Comparison

_READINGS = {
    "output_speed_rpm": "Output speed [rpm]",
    "start_time_s": "First start [s]",
    "equivalent_torque_Nm": "Equivalent torque [Nm]",
    "life_h": "Life at the steady damage rate [h]",
}


def view(found: Comparison) -> View:
    names, cases = found.names, found.cases
    columns = range(1, len(names) + 1)
    passing = [name for name, case in zip(names, cases, strict=True) if case.verdict == "pass"]
    verdicts = [[name, *verdict_cells(case)] for name, case in zip(names, cases, strict=True)]
    inputs = [[key, *map(as_typed, values)] for key, values in found.differences.items()]
    checks: list[list[object]] = [
        [title, *(_check_cell(case, name) for case in cases)]
        for name, title in check_titles(cases).items()
    ]
    checks += [[label, *(c.summary.get(key) for c in cases)] for key, label in _READINGS.items()]
    checks.append(["Energy used [kWh]", *(case.energy_kwh for case in cases)])
    notes = [
        [", ".join(n for n, case in zip(names, cases, strict=True) if note in case.notes), note]
        for note in dict.fromkeys(note for case in cases for note in case.notes)
    ]
    return View(
        title=f"{names[0]}: comparison",
        subtitle=cases[0].drive,
        status="pass" if passing else worst_verdict([case.verdict for case in cases]),
        answer=f"{len(passing)} of {len(cases)} pass"
        + (f": {', '.join(passing)}" if passing else ""),
        lines=[] if inputs else ["Their inputs are the same."],
        tables=[
            Table("Verdicts", ["Case", "Verdict", "Governed by"], verdicts),
            Table("Differences", ["Key", *names], inputs),
            Table("Checks: value and utilisation", ["", *names], checks, columns, 100),
            Table("Notes on the cases", ["Case", "Note"], notes, on_terminal=0),
        ],
        notes=found.notes,
    )


def columns(found: Comparison) -> dict[str, list[object]]:
    inputs = {
        key: [None if value is None else str(value) for value in values]
        for key, values in found.differences.items()
    }
    return {"name": list(found.names), **inputs, **case_columns(found.cases)}  # type: ignore[dict-item]


def _check_cell(case: Case, name: str) -> StatusCell | str:
    """The check's value and utilisation."""
    check, cell = case.check(name), utilisation_cell(case, name)
    if check is None or isinstance(cell, str):
        return cell
    value = "" if check.value is None else f"{verdict.value_and_limit(check)[0]}, "
    failed = " FAIL" if check.status == "fail" and check.utilisation is not None else ""
    return StatusCell(check.status, value + cell.words + failed)

"""A sweep, in words and tables."""

from collections import Counter

from twin.report.what_if.view import (
    MAX_REPORT_ROWS,
    StatusCell,
    Table,
    View,
    as_typed,
    case_columns,
    column_heading,
    status_cell,
    verdict_cells,
    worst_verdict,
)
from twin.report.wording import percent
from twin.studies.cases.case import Case, check_titles
from twin.studies.sweep import Sweep

_MAX_MAP_COLUMNS = 12
_WORDS = {"fail": "fail", "unrated": "unrated", "error": "could not be simulated"}


def view(found: Sweep) -> View:
    cases, keys, counts = found.cases, [axis.key for axis in found.axes], found.counts
    others = [f"{count:,} {_WORDS[v]}" for v, count in counts.items() if count and v != "pass"]
    titles = check_titles(cases)
    causes = Counter(case.governed_by for case in cases if case.verdict == "fail")
    lines = []
    if causes:
        listed = (f"{titles[name].lower()} ({n:,})" for name, n in causes.most_common() if name)
        lines.append(f"The failures are governed by {', '.join(listed)}.")
    if found.resumed:
        lines.append(f"{found.resumed:,} cases were taken from an earlier run.")
    grid = _grid(found)
    rows = [_row(case) for case in cases[:MAX_REPORT_ROWS]]
    headings = [*keys, "Verdict", "Oil [°C]", "Damage", "Peak [Nm]", "Governed by"]
    right = range(len(keys) + 1, len(keys) + 4)
    errors = [[as_typed(dict(case.values)), case.error] for case in cases if case.error]
    return View(
        title=f"{found.scenario.name}: sweep",
        subtitle=" × ".join(f"{len(axis.values)} values of {axis.key}" for axis in found.axes),
        status=worst_verdict([case.verdict for case in cases]),
        answer=", ".join([f"{counts['pass']:,} of {len(cases):,} cases pass", *others]),
        lines=lines,
        tables=[
            *grid,
            Table("Not simulated", ["Case", "Reason"], errors, on_terminal=5),
            Table("Cases", headings, rows, right, 0 if grid else 40, total=len(cases)),
        ],
        notes=found.notes,
    )


def columns(found: Sweep) -> dict[str, list[object]]:
    """The CSV columns. A quantity is written as a plain number, with its unit in the heading."""
    inputs: dict[str, list[object]] = {}
    repeats = len(found.cases)
    for axis in found.axes:
        repeats //= len(axis.values)
        values = axis.numbers or axis.values
        inputs[column_heading(axis.key, axis.unit)] = [
            values[number // repeats % len(values)] for number in range(len(found.cases))
        ]
    return {**inputs, **case_columns(found.cases)}


def _row(case: Case) -> list[object]:
    figures = (
        case.summary.get(k) for k in ("oil_temperature_max_degC", "damage", "peak_torque_Nm")
    )
    status, governing = verdict_cells(case)
    return [*map(as_typed, case.values.values()), status, *figures, governing]


def _grid(found: Sweep) -> list[Table]:
    if len(found.axes) != 2 or len(found.axes[1].values) > _MAX_MAP_COLUMNS:
        return []
    down, across = found.axes
    width = len(across.values)
    rows = [
        [as_typed(value), *map(_cell, found.cases[number * width : (number + 1) * width])]
        for number, value in enumerate(down.values)
    ]
    title = f"Highest utilisation, by {down.key} (down) and {across.key} (across)"
    return [Table(title, ["", *map(as_typed, across.values)], rows, range(1, width + 1))]


def _cell(case: Case) -> StatusCell:
    used = case.governing.utilisation if case.governing else None
    words = status_cell(case.verdict).words
    return StatusCell(case.verdict, words if used is None else f"{words} {percent(used)}")

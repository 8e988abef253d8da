"""A limit, in words and tables."""

from twin.report import verdict
from twin.report.what_if.view import Table, View, case_columns, column_heading, verdict_cells
from twin.report.wording import quantity, unit_sign
from twin.studies.limit import Limit


def view(found: Limit) -> View:
    answer, lines = _answer(found)
    if found.stated in found.tried:
        own = found.tried[found.stated]
        lines.append(
            f"The scenario has {_shown(found, found.stated)}; its verdict is {own.verdict}."
        )
    rows = [[_shown(found, value), *verdict_cells(case)] for value, case in found.tried.items()]
    return View(
        title=f"{found.scenario.name}: the {found.seek} {found.key}",
        subtitle=next((case.drive for case in found.tried.values() if case.drive), ""),
        status="fail" if found.outcome == "none_pass" else "pass",
        answer=answer,
        lines=lines,
        tables=[Table("Values tried", [found.key, "Verdict", "Governed by"], rows, [0])],
        notes=found.notes,
    )


def columns(found: Limit) -> dict[str, list[object]]:
    cases = list(found.tried.values())
    return {column_heading(found.key, found.unit): list(found.tried), **case_columns(cases)}


def _shown(found: Limit, value: float | None) -> str:
    return quantity(value, unit_sign(found.unit), 5)


def _answer(found: Limit) -> tuple[str, list[str]]:
    tried = found.tried
    searched = f"from {_shown(found, min(tried))} to {_shown(found, max(tried))}"
    checks = (case.check(found.governed_by) for case in tried.values())
    cause = next((verdict.inline_title(check) for check in checks if check), None)
    if found.outcome == "found":
        assert found.beyond is not None
        stopped, beyond = tried[found.beyond], _shown(found, found.beyond)
        line = f"Governed by {cause}, which fails at {beyond}."
        if stopped.verdict != "fail":
            why = stopped.error or f"{cause} cannot be checked"
            line = f"No check is known to fail at {beyond}, but {why}."
        return f"The {found.seek} {found.key} that passes is {_shown(found, found.value)}", [line]
    if found.outcome == "all_pass":
        further = "--to" if found.seek == "largest" else "--from"
        hint = f"Use {further} to search further."
        if all(case.verdict == "pass" for case in tried.values()):
            return f"Every value tried passes, {searched}", [hint]
        end = max(tried) if found.seek == "largest" else min(tried)
        return f"It still passes at {_shown(found, end)}, the {found.seek} value tried", [hint]
    lines = [f"Near the scenario's own value, {cause} prevents a pass."] if cause else []
    if any(case.verdict == "unrated" for case in tried.values()):
        lines = [f"Where no check fails, {cause} cannot be checked. Unrated is not a pass."]
    if found.unproven_value is not None:
        side = "up" if found.seek == "largest" else "down"
        lines.append(f"No check fails {side} to {_shown(found, found.unproven_value)}.")
    return f"No value tried passes, {searched}", lines

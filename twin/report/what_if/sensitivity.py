"""A sensitivity study, in words and tables."""

from twin.report import verdict
from twin.report.what_if.view import (
    StatusCell,
    Table,
    View,
    case_columns,
    status_cell,
    utilisation_cell,
)
from twin.report.wording import number, quantity
from twin.studies.cases.case import Case
from twin.studies.sensitivity import Effect, Sensitivity


def view(found: Sensitivity) -> View:
    base, effects = found.base, found.effects
    decisive = [effect for effect in effects if effect.changes_verdict]
    status, answer = found.verdict, f"The verdict, {found.verdict}, holds over all the ranges"
    if decisive:
        names = ", ".join(effect.parameter.name for effect in decisive)
        status, answer = "unrated", f"The verdict, {found.verdict}, depends on {names}"
    elif not found.verdict_holds:
        status, answer = "unrated", f"The verdict, {found.verdict}, holds in all cases that ran"
    elif not effects:
        answer = f"The verdict, {found.verdict}, depends on no parameter with a range"
    lines = [f"{len(effects)} parameters were set, one at a time, to both ends of their ranges."]
    if base.governing:
        nominal = verdict.title_and_utilisation(base.governing)
        lines.insert(0, f"With the nominal values, it is governed by {nominal}.")
    if found.together:
        governing = found.together.governing
        outcome = found.together.error or f"the verdict is {found.together.verdict}"
        if governing:
            outcome += f", governed by {verdict.title_and_utilisation(governing)}"
        side = "best" if found.verdict == "fail" else "worst"
        check = _check_title(base, found.together_check)
        lines.append(f"With all parameters at their {side} end for {check}, {outcome}.")
    if asked := found.ask_maker:
        each = asked.parameter
        lines.append(
            f"Ask the maker for {each.name}. It was taken as {quantity(each.value, each.unit)} "
            f"({each.source})."
        )
    elif effects:
        lines.append("No value that a maker could give has a large effect on the deciding checks.")
    headings = ["Parameter", "Value", "Range", "Affects most", "At low", "At high", "Verdict"]
    rows = [_row(base, effect) for effect in effects]
    sources = [[e.parameter.name, e.parameter.origin, e.parameter.source] for e in effects]
    fixed = f"Not varied, because no range is known: {', '.join(found.without_range)}."
    return View(
        title=f"{found.scenario.name}: sensitivity",
        subtitle=base.drive,
        status=status,
        answer=answer,
        lines=lines,
        tables=[
            Table("Largest effect first", headings, rows, (1, 2, 4, 5), 12),
            Table("Origin of each parameter", ["Parameter", "Origin", "Source"], sources, (), 0),
        ],
        notes=[*found.notes, fixed] if found.without_range else found.notes,
    )


def columns(found: Sensitivity) -> dict[str, list[object]]:
    rows: list[tuple[str, str, object, str, Case]] = [("", "base", None, "", found.base)]
    for effect in found.effects:
        each = effect.parameter
        rows += [
            (each.name, "low", each.low, each.unit, effect.low),
            (each.name, "high", each.high, each.unit, effect.high),
        ]
    if found.together:
        rows.append(("", "together", None, "", found.together))
    *labels, cases = map(list, zip(*rows, strict=True))
    named = dict(zip(("parameter", "end", "value", "unit"), labels, strict=True))
    return {**named, **case_columns(cases)}


def _check_title(base: Case, name: str | None) -> str:
    check = base.check(name)
    return verdict.inline_title(check) if check else ""


def _row(base: Case, effect: Effect) -> list[object]:
    each, ends = effect.parameter, (effect.low, effect.high)
    other = next((case for case in ends if case.verdict != base.verdict), None)
    name = other.governed_by if other and other.verdict == "fail" else effect.check
    outcome: StatusCell | str = "same"
    if other:
        end = "low" if other is effect.low else "high"
        outcome = StatusCell(other.verdict, f"{status_cell(other.verdict).words} at {end}")
    return [
        each.name,
        quantity(each.value, each.unit),
        f"{number(each.low)} to {number(each.high)}",
        _check_title(other if other and other.checks else base, name),
        *(utilisation_cell(case, name or "") for case in ends),
        outcome,
    ]

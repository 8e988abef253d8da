"""A selection, in words and tables."""

import shlex
from collections import Counter

from twin.report import verdict
from twin.report.what_if.view import Table, View, case_columns, status_cell
from twin.report.wording import MISSING, number, percent, quantity
from twin.studies.selection.candidate import Candidate
from twin.studies.selection.select import Selection

_STAGES = {
    "refused": "cannot be installed as asked",
    "screened": "ruled out without simulation",
    "simulated": "failed in simulation",
    "error": "could not be simulated",
}
_HEADINGS = (
    *("Unit", "Ratio", "Mass [kg]", "Speed [rpm]", "Verdict", "Margin", "Governed by"),
    *("Energy [kWh]", "Maker's rule"),
)


def view(found: Selection) -> View:
    best = next(iter(found.candidates), None)
    status, answer = "fail", "No unit was found that passes"
    if best and best.verdict == "pass":
        status, answer = "pass", f"The lightest that passes: {_drive(best)}"
        if not found.complete:
            answer = f"The lightest found to pass: {_drive(best)}"
    elif best:
        status, answer = "unrated", "No unit passes. Some fail no check, but they are unrated"
    speed = f" ({quantity(found.output_speed_rpm, 'rpm')})" if found.output_speed_rpm else ""
    stages = Counter(rejection.stage for rejection in found.rejected)
    counted = "".join(f"; {stages[s]} {words}" for s, words in _STAGES.items() if stages[s])  # type: ignore[index]
    lines = [
        f"{found.considered} units and ratios lie within {percent(found.speed_tolerance)} of ratio "
        f"{number(found.ratio)}{speed}{counted}. It took {found.simulations} simulations."
    ]
    if best and best.verdict == "pass":
        if best.maker_rule == "unrated":
            agreed = (c for c in found.candidates if c.verdict == c.maker_rule == "pass")
            lines.append("Its maker's rule cannot be applied in full. Ask for the missing values.")
            lines += [
                f"The lightest that its maker's rule accepts too: {_drive(c)}." for c in agreed
            ][:1]
        settings = (
            shlex.quote(f"{key}={'' if value is None else value}")
            for key, value in best.case.values.items()
        )
        lines.append(f"Run it with: {' '.join(f'--set {setting}' for setting in settings)}")

    rows = [_row(found, candidate) for candidate in found.candidates]
    if found.current:
        rows.append(_row(found, found.current, " (yours)"))
    unchecked = [
        [name, ", ".join(verdict.inline_title(check) for check in checks)]
        for name, checks in ((c.unit, c.case.with_status("unrated")) for c in found.candidates)
        if checks
    ]
    rules = [
        [c.unit, status_cell(check.status), percent(check.utilisation), check.basis, check.message]
        for c in found.candidates
        for check in c.maker_checks
    ]
    rejected = [
        [each.unit, number(each.ratio, 5), each.motor or "", each.stage, each.reason]
        for each in found.rejected
    ]
    notes = [[c.unit, note] for c in found.candidates[:1] for note in c.case.notes]
    return View(
        title=f"{found.scenario.name}: selection",
        subtitle=found.current.case.drive if found.current else "",
        status=status,
        answer=answer,
        lines=lines,
        tables=[
            Table("Candidates, best first", _HEADINGS, rows, (1, 2, 3, 5, 7)),
            Table("Not checked: no limit is known", ["Unit", "Checks"], unchecked),
            Table("The makers' own rules", ["Unit", "Status", "Used", "Rule", ""], rules, [2], 0),
            Table("Notes on the best candidate", ["Unit", "Note"], notes, on_terminal=0),
            Table(
                "Rejected",
                ["Unit", "Ratio", "Motor", "Stage", "Reason"],
                rejected,
                [1],
                0 if best else 12,
            ),
        ],
        notes=found.notes,
    )


def columns(found: Selection) -> dict[str, list[object]]:
    listed = [candidate.to_dict() for candidate in found.candidates]
    keys = ("maker", "unit", "ratio", "motor", "mass_kg", "margin", "energy_kWh", "maker_rule")
    figures = case_columns([candidate.case for candidate in found.candidates])
    return {**{key: [each[key] for each in listed] for key in keys}, **figures}


def _drive(candidate: Candidate) -> str:
    motor = f", with a {candidate.motor} motor" if candidate.motor else ""
    return f"{candidate.maker} {candidate.unit} at ratio {candidate.ratio:g}{motor}"


def _row(found: Selection, candidate: Candidate, suffix: str = "") -> list[object]:
    case, speed = candidate.case, candidate.case.summary.get("output_speed_rpm")
    if not speed and found.output_speed_rpm and candidate.verdict != "error":  # it ends at rest
        speed = found.output_speed_rpm * found.ratio / candidate.ratio
    return [
        candidate.unit + (f", {candidate.motor}" if candidate.motor else "") + suffix,
        number(candidate.ratio, 5),
        "about " * candidate.mass_is_assumed + number(candidate.mass),
        speed and abs(speed),
        status_cell(candidate.verdict),
        percent(candidate.margin),
        verdict.inline_title(case.governing) if case.governing else case.error or MISSING,
        candidate.energy_kwh,
        status_cell(candidate.maker_rule) if candidate.maker_checks else MISSING,
    ]

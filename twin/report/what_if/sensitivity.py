"""The report of a sensitivity study: its answer, tables and plots."""

from itertools import islice

from twin.report import verdict
from twin.report.page import paragraphs
from twin.report.plots.common import Picture, picture
from twin.report.plotting import BLUE, INK, LIMIT_STYLE, ORANGE, new_figure, plain_ticks
from twin.report.what_if import charts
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

_MAX_CHARTS = 3
_MAX_BARS = 10
_VISIBLE = 0.1  # % of a limit


def view(found: Sensitivity) -> View:
    base, effects = found.base, found.effects
    answer, *lines = paragraphs(
        "sensitivity.txt",
        found=found,
        inline_title=verdict.inline_title,
        title_and_utilisation=verdict.title_and_utilisation,
    )
    headings = ["Parameter", "Value", "Range", "Affects most", "At low", "At high", "Verdict"]
    rows = [_row(base, effect) for effect in effects]
    sources = [[e.parameter.name, e.parameter.origin, e.parameter.source] for e in effects]
    fixed = f"Not varied, because no range is known: {', '.join(found.without_range)}."
    return View(
        title=f"{found.scenario.name}: sensitivity",
        subtitle=base.drive,
        status=found.verdict if found.verdict_holds else "unrated",
        answer=answer,
        lines=lines,
        tables=[
            Table("Largest effect first", headings, rows, (1, 2, 4, 5), 12),
            Table("Origin of each parameter", ["Parameter", "Origin", "Source"], sources, (), 0),
        ],
        notes=[*found.notes, fixed] if found.without_range else found.notes,
        pictures=_pictures(found),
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


def _row(base: Case, effect: Effect) -> list[object]:
    each, ends = effect.parameter, (effect.low, effect.high)
    other = next((case for case in ends if case.verdict != base.verdict), None)
    name = other.governed_by if other and other.verdict == "fail" else effect.check
    check = (other if other and other.checks else base).check(name)
    outcome: StatusCell | str = "same"
    if other:
        end = "low" if other is effect.low else "high"
        outcome = StatusCell(other.verdict, f"{status_cell(other.verdict).words} at {end}")
    return [
        each.name,
        quantity(each.value, each.unit),
        f"{number(each.low)} to {number(each.high)}",
        verdict.inline_title(check) if check else "",
        *(utilisation_cell(case, name or "") for case in ends),
        outcome,
    ]


def _pictures(found: Sensitivity) -> list[Picture]:
    """One chart for each of the checks that the ranges bring nearest to their limits."""
    used = found.base.utilisation
    names = [effect.check for effect in found.effects if effect.check]
    names += sorted(used, key=lambda name: -used[name])
    charts = (_tornado(found, name, _VISIBLE) for name in dict.fromkeys(names))
    # If no parameter has a visible effect, one chart shows that.
    flat = (_tornado(found, name, -1.0) for name in names[:1])
    return list(islice(filter(None, charts), _MAX_CHARTS)) or list(filter(None, flat))


def _tornado(found: Sensitivity, name: str, least: float) -> Picture | None:
    check, middle = found.base.check(name), 100 * found.base.utilisation[name]
    assert check

    def ends(effect: Effect) -> list[float]:
        return [100 * c.utilisation.get(name, middle / 100) for c in (effect.low, effect.high)]

    def swing(effect: Effect) -> float:
        return max(middle, *ends(effect)) - min(middle, *ends(effect))

    effects = sorted((e for e in found.effects if swing(e) > least), key=swing, reverse=True)
    effects = effects[:_MAX_BARS]
    if not effects:
        return None
    figure = new_figure(1.1 + 0.26 * len(effects))
    axes, places = figure.subplots(), range(len(effects))
    for side, (colour, words) in enumerate(((BLUE, "At its low end"), (ORANGE, "At its high end"))):
        lengths = [ends(effect)[side] - middle for effect in effects]
        # Separate bars, since both ends may lie on the same side.
        at = [place + 0.36 * (side - 0.5) for place in places]
        axes.barh(at, lengths, 0.36, middle, color=colour, label=words)
    axes.axvline(middle, color=INK, linewidth=1)
    reached = [middle, *(end for effect in effects for end in ends(effect))]
    low, high = min(reached), min(max(reached), max(2 * middle, charts.HIGHEST_SHOWN))
    if high - low < _VISIBLE or low - (high - low) < 100 < high + 2 * (high - low):
        low, high = min(low, 100), max(high, 100)
        axes.axvline(100, label="Limit", **LIMIT_STYLE)
    axes.set_xlim(low - 0.04 * (high - low), high + 0.04 * (high - low))
    axes.set_yticks(places, [_label(effect) for effect in effects])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    plain_ticks(axes.xaxis)
    axes.set_xlabel(f"Utilisation of {verdict.inline_title(check)} [%]")
    charts.legend_beside(figure, axes)
    caption = f"The effect of each parameter alone on {verdict.inline_title(check)}."
    if max(reached) > high:
        caption += f" The longest bar extends beyond the chart, to {number(max(reached))} %."
    return picture(figure, check.title, caption)


def _label(effect: Effect) -> str:
    each = effect.parameter
    return f"{each.name}, {number(each.low)} to {quantity(each.high, each.unit)}"

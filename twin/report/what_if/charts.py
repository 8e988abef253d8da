"""Functions that the plots of the studies share."""

from collections.abc import Sequence
from itertools import cycle, islice, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twin.report.plots.common import limit_line
from twin.report.plotting import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, plain_ticks
from twin.report.wording import printable
from twin.studies.cases.case import Case, check_titles

TINTS = {"pass": "#bfe3cc", "fail": "#f0b3b3", "unrated": "#fbe7a8", "error": "#c9ced3"}
HIGHEST_SHOWN = 250.0  # % of a limit
_MAX_CHECKS = 8
_LONGEST_LABEL = 40


def styles(count: int) -> list[dict[str, Any]]:
    """A colour and a dash for each of several lines."""
    pairs = cycle(product(("-", "--", ":", "-."), (BLUE, ORANGE, GREEN, PURPLE, SKY, INK, GREY)))
    return [{"linestyle": dash, "color": colour} for dash, colour in islice(pairs, count)]


def label(words: object) -> str:
    """Shortens a label. A leading _ is removed, since a legend would skip such a label."""
    text = printable(words).lstrip("_")
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def legend_beside(figure: Figure, axes: Axes) -> None:
    if (found := axes.get_legend_handles_labels())[0]:
        figure.legend(*found, loc="outside right upper")


def percentages(cases: Sequence[Case], name: str) -> list[float]:
    """One check's utilisation in each case. Stalled cases are left out, as they would mislead."""
    return [
        np.nan if case.governed_by == "stall" else 100 * case.utilisation.get(name, np.nan)
        for case in cases
    ]


def most_utilised_checks(cases: Sequence[Case]) -> dict[str, str]:
    """The titles of the checks with the highest utilisation, by name."""
    highest: dict[str, float] = {}
    for case in cases:
        for name, used in case.utilisation.items():
            highest[name] = max(used, highest.get(name, used))
    titles = check_titles(cases)
    shown = sorted(highest, key=lambda name: -highest[name])[:_MAX_CHECKS]
    return {name: title for name, title in titles.items() if name in shown}


def utilisation_curves(
    axes: Axes, places: Sequence[float], cases: Sequence[Case], joined: bool
) -> None:
    """Plots each check's utilisation, above a row of squares that show the verdicts."""
    checks, top = most_utilised_checks(cases), 110.0
    for (name, title), style in zip(checks.items(), styles(len(checks)), strict=True):
        used = percentages(cases, name)
        top = max(top, 1.05 * float(np.nanmax([0, *used])))
        marker = "o" if len(cases) <= 60 or not joined else ""
        style |= {} if joined else {"linestyle": "none"}
        axes.plot(places, used, marker=marker, markersize=3 if joined else 5, label=title, **style)
    limit_line(axes, 100)
    top = min(top, HIGHEST_SHOWN)
    for status, tint in TINTS.items():
        if at := [x for x, case in zip(places, cases, strict=True) if case.verdict == status]:
            axes.scatter(
                at, [-0.04 * top] * len(at), 40, tint, marker="s", label=status, linewidths=0
            )
    axes.set_ylim(-0.08 * top, top)
    axes.set_ylabel("Utilisation [%]")
    plain_ticks(axes.yaxis)

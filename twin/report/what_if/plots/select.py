"""The candidates' mass, margin and energy."""

import numpy as np
from matplotlib.patches import Patch

from twin.report.plots.common import Picture, picture
from twin.report.plotting import new_figure
from twin.report.what_if.plots import common
from twin.report.wording import number
from twin.studies.selection.select import Selection

_MAX_SHOWN = 25


def pictures(found: Selection) -> list[Picture]:
    shown = list(found.candidates[:_MAX_SHOWN])
    names = [f"{c.unit}, {c.ratio:g}" + (f", {c.motor}" if c.motor else "") for c in shown]
    if found.current:
        shown.append(found.current)
        names.append(f"{found.current.unit} (yours)")
    if not shown:
        return []
    figures = {
        "Gearbox mass [kg]": [each.mass for each in shown],
        "Margin on the governing check [%]": [each.margin and 100 * each.margin for each in shown],
        "Energy used [kWh]": [each.energy_kwh for each in shown],
    }
    figure = new_figure(0.9 + 0.27 * len(shown))
    row, places = figure.subplots(1, len(figures), sharey=True), range(len(shown))
    tints = [common.TINTS[each.verdict] for each in shown]
    for axes, (title, values) in zip(row, figures.items(), strict=True):
        # A very negative margin would make the other bars too short to see.
        lengths = np.maximum(
            np.nan_to_num(np.array(values, dtype=float)), -100 if "%" in title else -np.inf
        )
        bars = axes.barh(places, lengths, 0.7, color=tints)
        axes.bar_label(bars, [number(value) for value in values], padding=3, fontsize=8.5)
        axes.set_title(title)
        axes.margins(x=0.3)
        axes.grid(False)
        axes.set_xticks([])
        axes.spines["bottom"].set_visible(False)
    row[0].set_yticks(places, [common.label(name) for name in names])
    row[0].invert_yaxis()
    verdicts = dict.fromkeys(each.verdict for each in shown)
    key = [Patch(color=common.TINTS[verdict], label=verdict) for verdict in verdicts]
    figure.legend(handles=key, loc="outside lower center", ncols=len(key))
    return [picture(figure, "Candidates", "The candidates, best first.")]

"""Curves for one key, and a map of the verdicts for two."""

from collections.abc import Sequence
from itertools import islice, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as PlotAxis
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from twin.report.plots.common import Picture, picture
from twin.report.plotting import new_figure, plain_ticks
from twin.report.what_if.plots import common
from twin.report.what_if.view import as_typed, column_heading
from twin.report.wording import number, unit_sign
from twin.studies.cases.case import Case, check_titles
from twin.studies.grid import Axis
from twin.studies.sweep import Sweep

_READINGS = {
    "oil_temperature_max_degC": "Oil, highest [°C]",
    "life_h": "Life at the steady damage rate [h]",
    "peak_torque_Nm": "Peak torque [Nm]",
}
_MAX_MAPS = 6
_MAX_TICKS = 14
_MAX_LABELLED_CELLS = 20  # in a map with at most this many rows and columns, each cell has a label
_LETTERS = "abcdefghijklmnopqrstuvwxyz"


def pictures(found: Sweep) -> list[Picture]:
    varied = [axis for axis in found.axes if len(axis.values) > 1] or [found.axes[0]]
    if len(varied) == 1:
        return _curves(varied[0], found.cases)
    *outer, down, across = varied
    size = len(down.values) * len(across.values)
    slices = list(islice(product(*(axis.values for axis in outer)), _MAX_MAPS))
    maps = []
    for index, values in enumerate(slices):
        fixed_values = ", ".join(
            f"{a.key} = {as_typed(v)}" for a, v in zip(outer, values, strict=True)
        )
        maps.append(
            _map(down, across, found.cases[index * size : (index + 1) * size], fixed_values)
        )
    if (count := len(found.cases) // size) > len(maps):
        more = f" These are the first {len(maps)} of {count} maps; the CSV file has every case."
        maps[-1] = maps[-1]._replace(caption=maps[-1].caption + more)
    return maps


def _title(axis: Axis) -> str:
    return common.label(column_heading(axis.key, unit_sign(axis.unit)))


def _name_ticks(ticks: PlotAxis, axis: Axis) -> None:
    names = [number(n, 4) for n in axis.numbers] if axis.numbers else map(as_typed, axis.values)
    labels = [common.label(name) for name in names]
    stride = -(-len(labels) // (_MAX_TICKS if axis.numbers else 3 * _MAX_TICKS))
    slanted = ticks.axis_name == "x" and sum(map(len, labels[::stride])) > 60  # type: ignore[attr-defined]
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if slanted else {}
    ticks.set_ticks(range(0, len(labels), stride), labels[::stride], **slant)


def _set_x_axis(axes: Axes, axis: Axis) -> None:
    if not axis.numbers:
        _name_ticks(axes.xaxis, axis)
    else:
        if 0 < 30 * min(axis.numbers) < max(axis.numbers) > 4 * float(np.median(axis.numbers)):
            axes.set_xscale("log")
        plain_ticks(axes.xaxis)
    axes.set_xlabel(_title(axis))


def _curves(axis: Axis, cases: Sequence[Case]) -> list[Picture]:
    ordered = sorted(zip(axis.numbers or range(len(cases)), cases, strict=True), key=lambda p: p[0])
    places, cases = [place for place, _ in ordered], [case for _, case in ordered]
    figure = new_figure(3.6)
    axes = figure.subplots()
    common.utilisation_curves(axes, places, cases, joined=bool(axis.numbers))
    _set_x_axis(axes, axis)
    common.legend_beside(figure, axes)
    made = [picture(figure, "Checks", "The highest utilisations. The squares show the verdicts.")]

    shown = {k: title for k, title in _READINGS.items() if any(c.summary.get(k) for c in cases)}
    if shown and axis.numbers:
        figure = new_figure(2.4)
        row = figure.subplots(1, len(shown), squeeze=False)[0]
        for axes, (key, title) in zip(row, shown.items(), strict=True):
            values = np.array([case.summary.get(key) for case in cases], dtype=float)
            axes.plot(places, values, marker="o" if len(cases) <= 60 else "", markersize=3)
            if np.nanmax(values) > 100 * np.nanmin(values) > 0:
                axes.set_yscale("log")
            elif np.nanmax(values) < 1.02 * np.nanmin(values):  # do not magnify noise
                axes.set_ylim(0.9 * np.nanmin(values), 1.1 * np.nanmax(values))
            plain_ticks(axes.yaxis)
            axes.set_title(title)
            _set_x_axis(axes, axis)
        made.append(picture(figure, "Results", "The main results of each case."))
    return made


def _map(down: Axis, across: Axis, cases: Sequence[Case], fixed_values: str) -> Picture:
    rows, width = len(down.values), len(across.values)
    figure = new_figure(min(max(1.2 + 0.36 * rows, 2.6), 6.0))
    axes, verdicts = figure.subplots(), list(common.TINTS)
    codes = np.reshape([verdicts.index(case.verdict) for case in cases], (rows, width))
    colours = ListedColormap(list(common.TINTS.values()))
    axes.imshow(
        codes, colours, aspect="auto", interpolation="none", vmin=-0.5, vmax=3.5, origin="lower"
    )
    found = {case.verdict for case in cases}
    key = [Patch(color=common.TINTS[each], label=each) for each in verdicts if each in found]
    caption = "The verdict of each case."
    if max(rows, width) <= _MAX_LABELLED_CELLS:
        key += _label_cells(axes, cases, width)
        axes.hlines(np.arange(rows) - 0.5, -0.5, width - 0.5, "white")
        axes.vlines(np.arange(width) - 0.5, -0.5, rows - 0.5, "white")
        caption = (
            "Each cell shows the verdict, and the utilisation and letter of the governing check."
        )
    axes.grid(False)
    _name_ticks(axes.xaxis, across)
    _name_ticks(axes.yaxis, down)
    axes.set(xlabel=_title(across), ylabel=_title(down))
    figure.legend(handles=key, loc="outside right upper")
    return picture(
        figure,
        f"Map of the verdicts {fixed_values}",
        f"{fixed_values}: {caption}" if fixed_values else caption,
    )


def _label_cells(axes: Axes, cases: Sequence[Case], width: int) -> list[Patch]:
    """Labels each cell, and returns the legend entries for the letters."""
    names = dict.fromkeys(case.governed_by for case in cases if case.governed_by)
    letters, titles = dict(zip(names, _LETTERS, strict=False)), check_titles(cases)
    for index, case in enumerate(cases):
        if check := case.governing:
            used = check.utilisation
            figure = "" if used is None else ">999" if used > 9.99 else f"{100 * used:.0f}"
            axes.text(
                index % width,
                index // width,
                figure + ("\n" if width > 12 else " ") + letters.get(check.name, ""),
                ha="center",
                va="center",
                fontsize=6.5 if width > 12 else 8.5,
                fontweight="bold" if case.verdict == "fail" else "normal",
            )
    return [Patch(alpha=0, label=f"{letter}  {titles[name]}") for name, letter in letters.items()]

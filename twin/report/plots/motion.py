"""The first pass through the steps, and its start and stop close up."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twin.assessment.result import Result
from twin.physics.elementwise import Array
from twin.report.plots.common import (
    Picture,
    check_of,
    legend_above,
    limit_line,
    panels,
    parameter_of,
    picture,
    time_unit,
)
from twin.report.plotting import BLUE, GREY, ORANGE
from twin.report.wording import duration, quantity
from twin.simulation.first_pass import StepTaken

_SHORTEST_VIEW = 0.3  # s
_TIME, _TORQUE = "time [s]", "output_torque [Nm]"


class View(NamedTuple):
    title: str
    start: float  # s
    end: float


def motion_plots(result: Result) -> Iterator[Picture]:
    cycle, first_pass = result.cycle, result.detail.first_pass
    if first_pass is None or cycle[_TIME][-1] <= cycle[_TIME][0]:
        return
    yield _whole_pass(result, cycle)
    if views := close_views(cycle, first_pass.steps):
        yield _close_ups(result, cycle, views)


def close_views(cycle: Mapping[str, Array], steps: list[StepTaken]) -> list[View]:
    """The first start, the first stop, and the highest torque if it is in neither."""
    time, speed = cycle[_TIME], np.abs(cycle["motor_speed [rpm]"])

    def view(title: str, taken: StepTaken, length: float) -> View:
        start = taken.entry.time
        length = min(max(length, _SHORTEST_VIEW), taken.end.time - start)
        return View(title, max(start - 0.05 * length, time[0]), start + length)

    def during(taken: StepTaken) -> tuple[Array, Array]:
        inside = (time >= taken.entry.time) & (time <= taken.end.time)
        return time[inside] - taken.entry.time, speed[inside]

    views = []
    steps = [taken for taken in steps if len(during(taken)[0]) > 1]
    if run := next((taken for taken in steps if taken.step.running), None):
        since, speeds = during(run)
        views.append(view("Start", run, 2.2 * since[np.argmax(speeds >= 0.9 * speeds.max())]))
    stops = (now for before, now in pairwise(steps) if before.step.running > now.step.running)
    if rest := next(stops, None):
        since, speeds = during(rest)
        if speeds[0] > 0:
            views.append(view("Stop", rest, 2 * since[np.argmax(speeds <= 0.02 * speeds[0])]))

    torque = np.abs(cycle[_TORQUE])
    seen = [torque[(time >= v.start) & (time <= v.end)].max(initial=0.0) for v in views]
    if torque.max() > 1.05 * max(seen, default=np.inf):
        peak = time[torque.argmax()]
        length = min(max(v.end - v.start for v in views), 2.0)
        start, end = max(peak - 0.3 * length, time[0]), min(peak + 0.7 * length, time[-1])
        views.append(View("Peak", start, end))
    return sorted(views, key=lambda each: each.start)


def _whole_pass(result: Result, cycle: Mapping[str, Array]) -> Picture:
    figure, ((speed,), (torque,)) = panels(2.9, 2, 1, sharex=True)
    scale, unit = time_unit(cycle[_TIME][-1])
    time = cycle[_TIME] / scale
    speed.plot(time, cycle["output_speed [rpm]"], color=BLUE)
    speed.set(title="The first pass through the steps", ylabel="Output [rpm]")
    torque.plot(time, cycle[_TORQUE], color=BLUE, linewidth=1)
    torque.set(xlabel=f"Time [{unit}]", ylabel="Output [Nm]", xmargin=0.01)
    speed.set(xmargin=0.01)
    _peak_limit(result, torque, cycle[_TORQUE], labelled=True)
    peak = np.abs(cycle[_TORQUE]).argmax()
    caption = (
        f"Speed and torque at the output. In this pass the torque peaks at "
        f"{quantity(abs(cycle[_TORQUE][peak]), 'Nm')}, after {duration(cycle[_TIME][peak])}."
    )
    return picture(figure, "Output speed and torque in the first pass", caption)


def _close_ups(result: Result, cycle: Mapping[str, Array], views: list[View]) -> Picture:
    ratio, play = (parameter_of(result, f"gearbox.{key}") for key in ("ratio", "backlash"))
    figure, grid = panels(
        4.5 if play else 3.5, 3 if play else 2, len(views), sharex="col", sharey="row"
    )
    for column, view in zip(grid.T, views, strict=True):
        first, last = np.searchsorted(cycle[_TIME], (view.start, view.end))
        time = cycle[_TIME][max(first - 1, 0) : last + 1]
        time = np.unique(np.clip(time, view.start, view.end))
        part = {name: np.interp(time, cycle[_TIME], values) for name, values in cycle.items()}
        if ratio:
            column[0].plot(time, part["motor_speed [rpm]"] / ratio, ORANGE, label="motor ÷ ratio")
        column[0].plot(time, part["output_speed [rpm]"], BLUE, label="load")
        column[0].set(title=view.title, xlim=(view.start, view.end))
        column[1].plot(time, part[_TORQUE], BLUE)
        _peak_limit(result, column[1], cycle[_TORQUE], labelled=view is views[-1])
        if play:
            column[2].axhspan(-play / 2, play / 2, color=GREY, alpha=0.2, linewidth=0)
            column[2].plot(time, part["twist [arcmin]"], BLUE)
        column[-1].set_xlabel("Time [s]")
    labels = ("Speed [rpm]", "Output torque [Nm]", "Twist [arcmin]")
    for axes, label in zip(grid[:, 0], labels, strict=False):
        axes.set_ylabel(label)
    figure.subplots_adjust(wspace=0.12)
    legend_above(grid[0, -1])
    caption = "The same pass, close up."
    if play:
        caption += (
            f" The grey band is the backlash of {quantity(play, 'arcmin')}: within it the teeth "
            "are apart, and on leaving it they strike."
        )
    return picture(figure, "The start and the stop", caption)


def _peak_limit(result: Result, axes: Axes, torque: Array, labelled: bool) -> None:
    """Drawn only where it is near enough not to flatten the curve."""
    check = check_of(result, "peak_torque")
    if check is None or check.limit is None:
        return
    for sign in (1, -1):
        if (sign * torque).max() > 0.5 * check.limit:
            limit_line(axes, sign * check.limit, "peak limit" if labelled else "")
            axes.set_ymargin(0.12)

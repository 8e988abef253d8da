"""Functions that the plots of a result share."""

from typing import Any, NamedTuple

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from twin.assessment.findings import Check
from twin.assessment.result import Result
from twin.report.plotting import LIMIT_STYLE, RED, WIDTH, inline_svg, new_figure, plain_ticks
from twin.units import HOUR


class Picture(NamedTuple):
    svg: Markup
    caption: str


def picture(figure: Figure, title: str, caption: str) -> Picture:
    return Picture(inline_svg(figure, title), caption)


def panels(
    height: float, rows: int, columns: int, *, left: float = 0.8, **options: Any
) -> tuple[Figure, Any]:
    """A grid of axes. Sizes are in inches. Fixed margins align the plots on the page."""
    figure = new_figure(height, fitted=False)
    figure.subplots_adjust(left / WIDTH, 0.46 / height, 1 - 0.25 / WIDTH, 1 - 0.3 / height)
    figure.subplots_adjust(wspace=0.07, hspace=0.14)
    grid = figure.subplots(rows, columns, squeeze=False, **options)
    for axes in grid.flat:
        for axis, most in ((axes.xaxis, 10 // columns + 1), (axes.yaxis, 5)):
            axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
            plain_ticks(axis)
        axes.yaxis.set_label_coords(-(left - 0.2) / WIDTH / axes.get_position().width, 0.5)
    return figure, grid


def legend_above(axes: Axes, source: Axes | None = None) -> None:
    """Puts the legend in one row above the axes, where it hides no curve."""
    handles, labels = (source or axes).get_legend_handles_labels()
    axes.legend(
        handles,
        labels,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(labels),
        borderaxespad=0,
        borderpad=0.2,
        columnspacing=1.2,
        handlelength=1.5,
    )


def limit_line(
    axes: Axes, level: float, label: str = "", colour: str = RED, below: bool = False
) -> None:
    axes.axhline(level, **LIMIT_STYLE).set_color(colour)
    if label:
        axes.annotate(
            label,
            (0, level),
            (4, -3 if below else 2),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            va="top" if below else "bottom",
            color=colour,
            fontsize=8.5,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5},
            zorder=4,
        )


def mark_crossing(axes: Axes, check: Check, scale: float) -> None:
    """Marks where the limit is first exceeded. `scale` is the time axis's unit, in seconds."""
    if check.first_crossed_h is not None and check.limit is not None:
        axes.plot(check.first_crossed_h * HOUR / scale, check.limit, "o", color=RED, markersize=5)


def time_unit(span: float) -> tuple[float, str]:
    """A suitable unit for an axis of `span` seconds: its size in seconds, and its name."""
    return (HOUR, "h") if span > 3 * HOUR else (60.0, "min") if span > 600 else (1.0, "s")


def find_check(result: Result, name: str) -> Check | None:
    return next((check for check in result.checks if check.name == name), None)


def parameter_value(result: Result, name: str) -> float | None:
    value = next((each.value for each in result.parameters if each.name == name), None)
    return value if isinstance(value, float | int) else None

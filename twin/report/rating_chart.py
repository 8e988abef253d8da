"""A unit's derating curves as a picture."""

import io
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twin.report.plotting import BLUE, GREY, INK, ORANGE, new_figure, plain_ticks, plot_style
from twin.report.rating import conditions
from twin.report.wording import duration, number, printable, quantity
from twin.studies.rating import Rating
from twin.studies.rating_bands import Band
from twin.studies.rating_curves import Curve, derating_curves

_KW = 1000.0


def picture(figure: Figure, kind: str = "png") -> bytes:
    """An image file's content. It has no date or version, so it is the same in every run."""
    buffer = io.BytesIO()
    unstamped = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=kind, dpi=100, metadata=unstamped[kind])
    return buffer.getvalue()


def plot_band(
    axes: Axes, x: Sequence[float], bands: Sequence[Band], colour: str, label: str | None
) -> None:
    values, lows, highs = zip(*bands, strict=True)
    axes.fill_between(x, lows, highs, color=colour, alpha=0.17, linewidth=0)
    axes.plot(x, values, color=colour, label=label)


def rating_chart(rating: Rating, kind: str = "png") -> bytes:
    curves = derating_curves(rating.case)
    cycle, air = curves.cycle, quantity(rating.ambient_degC, "degC")
    duty, length = f"{number(100 * cycle.duty)} % duty", f"{duration(cycle.length)} cycle"
    running = f"{duty}, {length}" if rating.cycle_min else "Continuous"
    panels = (
        (curves.by_ambient, 1.0, "Ambient [°C]", running, rating.ambient_degC),
        (curves.by_duty, 100.0, "Running time [%]", f"{length}, {air}", 100 * rating.duty),
        (curves.by_length, 1 / 60, "Cycle length [min]", f"{duty}, {air}", rating.cycle_min),
    )
    with plot_style():
        figure = new_figure(height=3.9, width=10)
        title = f"{rating.unit}, ratio {rating.ratio:g}: {conditions(rating)}"
        figure.suptitle(printable(title), x=0.01, ha="left", fontweight="bold")
        row = figure.subplots(1, 3)
        for axes, (curve, scale, label, heading, asked) in zip(row, panels, strict=True):
            _panel(axes, curve, scale, curves.printed_label, rating.mechanical_power_kW)
            if asked is not None:
                axes.plot(
                    asked, rating.thermal_power_kW, "+", color=INK, ms=11, label="this rating"
                )
            axes.set(xlabel=label, title=heading)
        row[0].set_ylabel("Input power [kW]")
        row[2].set_xscale("log")
        plain_ticks(row[2].xaxis)
        entries = {
            label: handle
            for axes in row
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=4)
        return picture(figure, kind)


def _panel(axes: Axes, curve: Curve, scale: float, printed: str, mechanical: float | None) -> None:
    bands = [band.over(_KW) for band in curve.powers]
    plot_band(axes, [scale * x for x in curve.x], bands, BLUE, "simulated, with its band")
    if curve.printed:
        points = [(scale * x, power / _KW) for x, power in curve.printed]
        axes.plot(*zip(*points, strict=True), "o", color=ORANGE, ms=4.5, label=printed)
    # A mechanical rating far above the curves would make them look flat.
    if mechanical and mechanical < 3 * max(band.high for band in bands):
        axes.axhline(mechanical, color=GREY, linestyle="--", label="mechanical rating")
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])

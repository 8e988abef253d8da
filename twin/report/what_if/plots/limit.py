"""A plot of the checks against the varied key, with the limit marked."""

from twin.report.plots.common import Picture, picture
from twin.report.plotting import INK, new_figure, plain_ticks
from twin.report.what_if.plots import common
from twin.report.what_if.view import column_heading
from twin.report.wording import quantity, unit_sign
from twin.studies.limit import Limit

_NEAR = 2.05  # the plot ends at this multiple of the limit or of the scenario's value


def pictures(found: Limit) -> list[Picture]:
    edge = found.unproven_value if found.value is None else found.value
    places, caption = list(found.tried), "The highest utilisations. The squares show the verdicts."
    marks = [abs(value) for value in (edge, found.stated) if value]
    if edge and not found.unit.startswith(("deg", "°")):
        places = [value for value in places if abs(value) <= _NEAR * max(marks)]
    figure = new_figure(3.8)
    axes = figure.subplots()
    common.utilisation_curves(axes, places, [found.tried[value] for value in places], joined=True)
    if edge is None and places[0] > 0 and places[-1] > 30 * places[0]:
        axes.set_xscale("log")
    if edge is not None:
        axes.axvline(edge, color=INK, linewidth=1)
        words = " " + quantity(edge, found.unit, 5)
        axes.text(edge, 1.0, words, transform=axes.get_xaxis_transform(), va="top")
    if len(places) < len(found.tried):
        caption += " Values far beyond the limit are only in the table."
    plain_ticks(axes.xaxis)
    axes.set_xlabel(column_heading(found.key, unit_sign(found.unit)))
    common.legend_beside(figure, axes)
    return [picture(figure, "Checks", caption)]

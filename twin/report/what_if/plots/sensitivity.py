"""Tornado charts."""

from itertools import islice

from twin.report import verdict
from twin.report.plots.common import Picture, picture
from twin.report.plotting import BLUE, INK, LIMIT_STYLE, ORANGE, new_figure, plain_ticks
from twin.report.what_if.plots import common
from twin.report.wording import number, quantity
from twin.studies.sensitivity import Effect, Sensitivity

_MAX_CHARTS = 3
_MAX_BARS = 10
_VISIBLE = 0.1  # % of a limit


def pictures(found: Sensitivity) -> list[Picture]:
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
    low, high = min(reached), min(max(reached), max(2 * middle, common.HIGHEST_SHOWN))
    if high - low < _VISIBLE or low - (high - low) < 100 < high + 2 * (high - low):
        low, high = min(low, 100), max(high, 100)
        axes.axvline(100, label="Limit", **LIMIT_STYLE)
    axes.set_xlim(low - 0.04 * (high - low), high + 0.04 * (high - low))
    axes.set_yticks(places, [_label(effect) for effect in effects])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    plain_ticks(axes.xaxis)
    axes.set_xlabel(f"Utilisation of {verdict.inline_title(check)} [%]")
    common.legend_beside(figure, axes)
    caption = f"The effect of each parameter alone on {verdict.inline_title(check)}."
    if max(reached) > high:
        caption += f" The longest bar extends beyond the chart, to {number(max(reached))} %."
    return picture(figure, check.title, caption)


def _label(effect: Effect) -> str:
    each = effect.parameter
    return f"{each.name}, {number(each.low)} to {quantity(each.high, each.unit)}"

"""The report's section on the shaft line: its parts from the rotor to the load, and its modes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from twin.assessment.findings import Check
from twin.assessment.result import Result
from twin.report.plots.common import find_check
from twin.report.wording import shortened
from twin.scenario.parameters import Parameter
from twin.scenario.shaft_line import Element

_SPRING_KEYS = ("stiffness", "damping", "damping_ratio", "backlash")


class Part(NamedTuple):
    """One row of the drawing."""

    symbol: str  # body, gears, spring, or play for a spring with backlash
    name: str
    figures: dict[str, Parameter]  # by caption
    peak_torque: float | None = None
    check: Check | None = None


def line_parts(result: Result) -> Iterator[Part]:
    known = {each.name: each for each in result.parameters}

    def figures(**keys: str) -> dict[str, Parameter]:
        return {caption.replace("_", " "): known[k] for caption, k in keys.items() if k in known}

    yield Part("body", "rotor", figures(inertia="motor.inertia", brake="brake.inertia"))
    for element in result.detail.elements:
        key, name = element.key, element.name
        prefix = "" if key == "gearbox" else f"{element.label}_"
        spring = Part(
            "play" if element.spring.play else "spring",
            name if prefix else "gear teeth and shafts",
            figures(**{each: f"{key}.{each}" for each in _SPRING_KEYS}),
            result.summary[f"{prefix}peak_torque_Nm"],
            find_check(result, f"{prefix}torque" if prefix else "peak_torque"),
        )
        inertia = figures(inertia=f"{key}.inertia")
        if key == "gearbox":
            yield from (Part("gears", name, figures(ratio="gearbox.ratio") | inertia), spring)
        elif not inertia:
            yield spring
        elif element.side == "input":
            yield from (spring, Part("body", f"body after {shortened(name)}", inertia))
        else:
            yield from (Part("body", f"body before {shortened(name)}", inertia), spring)
    load = figures(inertia="load.inertia", pump="load.pump_inertia")
    yield Part("body", "load", load | figures(inertia_at_the_gearbox="load.at_gearbox.inertia"))


def line_modes(result: Result) -> Iterator[tuple[float, float, Element, float]]:
    """Each mode's Hz and damping ratio, and the element with the largest share of its energy."""
    line, elements = result.detail.line, result.detail.elements
    assert line

    def share(element: Element, of_springs: tuple[float, ...]) -> float:
        """Springs in series share their energy in proportion to their compliance."""
        own = element.spring.referred(line.ratio if element.side == "input" else 1.0)
        series = line.referred_springs[element.number]
        return of_springs[element.number] * series.stiffness / own.stiffness

    for frequency, damping_ratio, of_springs in result.detail.modes:
        shares = {e: share(e, of_springs) for e in elements if e.number < len(of_springs)}
        element = max(shares, key=shares.__getitem__)
        yield frequency / math.tau, damping_ratio, element, shares[element]

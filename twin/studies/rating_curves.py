"""A unit's derating curves, with the points that its maker prints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from twin.catalogue.derating import Derating
from twin.studies.rating_bands import Band
from twin.studies.rating_case import Case
from twin.studies.rating_heating import CONTINUOUS, Cycle
from twin.studies.rating_maker import catalogue_power, mechanical_power
from twin.units import HOUR

_DUTIES = (0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_USUAL_DUTY = 0.4

Conditions = Callable[[float], tuple[float, Cycle]]  # the ambient and the cycle at a curve's x


@dataclass(frozen=True)
class Curve:
    """The simulated power at each `x`, and the catalogue's (x, power) points. Powers are in W."""

    x: Sequence[float]
    powers: Sequence[Band]
    printed: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Curves:
    by_ambient: Curve  # °C, in the rating's cycle
    by_duty: Curve  # at the length of `cycle`
    by_length: Curve  # s, at the duty of `cycle`
    cycle: Cycle  # the rating's cycle, or a typical one if the rating is continuous
    printed_label: str


def derating_curves(case: Case) -> Curves:
    gearbox, heatings = case.subject.gearbox, case.subject.heatings(case.speed, case.ambient)
    varied = case.cycle if case.cycle.duty < 1 else Cycle(_USUAL_DUTY, HOUR)
    derating = gearbox.unit.derating if gearbox.unit else Derating()
    cells = gearbox.unit.derating_cells if gearbox.unit else []
    ambient_factors = {c.ambient: c.factor for c in cells if c.table == derating.ambient_table}

    def band(ambient: float, cycle: Cycle) -> Band:
        return Band.of(heating.at(ambient).thermal_power(cycle) for heating in heatings)

    def printed(ambient: float, cycle: Cycle) -> float | None:
        heating = heatings[0].at(ambient)
        if derating.divides_rated_power:
            rated = mechanical_power(gearbox, heating, case.life).power
            return rated and rated * ambient_factors[ambient]
        return catalogue_power(gearbox, heating, cycle).power

    def curve(conditions: Conditions, line: list[float], points: list[float]) -> Curve:
        found = ((x, printed(*conditions(x))) for x in points)
        bands = [band(*conditions(x)) for x in line]
        return Curve(line, bands, [(x, power) for x, power in found if power])

    ambients = np.linspace(min(case.ambient, 0.0), max(case.ambient, 60.0), 13).tolist()
    duties = sorted({*_DUTIES, varied.duty})
    lengths = np.geomspace(min(varied.length, 60.0), max(varied.length, 24 * HOUR), 22).tolist()
    printed_ambients = list(ambient_factors)
    if not printed_ambients and gearbox.spec.thermal_rating and not derating.divides_rated_power:
        printed_ambients = [gearbox.spec.thermal_rating.ambient]
    printed_duties = sorted({c.duty for c in cells}) if any(c.duty < 1 for c in cells) else []

    def at_duty(duty: float) -> tuple[float, Cycle]:
        return case.ambient, Cycle(duty, varied.length) if duty < 1 else CONTINUOUS

    def at_length(length: float) -> tuple[float, Cycle]:
        return case.ambient, Cycle(varied.duty, length)

    divided = f"rated power ÷ {derating.ambient_table}"
    return Curves(
        by_ambient=curve(lambda ambient: (ambient, case.cycle), ambients, printed_ambients),
        by_duty=curve(at_duty, duties, printed_duties),
        by_length=curve(at_length, lengths, lengths if printed_duties else []),
        cycle=varied,
        printed_label=divided if derating.divides_rated_power else "catalogue",
    )

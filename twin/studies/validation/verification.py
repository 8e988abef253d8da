"""Verification: checks the arithmetic with a constant efficiency and linear cooling.

The gearbox is built from stated figures, like a user's own gearbox. Its size does not matter.
"""

import math
from collections.abc import Iterator
from itertools import chain, product

from twin.scenario.gearbox.housing import USUAL_SPEED
from twin.studies.rating_bands import Subject
from twin.studies.rating_heating import Cycle, Heating
from twin.studies.validation.specimen import Maker, Row, Specimen, makers

_ON_OFF = "on/off closed form"
_ON_OFF_TARGET = 0.005
_TIME_CONSTANT = 2700.0  # s


def verification_rows() -> list[Row]:
    by_ambient = (_by_ambient(check, maker) for check, maker in _ambient_checks().items())
    return [*chain.from_iterable(by_ambient), *_on_off()]


def target_of(check: str) -> float:
    """The largest relative error that a check allows."""
    maker = _ambient_checks().get(check)
    return (maker and maker.derating.verification_target) or _ON_OFF_TARGET


def _ambient_checks() -> dict[str, Maker]:
    checks = {}
    for name, maker in makers().items():
        if maker.derating.verification_target:
            row = ", continuous" if maker.derating.combined_table else ""
            checks[f"{name} {maker.derating.ambient_table}{row}"] = maker
    return checks


def _simplified(ambient: float) -> Heating:
    subject = Subject.of(
        ratio=10, efficiency=0.8, heat_transfer="10 W/K", heat_capacity=f"{10 * _TIME_CONSTANT} J/K"
    )
    return subject.heating(USUAL_SPEED, ambient)


def _by_ambient(check: str, maker: Maker) -> Iterator[Row]:
    heating = _simplified(Specimen(maker.example.entry).rating.ambient)
    for cell in maker.example.derating_cells:
        if cell.table == maker.derating.ambient_table and cell.duty == 1:
            simulated = heating.at(cell.ambient).thermal_power() / heating.thermal_power()
            yield _row(check, f"{cell.ambient:g} °C", cell.factor, simulated)


def _on_off() -> list[Row]:
    """One linear node allows (1 − exp(−cycle/τ)) / (1 − exp(−run/τ)) times its steady power."""
    heating, rows = _simplified(20.0), []
    for duty, minutes in product((0.1, 0.4, 0.8), (1, 10, 60, 480)):
        length = 60.0 * minutes
        exact = math.expm1(-length / _TIME_CONSTANT) / math.expm1(-duty * length / _TIME_CONSTANT)
        found = heating.thermal_power(Cycle(duty, length)) / heating.thermal_power()
        rows.append(_row(_ON_OFF, f"{100 * duty:g} % of {minutes} min", exact, found))
    return rows


def _row(check: str, case: str, expected: float, simulated: float) -> Row:
    return {
        "check": check,
        "case": case,
        "expected": expected,
        "simulated": simulated,
        "error": round(simulated / expected - 1, 4),
    }

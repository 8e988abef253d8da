"""Records the steps of a maker's rule, so that a report can show them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from twin.catalogue.factors import Factor
from twin.catalogue.rules import RuleOutcome
from twin.units import show


class Criterion(NamedTuple):
    """What an inequality checks. The fields are those of RuleOutcome."""

    name: str
    counterpart: str
    unit: str


TORQUE = Criterion("maker_torque", "damage", "Nm")
PEAK_TORQUE = Criterion("maker_peak", "peak_torque", "Nm")
THERMAL_POWER = Criterion("maker_thermal", "oil_temperature", "kW")


class Calculation:
    """The arithmetic of one inequality, and the factors that are missing from it."""

    def __init__(self, criterion: Criterion, *lines: str) -> None:
        self.criterion = criterion
        self.lines = list(lines)
        self.missing: list[str] = []

    def add(self, *lines: str) -> None:
        self.lines += lines

    def use(self, *factors: Factor) -> None:
        self.lines += [each.line for each in factors]
        self.missing += [each.symbol for each in factors if each.value is None]

    def multiply(self, formula: str, value: float, factors: Sequence[Factor]) -> float | None:
        """`value` times the factors, or None if one of them is missing."""
        self.use(*factors)
        known = [each.value for each in factors if each.value is not None]
        if len(known) < len(factors):
            return None
        result, unit = value * math.prod(known), self.criterion.unit
        first, last = (show(each, unit, 4 if unit == "kW" else 5) for each in (value, result))
        self.add(f"{formula} = {first} × {' × '.join(f'{each:.4g}' for each in known)} = {last}")
        return result

    def outcome(self, statement: str, demand: float | None, capacity: float | None) -> RuleOutcome:
        name, counterpart, unit = self.criterion
        lines, missing = tuple(self.lines), tuple(self.missing)
        return RuleOutcome(name, counterpart, statement, demand, capacity, unit, lines, missing)

"""Sabinov's selection rule: the factored torque Mv against the rated and the peak torque."""

import math
from collections.abc import Sequence

from twin.catalogue.calculation import PEAK_TORQUE, TORQUE, Calculation
from twin.catalogue.entry import Entry
from twin.catalogue.factors import Factor
from twin.catalogue.makers.sabinov.factors import BoundedFactor, service_factors
from twin.catalogue.rules import RuleOutcome, Service, ShaftLimits, ShaftLoad
from twin.catalogue.spec import UnitSpec
from twin.units import RPM


def selection_rule(entry: Entry, spec: UnitSpec, service: Service) -> list[RuleOutcome]:
    factors = service_factors(entry, service)
    outcomes = []
    for criterion, column, symbol, margin in (
        (TORQUE, "rated_torque", "Mk2", 1.0),
        (PEAK_TORQUE, "peak_torque", "Mk2max", entry.settings["margins"]["peak_margin"]),
    ):
        capacity, basis = _rating(entry, column, abs(service.input_speed))
        steps = Calculation(criterion)
        torque = _factored_torque(steps, service.running_torque, factors, capacity / margin)
        left = "Mv" if margin == 1 else f"{margin:g} × Mv"
        demand = None if torque is None else margin * torque
        if demand is not None and margin != 1:
            steps.add(f"{left} = {demand:.5g} Nm")
        steps.add(f"{symbol} = {capacity:.5g} Nm ({basis})")
        statement = f"{left} ≤ {symbol}, with Mv = M1 × k1 × k2 × k3 × k4 × k5"
        outcomes.append(steps.outcome(statement, demand, capacity))
    return outcomes


def shaft_limits(entry: Entry, spec: UnitSpec, service: Service, load: ShaftLoad) -> ShaftLimits:
    source = "Sabinov prints no shaft loads, and must be asked about a gear, chain or belt drive"
    return ShaftLimits(None, None, source)


def _factored_torque(
    steps: Calculation, torque: float, factors: Sequence[Factor], allowed: float
) -> float | None:
    """Mv. An illegible cell counts as missing only if its range could change the result."""
    most = steps.multiply("Mv", torque, factors)
    illegible = [each for each in factors if isinstance(each, BoundedFactor)]
    if most is None or not illegible:
        return most
    least = most * math.prod(each.least / (each.value or 1.0) for each in illegible)
    symbols = [each.symbol for each in illegible]
    undecided = least <= allowed < most
    effect = "which changes the answer" if undecided else "and the answer is the same"
    steps.add(f"with the least {' and '.join(symbols)}, Mv = {least:.5g} Nm, {effect}")
    if undecided:
        steps.missing += symbols
    return None if undecided else most


def _rating(entry: Entry, column: str, speed: float) -> tuple[float, str]:
    reading, basis = entry.at_speed(column, speed), f"at {speed / RPM:.0f} rpm"
    if not reading.beyond:
        return reading.value, basis
    slowest, fastest = (entry.by_speed[end]["input_speed"] for end in (0, -1))
    basis += "; read beyond the table"
    if speed < slowest:
        return reading.value, f"{basis}, as at {slowest / RPM:.0f} rpm"
    return reading.value * fastest / speed, f"{basis}, at the power of {fastest / RPM:.0f} rpm"

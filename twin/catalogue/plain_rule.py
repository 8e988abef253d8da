"""The selection rule for a catalogue that does not name one."""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.factors import factor, interpolate, interpolate_log
from twin.catalogue.rules import TORQUE, Calculation, RuleOutcome, Service
from twin.catalogue.spec import LifeRating, UnitSpec
from twin.units import RPM

FACTORS = ("service_factor",)


def selection_rule(entry: Entry, spec: UnitSpec, service: Service) -> list[RuleOutcome]:
    """Running torque × the user's service factor ≤ rated torque."""
    service_factor = factor("service_factor", service.factors, None, "take it from the catalogue")
    steps, formula = Calculation(TORQUE), "running torque × service_factor"
    demand, capacity = steps.multiply(formula, service.running_torque, [service_factor]), None
    if service.prime_mover != "electric":
        steps.add("the rule has no factor for the driver: allow for it in service_factor")
    if spec.life is None:
        steps.add(f"{entry.maker} prints no rated torque for {entry.unit}")
        steps.missing.append("rated_torque")
    else:
        capacity, basis = _rated_torque(spec.life, service)
        steps.add(f"rated torque = {capacity:.5g} Nm ({basis})")
    return [steps.outcome(f"{formula} ≤ rated torque", demand, capacity)]


def _rated_torque(life: LifeRating, service: Service) -> tuple[float, str]:
    speed = abs(service.output_speed)
    torques = [point.torque for point in life.points]
    if speeds := [point.output_speed for point in life.points if point.output_speed]:
        reading = interpolate(speed, speeds, torques)
        beyond = "; read beyond the table" if reading.beyond else ""
        return reading.value, f"at an output speed of {speed / RPM:.4g} rpm{beyond}"
    revolutions = speed * service.running_time / math.tau
    basis = f"at n2·h = {revolutions / 60:.0f}"
    first, last = life.points[0], life.points[-1]
    if revolutions <= first.revolutions:
        return first.torque, f"{basis}; the torque for the shortest printed life"
    if revolutions > last.revolutions:
        torque = last.torque * (last.revolutions / revolutions) ** (1 / life.exponent.value)
        return torque, f"{basis}; read beyond the table with exponent {life.exponent.value:.3g}"
    lives = [point.revolutions for point in life.points]
    return interpolate_log(revolutions, lives, torques).value, basis

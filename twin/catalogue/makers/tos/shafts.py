"""The forces that TOS allows on a TNC's hollow output shaft (section 4.2)."""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.makers.tos import gearmotors
from twin.catalogue.makers.tos.gearmotors import FASTEST_FOUR_POLE, POWER_TOLERANCE
from twin.catalogue.rules import Service, ShaftLimits, ShaftLoad
from twin.catalogue.spec import UnitSpec
from twin.units import RPM


def shaft_limits(entry: Entry, spec: UnitSpec, service: Service, load: ShaftLoad) -> ShaftLimits:
    """Radial: (Fr − 3·Fa)·a/(b + x), with x from the hollow shaft's end. Axial: Fr/3."""
    if load.shaft == "input":
        return ShaftLimits(None, None, "TOS prints no loads for the input shaft")
    allowed, basis = _table_load(entry, service)
    speed = abs(service.input_speed)
    if speed > FASTEST_FOUR_POLE:
        allowed *= (FASTEST_FOUR_POLE / speed) ** (1 / ShaftLimits.life_exponent)
        basis += f"; read beyond the table, lowered for equal bearing life at {speed / RPM:.0f} rpm"
    weight = entry.settings["shaft"]["axial_weight"]
    a, b, x = entry.lookup("shaft_a"), entry.lookup("shaft_b"), load.distance or 0.0
    source = (
        f"TOS: radial (Fr − {weight:g}·Fa) × {a * 1000:g} / ({b * 1000:g} + {x * 1000:g} mm),"
        f" axial Fr/{weight:g}, with Fr = {allowed:.0f} N ({basis})"
    )
    if load.distance is None:
        source += "; the force is assumed to act at the shaft's end"
    radial = max(allowed - weight * abs(load.axial), 0.0) * a / (b + x)
    return ShaftLimits(radial, allowed / weight, source)


def _table_load(entry: Entry, service: Service) -> tuple[float, str]:
    """Fr of the first gearmotor that covers both the motor and the running torque."""
    ratios = {row["ratio"] for row in gearmotors.rows_of_unit(entry)}
    # If table 6.1 lacks the ratio, use the next lower one. Its shaft turns faster, so this is safe.
    ratio = max((each for each in ratios if each <= entry.ratio), default=min(ratios))
    rows = gearmotors.rows_at(entry, ratio)
    power = (service.motor_power or 0.0) / (1 + POWER_TOLERANCE)
    covering = [
        row
        for row in rows
        if row["motor_power"] >= power and row["output_torque"] >= abs(service.running_torque)
    ]
    chosen = covering[0] if covering else rows[-1]
    # A higher torque cannot permit a higher radial load, although a few rows print one.
    least = min(
        (row for row in reversed(rows) if row["motor_power"] <= chosen["motor_power"]),
        key=lambda row: row["radial_load"],
    )
    basis = f"table 6.1, {least['motor_power'] / 1000:g} kW"
    if not math.isclose(ratio, entry.ratio):
        basis += f", at ratio {ratio:g} since {entry.ratio:g} is not listed"
    if not covering:
        basis += "; read beyond the table, which ends below this motor or torque"
    return least["radial_load"], basis

"""TOS's selection rule: the duty's operating factor Sm against the gearmotor's Sf."""

import math
from collections.abc import Sequence

from twin.catalogue.calculation import TORQUE, Calculation
from twin.catalogue.entry import Entry
from twin.catalogue.factors import Factor, Reading, band, factor
from twin.catalogue.makers.tos.gearmotors import FASTEST_FOUR_POLE, POWER_TOLERANCE, rows_at
from twin.catalogue.rules import LoadClass, RuleOutcome, Service
from twin.catalogue.spec import UnitSpec
from twin.units import RPM

FACTORS = ("Sm", "Sf")

_FASTEST_SIX_POLE = 1200 * RPM


def selection_rule(entry: Entry, spec: UnitSpec, service: Service) -> list[RuleOutcome]:
    starts, hours = service.starts_per_hour, service.running_hours_per_day
    reading = operating_factor(entry, service.load_class, starts, hours)
    duty = f"{service.load_class} load, {starts:.4g} starts an hour, {hours:.3g} h a day"
    demand = factor("Sm", service.factors, reading, f"section 4.1.2: {duty}")
    steps = Calculation(TORQUE._replace(unit=""), demand.line)
    if service.prime_mover != "electric":
        steps.add("TOS's table is for electric motors, and has no allowance for another driver")
    if "Sf" in service.factors:
        capacity = factor("Sf", service.factors, None, "")
    else:
        capacity = _service_factor(steps, entry, spec, service)
    steps.use(capacity)
    return [steps.outcome("Sm ≤ Sf, with Sf = M2max / M2", demand.value, capacity.value)]


def operating_factor(
    entry: Entry, load_class: LoadClass, starts_per_hour: float, hours_per_day: float
) -> Reading:
    """Sm from the maker's table."""
    table = entry.settings["Sm"]
    row, too_many = _band(starts_per_hour, table[load_class]["starts_per_hour"])
    column, _ = _band(hours_per_day, table["hours_per_day"])
    return Reading(table[load_class]["factor"][row][column], too_many)


def _band(x: float, bounds: Sequence[float]) -> tuple[int, bool]:
    """The first band is printed as "below", so its bound belongs to the second."""
    return (1, False) if math.isclose(x, bounds[0]) else band(x, bounds)


def _service_factor(steps: Calculation, entry: Entry, spec: UnitSpec, service: Service) -> Factor:
    """Sf. M2 is the output torque of the motor, or the load torque if that is higher."""
    rated, rating_line = _rated_torque(entry, abs(service.input_speed))
    steps.add(rating_line)
    load = abs(service.running_torque)
    torque, basis, printed = _motor_torque(entry, spec, service)
    if load > torque:
        more = f", above the motor's rated {torque:.5g} Nm" if torque else ""
        torque, basis = load, f"the running torque{more}"
        printed = printed if printed and printed < rated / load else None
    if not torque:
        return Factor("Sf", None, "there is neither a rated motor nor a load")
    steps.add(f"M2 = {torque:.5g} Nm ({basis})")
    if 0 < load < torque:
        steps.add(f"the load takes {load:.5g} Nm, which alone would give {rated / load:.3g}")
    if printed is not None:
        return Factor("Sf", printed, "as table 6.1 prints it")
    return Factor("Sf", rated / torque, f"{rated:.5g} Nm / {torque:.5g} Nm")


def _rated_torque(entry: Entry, speed: float) -> tuple[float, str]:
    torque = entry.rows[0]["rated_torque"]
    if speed <= FASTEST_FOUR_POLE:
        return torque, f"M2max = {torque:.5g} Nm (table 5.1, at 1400 rpm)"
    torque *= entry.rows[0]["input_speed"] / speed
    held = f"at {speed / RPM:.0f} rpm; read beyond table 5.1, at the power of 1400 rpm"
    return torque, f"M2max = {torque:.5g} Nm ({held})"


def _motor_torque(
    entry: Entry, spec: UnitSpec, service: Service
) -> tuple[float, str, float | None]:
    """The output torque at the motor's rated power, its source, and Sf if that is printed."""
    power, speed = service.motor_power, service.motor_speed or abs(service.input_speed)
    if power is None:
        return 0.0, "", None
    if _FASTEST_SIX_POLE < speed <= FASTEST_FOUR_POLE:
        speed = entry.rows[0]["input_speed"]
        for row in rows_at(entry, entry.ratio):
            if math.isclose(row["motor_power"], power, rel_tol=POWER_TOLERANCE):
                basis = f"table 6.1, with the {row['motor_power'] / 1000:g} kW four-pole motor"
                return row["output_torque"], basis, row["service_factor"]
    efficiency = spec.efficiency_points[0].efficiency.value
    basis = (
        f"{power / 1000:.4g} kW at {speed / RPM:.0f} rpm, efficiency {efficiency:.2f};"
        " table 6.1 does not offer this gearmotor"
    )
    return power / speed * entry.ratio * efficiency, basis, None

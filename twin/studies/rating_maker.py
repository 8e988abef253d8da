"""The power that the catalogue allows under a rating's conditions, by heat and by torque."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from twin.catalogue.rules import RuleOutcome, Service
from twin.catalogue.spec import LifeRating
from twin.scenario.gearbox import Gearbox
from twin.scenario.gearbox.housing import USUAL_SPEED
from twin.studies.rating_heating import Cycle, Heating
from twin.units import HOUR, show

_USUAL_LIFE = 10_000 * HOUR
_UNLIMITED_POWER = 1e12  # W


@dataclass(frozen=True)
class Allowed:
    """An input power in W, or None. `basis` says how it was found, or why there is none."""

    power: float | None
    basis: tuple[str, ...]


def catalogue_power(
    gearbox: Gearbox, heating: Heating, cycle: Cycle, factors: dict[str, float] | None = None
) -> Allowed:
    """The thermal power that the maker's own rule gives, with all its factors."""
    if gearbox.unit is None:
        return Allowed(None, ("your own gearbox has no catalogue",))
    idle, loaded = (
        _thermal_rule(gearbox, heating, cycle, p, factors) for p in (0.0, _UNLIMITED_POWER)
    )
    if idle is None or loaded is None:
        return _as_printed(gearbox, heating, cycle)
    waiver = (f"the maker waives its thermal check: {loaded.statement}",)
    if idle.unit != "kW":
        return Allowed(None, waiver)
    # The rule was given no load, so its lines about the duty's power are left out.
    working = tuple(line for line in idle.arithmetic if "= 0 kW (" not in line)
    return Allowed(
        None if idle.missing else idle.capacity, working + waiver * (loaded.unit != "kW")
    )


def _thermal_rule(
    gearbox: Gearbox, heating: Heating, cycle: Cycle, power: float, factors: dict[str, float] | None
) -> RuleOutcome | None:
    assert gearbox.unit
    rests = cycle.duty < 1
    service = Service(
        load_class="uniform",
        starts_per_hour=HOUR / cycle.length if rests else 0.0,
        running_hours_per_day=24 * cycle.duty,
        running_time=_USUAL_LIFE,
        duty_fraction=cycle.duty,
        longest_run=cycle.duty * cycle.length if rests else _USUAL_LIFE,
        shortest_rest=(1 - cycle.duty) * cycle.length if rests else 0.0,
        ambient=heating.ambient,
        input_speed=heating.speed,
        output_speed=heating.speed / heating.mesh.ratio,
        running_torque=0.0,
        equivalent_torque=0.0,
        peak_torque=0.0,
        input_power=power,
        load_inertia=0.0,
        start_time=None,
        cooler=bool(heating.network.coolers),
        installation=gearbox.unit.installation,
        factors=factors or {},
    )
    outcomes = gearbox.unit.selection_rule(service)
    return next((each for each in outcomes if each.name == "maker_thermal"), None)


def _as_printed(gearbox: Gearbox, heating: Heating, cycle: Cycle) -> Allowed:
    """Without thermal factors, a rating applies only under its printed conditions."""
    printed = gearbox.spec.thermal_rating
    if printed is None:
        return Allowed(None, (f"{gearbox.spec.maker}'s data hold no thermal rating",))
    conditions = f"{show(printed.input_speed, 'rpm')} and {show(printed.ambient, 'degC')}"
    same_speed = math.isclose(heating.speed, printed.input_speed)
    if cycle.duty == 1 and same_speed and math.isclose(heating.ambient, printed.ambient):
        return Allowed(printed.input_power, (printed.source,))
    rated = f"{show(printed.input_power, 'kW')}, continuously at {conditions}"
    return Allowed(None, (f"the catalogue rates {rated}, and has no factors for other conditions",))


def mechanical_power(gearbox: Gearbox, heating: Heating, life: float | None = None) -> Allowed:
    """The steady power at which the gears last `life` seconds, by default their rated life."""
    rating, curve = gearbox.spec.life, gearbox.life
    if rating is None or curve is None:
        return Allowed(None, ("no torque rating is known; give gearbox.rated_torque",))
    life = life or _rated_life(rating, gearbox.mesh.ratio)
    speed = heating.speed / gearbox.mesh.ratio

    def log_damage(log_torque: float) -> float:
        each = curve.damage_per_revolution(np.exp([log_torque]), np.array([speed]))[0]
        return math.log(max(each * life * speed / math.tau, 1e-300))

    torque = math.exp(brentq(log_damage, -60.0, 60.0))
    how = f"which lasts {life / HOUR:,.0f} h of running"
    most = min(max(p.torque for p in rating.points), gearbox.limits.get("peak_torque", math.inf))
    if torque > most * (1 + 1e-6):
        torque, how = most, "the highest torque that is rated"
    elif curve.beyond(np.array([torque]), np.array([speed]))[0] and not curve.speeds:
        how += ", on the torque-life curve extended beyond its rated points"
    basis = f"{show(torque, 'Nm')} at the output, {how}, with no service factor ({rating.source})"
    return Allowed(heating.input_power(torque * speed), (basis,))


def _rated_life(rating: LifeRating, ratio: float) -> float:
    point = min(rating.points, key=lambda p: abs((p.output_speed or 0.0) * ratio - USUAL_SPEED))
    return point.revolutions * math.tau / point.output_speed if point.output_speed else _USUAL_LIFE

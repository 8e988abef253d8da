"""The gearbox's temperatures, damage, peak torque and speed, against its limits."""

import math
from dataclasses import replace

import numpy as np

from twin.assessment.findings import Check, Findings, against_limit, unrated, user_basis
from twin.scenario.gearbox import Gearbox
from twin.scenario.gearbox.housing import DEFAULT_OIL_LIMIT, area_error_span
from twin.simulation import history
from twin.simulation.record import Record
from twin.simulation.tally import Peak, Sum
from twin.trackers.damage import equivalent_torque
from twin.trackers.peaks import first_crossing
from twin.units import HOUR, show

_FILLED_FOR_LIFE = 100_000 * HOUR
_HIGHEST_VALID_OIL = 150.0  # °C


def assess_gearbox(
    gearbox: Gearbox,
    record: Record,
    ambient: float,
    damage_rate: float | None,
    turning: float = 1.0,
) -> Findings:
    """Temperature rises are measured from `ambient`. `damage_rate` is per calendar second.

    `turning` is the share of the record's running time in which the shaft turns.
    """
    found, sums, peaks = Findings(), record.sums, record.peaks
    found.checks += _temperature_checks(gearbox, record, ambient)
    found.checks.append(_damage_check(gearbox, record))
    found.checks.append(
        _peak_check(gearbox, record, "peak_torque", "Peak torque", Peak.TORQUE, "Nm")
    )
    speed = _peak_check(gearbox, record, "max_input_speed", "Input speed", Peak.INPUT_SPEED, "rpm")
    found.checks.append(replace(speed, name="input_speed"))

    equivalent = equivalent_torque(sums[Sum.MOMENT_6], sums[Sum.REVOLUTIONS])
    known = gearbox.heat is not None
    found.read("peak_torque_Nm", "Peak torque", peaks[Peak.TORQUE], "Nm")
    found.read("equivalent_torque_Nm", "Equivalent torque (6th power)", equivalent, "Nm")
    found.read(
        "oil_temperature_max_degC", "Oil, highest", peaks[Peak.OIL] if known else None, "degC"
    )
    final = record.end.temperatures["oil"] if known else None
    found.read("oil_temperature_final_degC", "Oil, at the end", final, "degC")
    found.read("damage", "Damage", record.damage if gearbox.life else None)
    life = 1 / damage_rate if damage_rate else None
    found.read("life_h", "Life at the steady damage rate", life, "h")
    _oil_changes(gearbox, record, turning, found)

    ledger = gearbox.sources.ledger
    oil = peaks[Peak.OIL]
    if span := area_error_span(ledger, gearbox.heat, oil, ambient):
        found.notes.append(
            f"The cooling is estimated from the housing's area, so the highest oil temperature of "
            f"{oil:.0f} °C may lie between about {span[0]:.0f} and {span[1]:.0f} °C. The range is "
            "smaller if the run ends before the oil temperature is steady."
        )
        found.checks[:2] = (_with_cooling_warning(check, oil, *span) for check in found.checks[:2])
    beyond = sums[Sum.DAMAGE_BEYOND_CURVE] / (
        sums[Sum.DAMAGE_FORWARD] + sums[Sum.DAMAGE_REVERSE] or 1
    )
    if gearbox.life and beyond > 0.005 and (len(gearbox.life.torques) > 1 or record.damage > 0.05):
        low, high = (f"{exponent:.3g}" for exponent in gearbox.life.end_exponents)
        found.notes.append(
            f"{100 * beyond:.0f} % of the damage arises at torques beyond the rated points, where "
            f"the torque-life curve is extended with exponent {low}"
            + ("" if low == high else f" below them and {high} above")
            + ", and with no endurance limit."
        )
    fastest = gearbox.life and gearbox.life.speeds and gearbox.life.speeds[-1] * gearbox.mesh.ratio
    if fastest and peaks[Peak.INPUT_SPEED] > 1.05 * fastest:
        found.notes.append(
            f"The torque ratings end at {show(fastest, 'rpm')}. Above that speed they are "
            "extrapolated, and the maker does not guarantee them."
        )
    if known and peaks[Peak.OIL] > _HIGHEST_VALID_OIL:
        found.notes.append(
            "The model is not valid at this oil temperature, because the oil would fail first. "
            "The value only shows how much cooling is missing."
        )
    return found


def _basis(gearbox: Gearbox, key: str) -> str:
    if key in gearbox.limits:
        return gearbox.sources.ledger.basis(f"gearbox.{key}")
    return user_basis(f"gearbox.{key}", None)


def _peak_check(
    gearbox: Gearbox, record: Record, key: str, title: str, peak: Peak, unit: str, zero: float = 0.0
) -> Check:
    value, limit, basis = record.peaks[peak], gearbox.limits.get(key), _basis(gearbox, key)
    return against_limit(
        key, title, value, limit, unit, basis, zero=zero, crossed=record.crossings[peak]
    )


def _temperature_checks(gearbox: Gearbox, record: Record, ambient: float) -> list[Check]:
    oil = _peak_check(gearbox, record, "oil_limit", "Oil temperature", Peak.OIL, "degC", ambient)
    housing = _peak_check(
        gearbox, record, "housing_limit", "Housing temperature", Peak.HOUSING, "degC", ambient
    )
    checks = [replace(oil, name="oil_temperature"), replace(housing, name="housing_temperature")]
    if gearbox.heat is None:
        why = "its cooling is not known; give gearbox.heat_transfer, thermal_power or mass"
        checks = [replace(unrated(check, why), value=None) for check in checks]
    elif (
        "housing" not in gearbox.heat.names
        and housing.status == "fail"
        and _is_secondary_limit(gearbox)
    ):
        why = "with gearbox.heat_transfer, the housing temperature is not calculated separately"
        checks[1] = unrated(checks[1], why)

    minimum, coldest = gearbox.limits.get("oil_minimum"), -record.peaks[Peak.COLD]
    if minimum is not None and coldest < minimum + 10:  # only shown near the limit
        check = against_limit(
            "oil_minimum",
            "Coldest running oil",
            -coldest,
            -minimum,
            "K",
            _basis(gearbox, "oil_minimum"),
            zero=-minimum - 40,
            crossed=record.crossings[Peak.COLD],
        )
        message = "The oil is too cold to run in; preheat it." if check.status == "fail" else ""
        checks.append(
            replace(check, value=float(coldest), limit=minimum, unit="degC", message=message)
        )
    return checks


def _with_cooling_warning(check: Check, oil: float, coolest: float, hottest: float) -> Check:
    """Adds a warning if the error of the estimated cooling could change the check's status."""
    if check.value is None or check.limit is None:
        return check
    oil_at_limit = check.limit + oil - check.value  # an approximation for the housing
    if not coolest < oil_at_limit < hottest:
        return check
    return replace(
        check,
        message="The cooling is only estimated, and within its error this check could "
        f"{'pass' if check.status == 'fail' else 'fail'}: ask the maker for a thermal rating.",
    )


def _is_secondary_limit(gearbox: Gearbox) -> bool:
    """Whether the housing's limit is from a catalogue, and only restates the usual oil limit."""
    stated = gearbox.sources.section.housing_limit is not None
    return not stated and gearbox.limits["housing_limit"] < DEFAULT_OIL_LIMIT


def _damage_check(gearbox: Gearbox, record: Record) -> Check:
    title, rating = "Cumulative damage", gearbox.spec.life
    if rating is None:
        why = "no torque rating is known; give gearbox.rated_torque"
        return against_limit("damage", title, None, None, "", why)
    rows = record.history()
    times = np.append(0.0, rows[:, history.Column.TIME])
    crossed = min(
        first_crossing(times, np.append(0.0, flank), 1.0) for flank in rows[:, history.DAMAGE].T
    )
    flank = "forward" if record.sums[Sum.DAMAGE_FORWARD] == record.damage else "reverse"
    basis = f"Miner's sum on the {flank} flank; {rating.source}"
    if len(rating.points) == 1 or rating.points[0].output_speed:
        basis += f", with exponent {rating.exponent.value:.3g}"
    message = "The gears wear out before the duty ends." if record.damage > 1 else ""
    return against_limit(
        "damage", title, record.damage, 1.0, "", basis, crossed=crossed, message=message
    )


def _oil_changes(gearbox: Gearbox, record: Record, turning: float, found: Findings) -> None:
    oil_life, used = gearbox.oil_life, turning * float(record.sums[Sum.OIL_USED])
    if oil_life is None or gearbox.heat is None or used <= 0:
        return
    running, elapsed = turning * record.sums[Sum.RUNNING_TIME], record.end.time
    fills = max(used, elapsed / (oil_life.calendar_limit or math.inf))
    first = oil_life.first_change
    changes = math.floor(record.oil_used_before + fills)
    if first and first < running / fills and not record.oil_used_before:
        changes = 0 if running < first else 1 + math.floor(fills * (1 - first / running))
    interval = running / fills if running / fills < _FILLED_FOR_LIFE else None
    found.read("oil_change_interval_h", "Oil life in running hours", interval, "h")
    found.read("oil_changes", "Oil changes due", changes)
    if changes:
        after = f" The first change is after {show(first, 'h')}." if first else ""
        origin = " (assumed)" if oil_life.origin == "assumed" else ""
        found.notes.append(f"Oil life{origin}: {oil_life.source}.{after}")

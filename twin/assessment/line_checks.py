"""The elements of the shaft line, the slip clutch and the backstop."""

import math
from dataclasses import replace

from twin.assessment.findings import Check, Findings, against_limit
from twin.scenario.assembly import Assembly
from twin.scenario.shaft_line import Element
from twin.simulation.record import Record
from twin.simulation.tally import Peak
from twin.units import HOUR


def assess_line(assembly: Assembly, record: Record) -> Findings:
    found, settings, peaks = Findings(), assembly.scenario.settings, record.peaks
    for element in assembly.elements:
        if element.key != "gearbox":
            found.add(_element(element, record, assembly.job.limits.get(element.signal)))

    def check(name: str, key: str, value: float, stated: float | None, unit: str = "Nm") -> None:
        limit = assembly.ledger.optional(key, unit, stated)
        title = name.replace("_", " ").capitalize()
        found.checks.append(against_limit(name, title, value, limit, unit, _basis(key, limit)))

    if backstop := settings.backstop:
        torque = peaks[Peak.BACKSTOP_TORQUE]
        check("backstop_torque", "backstop.rated_torque", torque, backstop.rated_torque)
    if clutch := settings.clutch:
        work = peaks[Peak.CLUTCH_WORK]
        found.read("clutch_work_J", "Slip clutch, most heat in a step", work, "J")
        found.checks.append(_grip(record))
        if work:
            check("clutch_work", "clutch.max_work", work, clutch.max_work, "kJ")
    return found


def _basis(key: str, limit: float | None) -> str:
    return f"your {key}" if limit else f"no limit is known; give {key}"


def peak_torque(element: Element, record: Record) -> float:
    return record.highest(element.signal)[0] * element.torque_factor


def _element(element: Element, record: Record, watched: float | None) -> Findings:
    """`watched` is the torque of its spring whose first crossing was timed."""
    found, limit, torque = Findings(), element.peak_torque, peak_torque(element, record)
    is_coupling = element.key == "coupling"
    title = "Coupling torque" if is_coupling else f"Torque in {element.name}"
    found.read(f"{element.label}_peak_torque_Nm", f"{title}, peak", torque, "Nm")
    if limit or is_coupling:
        is_timed = limit and watched == limit / element.torque_factor
        crossed = record.highest(element.signal)[1] if is_timed else math.inf
        name, basis = f"{element.label}_torque", _basis(f"{element.key}.peak_torque", limit)
        found.checks.append(against_limit(name, title, torque, limit, "Nm", basis, crossed=crossed))
    return found


def _grip(record: Record) -> Check:
    basis = "the clutch must grip by the end of every step, except in the jams of [plant]"
    check = Check("clutch", "Slip clutch", None, None, "", None, "pass", basis)
    if record.peaks[Peak.CLUTCH_SLIPPING] < 0.5:
        return check
    return replace(
        check,
        status="fail",
        message="The clutch keeps slipping: the load needs more than clutch.torque.",
        first_crossed_h=float(record.crossings[Peak.CLUTCH_SLIPPING]) / HOUR,
    )

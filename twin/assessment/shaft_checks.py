"""Forces on the shafts, the bearings' life under them, and a phase shifter's second input."""

import math
from typing import Literal

from twin.assessment.findings import Check, Findings, against_limit
from twin.catalogue.rules import Service, ShaftLimits, ShaftLoad
from twin.scenario.assembly import Assembly, Installed
from twin.scenario.parameters import assumed
from twin.scenario.service import ShaftSection
from twin.simulation.record import Record
from twin.simulation.tally import MOMENTS, Peak, Sum
from twin.trackers.bearing import bearing_damage
from twin.trackers.damage import equivalent_torque

Shaft = Literal["input", "output"]

# Radial force divided by tangential force, as (usual, low, high). The factor allows for a chain's
# sag, a gear's pressure angle or a belt's pretension.
_ELEMENT_FACTORS = {
    "sprocket": (1.1, 1.0, 1.3),
    "gear": (1.25, 1.06, 1.3),
    "pulley": (1.5, 1.5, 2.5),
}


def assess_shafts(assembly: Installed, record: Record, service: Service) -> Findings:
    found, loads = Findings(), assembly.scenario.settings.shaft_loads
    if loads.output:
        found.checks += _shaft_checks(assembly, record, service, "output", loads.output)
    if loads.input:
        found.checks += _shaft_checks(assembly, record, service, "input", loads.input)
    return found


def _shaft_checks(
    assembly: Installed, record: Record, service: Service, shaft: Shaft, section: ShaftSection
) -> list[Check]:
    ledger, mesh, key = assembly.ledger, assembly.gearbox.mesh, f"shaft_loads.{shaft}"
    steady = ledger.optional(f"{key}.radial", "N", section.radial) or 0.0
    axial = ledger.optional(f"{key}.axial", "N", section.axial) or 0.0
    per_torque = 0.0  # N for each Nm at the output
    if section.element and section.diameter:
        usual, low, high = _ELEMENT_FACTORS[section.element]
        factor = assumed(usual, f"usual for a {section.element}", low, high)
        per_torque = 2 * ledger.pick(f"{key}.factor", "", section.factor, factor) / section.diameter
        if shaft == "input":
            per_torque /= mesh.ratio * mesh.efficiency.at(service.input_speed)
    radial = steady + per_torque * service.running_torque

    unit, limits = assembly.gearbox.unit, ShaftLimits(None, None, "no limit is known")
    if unit and service.input_speed:
        limits = unit.shaft_limits(service, ShaftLoad(shaft, radial, axial, section.distance))
    checks = []
    for direction, force, stated, printed in (
        ("radial", radial, section.radial_limit, limits.radial),
        ("axial", axial, section.axial_limit, limits.axial),
    ):
        if force:
            limit, limit_key = stated or printed, f"{key}.{direction}_limit"
            basis = f"your {limit_key}" if stated else limits.source
            basis += f"; give {limit_key}" if limit is None else ""
            title = f"{direction.capitalize()} load, {shaft} shaft"
            checks.append(
                against_limit(f"{shaft}_{direction}_load", title, force, limit, "N", basis)
            )

    if limits.rated_revolutions and checks:
        moment = min(MOMENTS, key=lambda total: abs(MOMENTS[total] - limits.life_exponent))
        turns = record.sums[Sum.REVOLUTIONS]
        torque = equivalent_torque(record.sums[moment], turns, MOMENTS[moment]) or 0.0
        pairs = ((steady + per_torque * torque, limits.radial), (axial, limits.axial))
        shares = [force / limit if limit else None for force, limit in pairs if force]
        used, basis = None, "the maker's rating of one of the forces is not known"
        if shares and None not in shares:
            turns *= mesh.ratio if shaft == "input" else 1.0
            share = max(filter(None, shares))
            used = bearing_damage(turns, share, limits.rated_revolutions, limits.life_exponent)
            basis = f"share used, with exponent {limits.life_exponent:.3g}; {limits.source}"
        crossed = record.end.time / used if used else math.inf
        title = f"Bearing life, {shaft} shaft"
        checks.append(
            against_limit(f"{shaft}_bearing_life", title, used, 1.0, "", basis, crossed=crossed)
        )
    return checks


def assess_adjuster(assembly: Assembly, record: Record) -> Findings:
    found, duty, limits = Findings(), assembly.job.duty, assembly.gearbox.limits
    if not any(step.adjuster_speed for step in duty.steps):
        return found
    torque = record.peaks[Peak.ADJUSTER_TORQUE]
    cycles = duty.shift_time(record.end.time) / duty.cycle.duration
    phase, heat = record.sums[Sum.PHASE_GAINED], record.sums[Sum.ADJUSTER_LOSS]
    found.read("phase_gained_deg", "Total phase shift", phase, "deg")
    adjuster = assembly.job.train.adjuster
    assert adjuster
    turns = (abs(step.adjuster_speed) * step.duration for step in duty.steps)
    found.read(
        "phase_step_deg", "Largest phase shift in a step", adjuster.ratio * max(turns), "deg"
    )
    found.read("adjuster_torque_Nm", "Adjusting worm, peak torque", torque, "Nm")
    found.read("adjuster_heat_J", "Adjusting worm, heat in a cycle", heat / max(cycles, 1.0), "J")
    speed = max(abs(step.adjuster_speed) for step in duty.steps)
    for name, value, unit in (("adjuster_torque", torque, "Nm"), ("adjuster_speed", speed, "rpm")):
        if (limit := limits.get(f"{name}_limit")) is not None:
            basis, title = assembly.ledger.basis(f"gearbox.{name}_limit"), name.replace("_", " ")
            found.checks.append(against_limit(name, title.capitalize(), value, limit, unit, basis))
    return found

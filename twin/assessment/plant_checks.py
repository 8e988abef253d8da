"""The availability of a plant with random arrivals, jams and thermal trips."""

from dataclasses import replace

from twin.assessment.findings import Findings, Reading, against_limit
from twin.scenario.assembly import Assembly
from twin.simulation.run import Outcome
from twin.units import show_duration


def assess_plant(assembly: Assembly, outcome: Outcome) -> Findings:
    found, logbook, plant = Findings(), outcome.logbook, assembly.job.plant
    if logbook is None or plant is None:
        return found
    lost_share = logbook.downtime / assembly.job.duty.shift_time(outcome.record.end.time)
    found.read("availability", "Availability", 1 - lost_share)
    counts = [
        ("cycles_completed", "Cycles completed", logbook.completed, True),
        ("cycles_lost", "Cycles lost", logbook.lost, True),
        ("jams", "Jams", logbook.jams, plant.jams),
        ("emergency_stops", "Emergency stops", logbook.emergency_stops, plant.emergency_stops),
        ("trips", "Thermal trips", logbook.trips, plant.protection),
    ]
    found.readings += [Reading(key, label, count) for key, label, count, shown in counts if shown]
    if logbook.first_trip is not None:
        found.notes.append(
            f"The protection first trips after {show_duration(logbook.first_trip)}. The "
            "temperatures would be higher if it did not stop the drive."
        )
    for incident, count, name in (
        (plant.jams, logbook.jams, "jam"),
        (plant.emergency_stops, logbook.emergency_stops, "emergency stop"),
    ):
        if incident and not count:
            found.notes.append(f"No {name} occurred in this run, so its peak torque is not known.")

    section = assembly.scenario.settings.plant
    if section and (wanted := section.min_availability) is not None:
        basis = "your plant.min_availability"
        check = against_limit("availability", "Availability", lost_share, 1 - wanted, "", basis)
        found.checks.append(replace(check, value=1 - lost_share, limit=wanted))
    return found

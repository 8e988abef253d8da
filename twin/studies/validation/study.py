"""Runs the validation study, one unit at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from twin.catalogue.entry import fold
from twin.catalogue.library import find_entries
from twin.catalogue.makers import EstimateTables
from twin.errors import InputError
from twin.studies.validation import area, calibration, estimates, prediction
from twin.studies.validation.specimen import Row, Specimen, makers
from twin.studies.validation.summary import summarise
from twin.studies.validation.verification import verification_rows

MOST_JOBS = 256


@dataclass
class _ComparisonTables:
    calibration: list[Row] = field(default_factory=list)
    consistency: list[Row] = field(default_factory=list)
    verification: list[Row] = field(default_factory=list)
    prediction: list[Row] = field(default_factory=list)
    exemption: list[Row] = field(default_factory=list)
    area_estimate: list[Row] = field(default_factory=list)


@dataclass
class Validation(EstimateTables, _ComparisonTables):
    """The study's tables. Each is a list of rows, and is written to a CSV file of the same name."""

    @property
    def tables(self) -> dict[str, list[Row]]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def to_dict(self) -> dict[str, Any]:
        """The summary's figures."""
        return {"format": 1, **summarise(self.tables)}


def validate(
    units: Sequence[str] | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Validation:
    """Compares the makers' thermal tables with the simulation, for all units or for `units`.

    `jobs` is the number of processes, by default one for each core. `progress` is called with the
    fraction of the work that is done.
    """
    from joblib import Parallel, delayed

    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs: it must lie between 1 and {MOST_JOBS}")
    tasks = _tasks(units)
    study = Validation(verification=verification_rows())
    # For a few units, starting other processes would take longer than the work.
    pool = Parallel(jobs or (-1 if len(tasks) > 8 else 1), return_as="generator")
    for done, part in enumerate(pool(delayed(_study_of)(*task) for task in tasks), 1):
        for name, rows in part.tables.items():
            study.tables[name].extend(rows)
        if progress:
            progress(done / len(tasks))
    return study


def _tasks(units: Sequence[str] | None) -> list[tuple[str, str]]:
    tasks = {fold(unit): (name, unit) for name, maker in makers().items() for unit in maker.units}
    if not units:
        return list(tasks.values())
    names = [find_entries(name)[0].unit for name in ([units] if isinstance(units, str) else units)]
    faults = [
        f"{name} has no thermal table to validate; twin rating estimates its thermal power"
        for name in names
        if fold(name) not in tasks
    ]
    if faults:
        raise InputError(*faults)
    return [task for task in tasks.values() if task[1] in names]


def _study_of(maker_name: str, unit: str) -> Validation:
    maker, part = makers()[maker_name], Validation()
    derating, entries = maker.derating, maker.units[unit]
    if derating.estimated_series:
        specimen = estimates.hottest_ratio(entries)
        part.tables[f"{maker.rule}_thermal_power"] += estimates.thermal_power_rows(specimen)
        part.tables[f"{maker.rule}_ptc"] += estimates.ptc_rows(specimen)
        return part
    for specimen in map(Specimen, derating.studied_ratios(entries)):
        if derating.divides_rated_power:
            part.prediction += prediction.rated_power_rows(specimen, derating)
            continue
        part.calibration.append(calibration.calibration_row(specimen))
        part.area_estimate += filter(None, [area.area_row(specimen)])
        part.prediction += prediction.thermal_rating_rows(specimen, derating)
        if derating.exemption:
            run, rest = derating.exemption(specimen.entry)
            part.exemption.append(prediction.exemption_row(specimen, run, rest))
    for entry in entries:
        ratings = derating.other_ratings(entry)
        part.consistency += calibration.consistency_rows(Specimen(entry), ratings)
    return part

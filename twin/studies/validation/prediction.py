"""Prediction: compares the full model with each printed factor. No factor is an input to it.

The factors apply to the oil temperature limit, so each cell is checked against that limit only.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from twin.catalogue.derating import Cell, Derating
from twin.studies.rating_bands import Band, verdict
from twin.studies.rating_heating import CONTINUOUS, Cycle, Heating
from twin.studies.validation.area import with_draught_stopped
from twin.studies.validation.specimen import KW, Row, Specimen
from twin.units import HOUR

CYCLE_LENGTH = HOUR  # the makers count minutes in an hour, or state no cycle length
EXEMPT_OVERLOAD = 2.0  # times the thermal rating: an example of a load that is exempt


def thermal_rating_rows(specimen: Specimen, derating: Derating) -> Iterator[Row]:
    """For factors that multiply a thermal rating."""
    for cell in derating.cells(specimen.entry):
        if cell != Cell(cell.table, cell.factor, specimen.rating.ambient):
            yield _rated_cell(specimen, cell)
        elif derating.combined_table:
            # These are the rating's own conditions. The cell is listed to complete the table.
            yield _rated_cell(specimen, cell) | {"verdict": "calibration"}


def rated_power_rows(specimen: Specimen, derating: Derating) -> Iterator[Row]:
    """For factors that divide the rated power, which is taken at the highest speed."""
    point = specimen.subject.gearbox.spec.efficiency_points[-1]
    cells = derating.cells(specimen.entry)
    reference = specimen.subject.heating(point.input_speed, cells[0].ambient).thermal_power()
    for cell in cells:
        heatings = specimen.subject.heatings(point.input_speed, cell.ambient)
        row = _cell(heatings, CONTINUOUS, point.input_power, cell.factor, reference)
        yield {**specimen.label, "table": cell.table, **row}


def exemption_row(specimen: Specimen, run: float, rest: float) -> Row:
    """The power that a run from cold can carry, if the maker waives the thermal check for it."""
    rating = specimen.rating
    heatings = specimen.subject.heatings(rating.input_speed, rating.ambient)
    once, repeated = (Cycle(run / (run + off), run + off) for off in (1000 * HOUR, rest))
    allowed = Band.of(each.thermal_power(once) for each in heatings).over(rating.input_power)
    overload = EXEMPT_OVERLOAD * rating.input_power
    lasts = Band.of(each.time_to_limit(overload) for each in heatings).over(60)
    return {
        **specimen.label,
        "Pto_kW": rating.input_power / KW,
        **columns("multiple_from_cold", allowed),
        "multiple_repeated": heatings[0].thermal_power(repeated) / rating.input_power,
        **columns(
            "oil_at_twice_Pto", Band.of(h.peak(overload, once).oil for h in heatings), "degC"
        ),
        **columns("limit_at_twice_Pto", lasts, "min"),
    }


def columns(name: str, band: Band, unit: str = "") -> Row:
    names = ("_".join(filter(None, (name, end, unit))) for end in ("", "low", "high"))
    return dict(zip(names, band, strict=True))


def _rated_cell(specimen: Specimen, cell: Cell) -> Row:
    rating, subject = specimen.rating, specimen.subject
    if cell.fan or cell.oil_type:
        subject = specimen.fitted(fan=cell.fan, oil_type=cell.oil_type)
    heatings = subject.heatings(rating.input_speed, cell.ambient)
    cycle = Cycle(cell.duty, CYCLE_LENGTH) if cell.duty < 1 else CONTINUOUS
    power = cell.factor * rating.input_power
    row = _cell(heatings, cycle, rating.input_power, cell.factor, rating.input_power)
    if "housing" in heatings[0].limits:
        row["power_ratio_housing"] = heatings[0].power_at_limit("housing", cycle) / power
    if cell.duty < 1 and (network := with_draught_stopped(specimen)):
        without_draught = replace(heatings[0].limited_by("oil"), network=network)
        row["power_ratio_draught"] = without_draught.thermal_power(cycle) / power
    return {**specimen.label, "table": cell.table, **row}


def _cell(
    heatings: Sequence[Heating], cycle: Cycle, rated: float, factor: float, reference: float
) -> Row:
    """`reference` is the simulated power at which the table's factor is 1."""
    heatings, power = [each.limited_by("oil") for each in heatings], rated * factor
    simulated = Band.of(each.thermal_power(cycle) for each in heatings)
    row = {
        "ambient_degC": heatings[0].ambient,
        "duty_percent": 100 * cycle.duty,
        "factor": factor,
        "simulated_factor": simulated.value / reference,
        "catalogue_kW": power / KW,
        "verdict": verdict(simulated.over(power)),
        **columns("power_ratio", simulated.over(power)),
        **columns("oil", Band.of(each.peak(power, cycle).oil for each in heatings), "degC"),
    }
    if cycle.duty < 1:
        longest = Band.of(each.longest_cycle(power, cycle.duty) for each in heatings)
        row |= columns("longest_cycle", longest.over(60), "min")
    return row

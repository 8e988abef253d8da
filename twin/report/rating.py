"""Prints a thermal rating."""

from collections.abc import Iterator

from twin.report.terminal import indented, show, table, text
from twin.report.wording import duration, number, percent, quantity
from twin.studies.rating import Rating

_VERDICTS = {
    "safe": "The catalogue's value is safe",
    "unsafe": "The catalogue's value overheats the unit",
    "undecided": "The catalogue's value lies within the uncertainty band",
}


def conditions(rating: Rating) -> str:
    running = "running continuously"
    if rating.cycle_min:
        running = (
            f"running {number(100 * rating.duty)} % of every {duration(60 * rating.cycle_min)}"
        )
    air = quantity(rating.ambient_degC, "degC")
    return f"{quantity(rating.input_speed_rpm, 'rpm')} at the input, air at {air}, {running}"


def show_rating(rating: Rating) -> None:
    low, high = rating.thermal_power_low_kW, rating.thermal_power_high_kW
    part = "oil" if rating.limited_by == "oil" else "housing surface"
    thermal = (
        f"the {part} peaks at {quantity(rating.limit_degC, 'degC')}; "
        f"{quantity(rating.output_torque_Nm, 'Nm')} at the output"
    )
    rows = [("Thermal power", text(quantity(rating.thermal_power_kW, "kW"), "bold"), thermal)]
    if number(low) != number(high):
        band = f"{number(low)} to {quantity(high, 'kW')}"
        rows.append(("  its range", text(band), f"over the ranges of {_varied(rating)}"))
    for index, line in enumerate(rating.catalogue_basis):
        power = "" if index else quantity(rating.catalogue_power_kW, "kW")
        rows.append(("" if index else "Catalogue", text(power), line))
    mechanical = text(quantity(rating.mechanical_power_kW, "kW"))
    rows.append(("Mechanical rating", mechanical, rating.mechanical_basis))
    show(
        text(f"{rating.unit}, ratio {rating.ratio:g}", "bold"),
        conditions(rating),
        "",
        table(None, rows, right=[1]),
        "",
        *_conclusions(rating),
    )
    if rating.notes:
        show("", text("Notes", "bold"), *map(indented, rating.notes))


def _varied(rating: Rating) -> str:
    names = (each.name.removeprefix("gearbox.") for each in rating.case.subject.varied)
    return ", ".join(name.replace("_", " ") for name in names)


def _conclusions(rating: Rating) -> Iterator[str]:
    if rating.governs == "mechanical":
        yield f"The mechanical rating governs: {quantity(rating.mechanical_power_kW, 'kW')}."
    elif rating.governs == "thermal":
        yield f"Heat governs: {quantity(rating.thermal_power_kW, 'kW')}."
    else:
        yield "The gears have no rating here, so it is not known which limit governs."
    if rating.catalogue_verdict == "calibration":
        yield "The catalogue's value is not tested here, because the cooling was derived from it."
    elif rating.catalogue_power_kW and rating.catalogue_verdict:
        reached = f"the oil reaches {quantity(rating.oil_at_catalogue_power_degC, 'degC')}"
        if rating.limited_by == "housing":
            reached += (
                f" and the housing {quantity(rating.housing_at_catalogue_power_degC, 'degC')}"
            )
        yield (
            f"{_VERDICTS[rating.catalogue_verdict]}: the simulation allows "
            f"{percent(rating.thermal_power_kW / rating.catalogue_power_kW)} of it. At the "
            f"catalogue's power, {reached}."
        )
    if longest := rating.catalogue_overheats_beyond_min:
        length = duration(60 * longest)
        yield f"At this duty, that power overheats the unit in cycles longer than {length}."
    if rating.overload_power_kW:
        load = quantity(rating.overload_power_kW, "kW")
        if rating.continuous_power_kW:
            share = percent(rating.overload_power_kW / rating.continuous_power_kW)
            load += f" ({share} of the continuous thermal power)"
        if rating.time_to_limit_min is None:
            yield f"From cold at {load}, it never reaches the limit."
        else:
            time = duration(60 * rating.time_to_limit_min)
            yield f"From cold at {load}, it reaches the limit in {time}."

"""The validation study's summary, in words and small tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from twin.report.wording import MISSING, number
from twin.studies.validation.specimen import makers
from twin.studies.validation.study import Validation
from twin.units import HOUR

TITLE = "The makers' thermal tables, compared with the simulation"
INTRODUCTION = "This study compares a simulation with printed tables. It includes no measurements."

Figures = Mapping[str, Any]


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    detail: bool = False  # too long for the terminal


def sections(study: Validation) -> list[Section]:
    """The sections for which the studied units have figures."""
    summary = study.to_dict()
    parts = (
        (study.calibration, _calibration),
        (study.consistency, _consistency),
        (study.verification, _verification),
        (study.prediction, _prediction),
        (study.exemption, _exemption),
        (study.area_estimate, _area),
        *((study.tables.get(f"{m.rule}_ptc", []), _estimates) for m in makers().values()),
        (study.prediction, _cells),
    )
    return [section(summary, rows[0].get("maker", "")) for rows, section in parts if rows]


def _spread(figures: Figures | None, form: str = "") -> str:
    """The median, with the lowest and the highest value in brackets."""
    if figures is None:
        return MISSING
    least, median, most = (format(x, form) if form else number(x) for x in figures.values())
    return median if least == most else f"{median} ({least} to {most})"


def _calibration(summary: Figures, maker: str) -> Section:
    found = summary["calibration"]
    text = (
        f"The cooling of each of {found['units']} units is set from one printed thermal rating. "
        f"The twin meets these ratings within {100 * found['worst_error']:.1f} %. This proves "
        "nothing, because they are its input."
    )
    if found["borrowed"]:
        text += f" The rating of a similar unit is used for {' and '.join(found['borrowed'])}."
    return Section("1. Calibration", text)


def _consistency(summary: Figures, maker: str) -> Section:
    return Section(
        f"1a. Consistency of {maker}'s other thermal ratings",
        "The efficiencies were calculated from the same table, so this is not a prediction. The "
        "target is 3 % at 1400 rpm. The table implies the same cooling at every speed, but the "
        "twin assumes less cooling at lower speeds.",
        ("speed [rpm]", "cells", "simulated / printed", "beyond 3 %", "target"),
        [
            (
                each["speed_rpm"],
                each["cells"],
                _spread(each["power_ratio"], ".3f"),
                each["outside_3_percent"],
                {True: "met", False: "MISSED", None: "none"}[each["met"]],
            )
            for each in summary["consistency"]
        ],
    )


def _verification(summary: Figures, maker: str) -> Section:
    return Section(
        "2. Verification",
        "These checks use the catalogues' simplifications: constant efficiency and linear cooling.",
        ("check", "worst error", "target"),
        [
            (
                each["check"],
                f"{100 * each['worst_error']:.2f} %",
                f"{100 * each['target']:g} %, {'met' if each['met'] else 'MISSED'}",
            )
            for each in summary["verification"]
        ],
    )


_VERDICT_HEADINGS = ("safe", "undecided", "unsafe", "simulated / catalogue", "oil [°C]")


def _verdicts(each: Figures) -> tuple[object, ...]:
    spreads = _spread(each["power_ratio"], ".2f"), _spread(each["oil_degC"], ".0f")
    return each["safe"], each["undecided"], each["unsafe"], *spreads


def _prediction(summary: Figures, maker: str) -> Section:
    return Section(
        "3. Prediction",
        "The full model runs a 60 min cycle with an oil limit of 90 °C. No factor is an input. A "
        "cell is safe or unsafe only if the whole band of the assumed parameters agrees. Figures "
        "are the median (lowest to highest) with the nominal parameters. The oil temperature is "
        "at the catalogue's power. The last column counts the safe intermittent cells that would "
        "overheat if all cooling above the area-based estimate were a draught that stops at rest.",
        ("table", *_VERDICT_HEADINGS, "unsafe without draught"),
        [
            (
                each["table"],
                *_verdicts(each),
                f"{each['overheat_without_draught']} of {each['safe_tried_without_draught']}"
                if each["safe_tried_without_draught"]
                else MISSING,
            )
            for each in summary["prediction"]
        ],
    )


def _exemption(summary: Figures, maker: str) -> Section:
    found, hours = summary["exemption"], makers()[maker].exempt_run / HOUR
    return Section(
        f"3a. {maker}'s exemption for short runs",
        f"{maker} sets no thermal limit on a run of up to {hours:g} h from cold. "
        f"Such a run permits {_spread(found['multiple_from_cold'], '.2f')} times the thermal "
        f"rating. At twice the rating, the oil reaches its limit after "
        f"{_spread(found['limit_at_twice_Pto_min'], '.0f')} min, and "
        f"{found['unsafe_at_twice_Pto']} of {found['units']} sizes overheat over their whole band.",
    )


def _area(summary: Figures, maker: str) -> Section:
    return Section(
        "4. The area-based estimate",
        "Units with no thermal rating depend on this estimate. Here it is tested on the units that "
        "have a rating, although their areas are assumed. Conductances are from oil to air.",
        (
            "maker",
            "units",
            "rating implies [W/m²K]",
            "estimate [W/m²K]",
            "implied / estimated cooling",
            "estimated / printed power",
        ),
        [
            (
                each["maker"],
                each["units"],
                _spread(each["implied_W_per_m2K"], ".0f"),
                _spread(each["estimated_W_per_m2K"], ".0f"),
                _spread(each["cooling_ratio"], ".2f"),
                _spread(each["estimated_power_ratio"], ".2f"),
            )
            for each in summary["area_estimate"]
        ],
    )


def _estimates(summary: Figures, maker: str) -> Section:
    rule = makers()[maker].rule
    return Section(
        f"5. Estimates of {maker}'s missing curves",
        f"{rule}_thermal_power.csv and {rule}_ptc.csv hold estimates for "
        f"{summary['estimated_units']} units, for a 90 °C surface. They depend on the area-based "
        "estimate, and are not the maker's figures.",
    )


def _cells(summary: Figures, maker: str) -> Section:
    return Section(
        "The prediction, cell by cell",
        "Counts are of units. Where a factor divides the rated power, counts are of ratios, and "
        "the factor is shown as its inverse. prediction.csv lists every cell with its bands.",
        (
            *("table", "duty [%]", "ambient [°C]", "printed", "simulated"),
            *(*_VERDICT_HEADINGS, "overheats beyond [min]"),
        ),
        [
            (
                each["table"],
                f"{each['duty_percent']:.0f}",
                f"{each['ambient_degC']:g}",
                f"{each['factor']:.2f}",
                f"{each['simulated_factor']['median']:.2f}",
                *_verdicts(each),
                _spread(each["longest_cycle_min"], ".0f"),
            )
            for each in summary["cells"]
        ],
        detail=True,
    )

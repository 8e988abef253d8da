"""Calibration: the one rating that each unit's cooling was set from. Meeting it proves nothing."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from twin.studies.validation.specimen import KW, Row, Specimen
from twin.units import from_si

CONSISTENT_WITHIN = 0.03  # at the speed below
CONSISTENT_AT_RPM = 1400


def calibration_row(specimen: Specimen) -> Row:
    rating, heating = specimen.rating, specimen.heating
    return {
        **specimen.label,
        "speed_rpm": from_si(rating.input_speed, "rpm"),
        "ambient_degC": rating.ambient,
        "catalogue_kW": rating.input_power / KW,
        "simulated_kW": heating.thermal_power() / KW,
        "borrowed": rating.origin == "assumed",
        "time_constant_min": heating.time_constants[0] / 60,
    }


def consistency_rows(specimen: Specimen, ratings: Iterable[Mapping[str, Any]]) -> Iterator[Row]:
    """The unit's other ratings. Its efficiencies come from them, so this is not a prediction."""
    for printed in ratings:
        speed = printed["input_speed"]
        simulated = specimen.subject.heating(speed, specimen.rating.ambient).thermal_power()
        yield {
            **specimen.label,
            "speed_rpm": round(from_si(speed, "rpm")),
            "efficiency_basis": printed["efficiency_basis"],
            "catalogue_kW": printed["thermal_power"] / KW,
            "power_ratio": simulated / printed["thermal_power"],
        }

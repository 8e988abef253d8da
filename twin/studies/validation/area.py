"""Tests the area-based estimate of cooling on the units that have a printed thermal rating."""

from dataclasses import replace

from twin.physics.thermal import ThermalNetwork
from twin.scenario.gearbox import housing
from twin.studies.validation.specimen import Row, Specimen


def area_row(specimen: Specimen) -> Row | None:
    """None if the unit has no known area, or if its rating is borrowed from another unit."""
    rating, heating = specimen.rating, specimen.heating
    area = specimen.subject.gearbox.sources.known("surface_area")
    if area is None or rating.origin == "assumed":
        return None
    estimate = _of_area(specimen, area)
    rise = rating.temperature.value - rating.ambient
    heat = rating.input_power - heating.output_power(rating.input_power)
    cooling = heating.network.surfaces[0].convection / estimate.surfaces[0].convection
    return {
        **specimen.label,
        "area_m2": area,
        "implied_W_per_m2K": heat / rise / area,
        "estimated_W_per_m2K": heat / rise / area / cooling,
        "cooling_ratio": cooling,
        "estimated_power_ratio": replace(heating, network=estimate).thermal_power()
        / rating.input_power,
    }


def with_draught_stopped(specimen: Specimen) -> ThermalNetwork | None:
    """Assumes that all cooling above the area-based estimate is a draught that stops at rest."""
    area = specimen.subject.gearbox.sources.known("surface_area")
    if area is None:
        return None
    rating, rated = specimen.rating, specimen.heating
    (blown,), (still,) = rated.network.surfaces, _of_area(specimen, area).surfaces
    if still.convection >= blown.convection:
        return rated.network
    hot = (rated.peak(rating.input_power).housing, rating.ambient, 1.0)
    convection = still.convection + blown.conductance(*hot) - still.conductance(*hot)
    rest_share = still.rest_share * still.convection / convection
    surface = replace(still, convection=convection, rest_share=rest_share)
    return replace(rated.network, surfaces=(surface,))


def _of_area(specimen: Specimen, area: float) -> ThermalNetwork:
    (rated,) = specimen.heating.network.surfaces
    network = housing.Cooling(rated.rest_share, rated.reference_speed).of_area(area)
    return housing.with_drag(network, specimen.heating.drag)

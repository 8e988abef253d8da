"""Mass, oil fill and housing area, which STM does not print.

They are estimated from the size alone, so Pto is an independent test of the area.
"""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.spec import Figure

_INCH = 0.0254
# Divided by the cube of the centre distance: the mean of the three Sabinov UCG sizes.
_WORM_MASS = 26_000.0
_WORM_OIL = 1.85
# Factors for a helical first stage.
_FIRST_STAGE_BULK = 1.25
_FIRST_STAGE_AREA = 1.2
# A bevel unit is modelled as a cube. Its size number is assumed to be the shaft diameter in mm.
_CUBE_SIDE = 4.5e-3
_CUBE_DENSITY = 7000.0  # kg/m³ of the cube, counting the shafts and bearing necks outside it
_CUBE_OIL_SHARE = 0.15
_NECK_AREA = 1.3


def size_estimates(entry: Entry) -> dict[str, Figure]:
    kind = entry.lookup("kind")
    if kind == "bevel":
        side = _CUBE_SIDE * entry.lookup("bevel_size")
        mass, oil = _CUBE_DENSITY * side**3, _CUBE_OIL_SHARE * side**3
        area = _NECK_AREA * 6 * side**2
        bulk_source = area_source = f"not printed; a cube of {side * 1000:.0f} mm, from the size"
    else:
        distance = entry.lookup("centre_distance")
        mass, oil = _WORM_MASS * distance**3, _WORM_OIL * distance**3
        area = 43.2 * math.pow(distance / _INCH, 1.7) * _INCH**2
        bulk_source = "not printed; scaled from other worm units by centre distance"
        area_source = "not printed; AGMA's minimum housing area for the centre distance"
    if kind == "helical-worm":
        mass, oil = mass * _FIRST_STAGE_BULK, oil * _FIRST_STAGE_BULK
        area *= _FIRST_STAGE_AREA
        bulk_source += ", plus a first stage"
        area_source += ", plus a first stage"
    return {
        "mass": Figure(mass, "assumed", bulk_source, 0.6 * mass, 2 * mass),
        "oil_volume": Figure(oil, "assumed", bulk_source, 0.5 * oil, 1.5 * oil),
        "surface_area": Figure(area, "assumed", area_source, 0.8 * area, 1.5 * area),
    }

"""The radial and axial forces that UNIMEC allows on a phase shifter's shafts."""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.factors import interpolate
from twin.catalogue.rules import Service, ShaftLimits, ShaftLoad
from twin.catalogue.sheets import rows_where
from twin.catalogue.spec import UnitSpec
from twin.units import RPM

# Both ends of a DF are carrier shafts. The other models are driven through their bevel stage.
_INPUT_SHAFTS = {"F": "fast", "DF": "slow"}


def shaft_limits(entry: Entry, spec: UnitSpec, service: Service, load: ShaftLoad) -> ShaftLimits:
    """UNIMEC lists the limits of every shaft by the input speed."""
    if load.shaft == "output":
        shaft, shaft_speed = "slow", service.output_speed
    else:
        shaft = _INPUT_SHAFTS.get(entry.lookup("model"), "transmission")
        shaft_speed = service.input_speed
    size = entry.lookup("size")
    rows = rows_where(entry.folder, "shaft_loads", size=size, shaft=shaft)
    rows.sort(key=lambda row: row["input_speed"])
    speed, slowest = abs(service.input_speed), rows[0]["input_speed"]

    # Bearing capacity follows a power law of speed. Linear interpolation could allow twice as much.
    speeds = [math.log(row["input_speed"]) for row in rows]
    at = math.log(max(speed, slowest))
    radial, axial = (
        interpolate(at, speeds, [math.log(row[force]) for row in rows])
        for force in ("radial", "axial")
    )
    divisor = entry.settings["shaft_load_divisor"][service.load_class]

    source = f"{entry.maker} size {size:g}, {shaft} shaft, at {speed / RPM:.4g} rpm input"
    if divisor != 1:
        source += f", divided by {divisor:g} for a {service.load_class} load"
    if radial.beyond or speed < slowest:
        source += "; read beyond the table"
    if entry.lookup("build") == "reinforced":
        source += "; assumed equal to the standard unit's"
    if load.distance is not None:
        source += "; no allowance for distance is printed"
    # Below the table the limits stop rising, so the bearing life is that of the first row.
    rated_speed = abs(shaft_speed) * max(1.0, slowest / speed) if speed else 0.0
    return ShaftLimits(
        radial=math.exp(radial.value) / divisor,
        axial=math.exp(axial.value) / divisor,
        source=source,
        rated_revolutions=rated_speed * entry.lookup("rated_life") / math.tau or None,
    )

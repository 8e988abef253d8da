"""The continuous torque Mc, as a curve over n2·h."""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.factors import Reading, interpolate
from twin.units import HOUR, RPM

RPM_HOUR = RPM * HOUR


def points(entry: Entry) -> list[tuple[float, float]]:
    """The printed pairs of n2·h and Mc, by rising n2·h."""
    return sorted((row["speed_hours"], row["rated_torque"]) for row in entry.rows)


def printed_torque(entry: Entry, speed_hours: float) -> Reading:
    """Mc, interpolated on logarithmic axes. Outside the points, the value at the nearer end."""
    lives, torques = zip(*points(entry), strict=True)
    at = math.log(max(speed_hours, lives[0] / 2))  # n2·h is 0 if the drive never turns
    reading = interpolate(at, list(map(math.log, lives)), list(map(math.log, torques)))
    return Reading(math.exp(reading.value), reading.beyond)


def reference_torque(entry: Entry) -> float:
    """The Mc that fh and Mmax refer to."""
    return printed_torque(entry, entry.settings["fh"]["reference_rpm_h"] * RPM_HOUR).value


def extrapolated_torque(entry: Entry, speed_hours: float) -> float:
    """Mc, extrapolated beyond the last point with the assumed exponent."""
    overrun = max(speed_hours / points(entry)[-1][0], 1.0)
    fall = math.pow(overrun, 1 / entry.assumed["life_exponent"])
    return printed_torque(entry, speed_hours).value / fall

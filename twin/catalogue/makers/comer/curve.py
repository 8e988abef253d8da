"""The continuous torque Mc, as a curve over n2·h."""

import math

from twin.catalogue.entry import Entry
from twin.catalogue.factors import Reading, interpolate_log
from twin.units import HOUR, RPM

RPM_HOUR = RPM * HOUR


def points(entry: Entry) -> list[tuple[float, float]]:
    """The printed pairs of n2·h and Mc, by rising n2·h."""
    return sorted((row["speed_hours"], row["rated_torque"]) for row in entry.rows)


def printed_torque(entry: Entry, speed_hours: float) -> Reading:
    """Mc, interpolated on logarithmic axes. Outside the points, the value at the nearer end."""
    return interpolate_log(speed_hours, *zip(*points(entry), strict=True))


def reference_torque(entry: Entry) -> float:
    """The Mc that fh and Mmax refer to."""
    return printed_torque(entry, entry.settings["fh"]["reference_rpm_h"] * RPM_HOUR).value


def extrapolated_torque(entry: Entry, speed_hours: float) -> float:
    """Mc, extrapolated beyond the last point with the assumed exponent."""
    overrun = max(speed_hours / points(entry)[-1][0], 1.0)
    fall = math.pow(overrun, 1 / entry.assumed["life_exponent"])
    return printed_torque(entry, speed_hours).value / fall

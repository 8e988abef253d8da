"""How often a motor may be started before its winding reaches its limit."""

import math

import numpy as np

from twin.assessment.motor_cycle import MotorCycle, Period
from twin.physics.elementwise import Array
from twin.physics.thermal import ThermalNetwork
from twin.units import DAY


def permissible_start_rate(
    cycle: MotorCycle, running_share: float, heat: ThermalNetwork, ambient: float, limit: float
) -> float:
    """1/s, with the runs and the rests shortened alike; 0 if not even one start a day will do.

    It is at most the rate at which the starts fill the runs, or the stops the rests.
    """
    from scipy.optimize import brentq

    start, stop = cycle.start, cycle.stop

    def excess(length: float) -> float:
        resting = max((1 - running_share) * length - stop.duration, 0.0)
        running = cycle.running._replace(duration=max(running_share * length - start.duration, 0.0))
        periods = [start, running, stop, Period(resting, 0.0, 0.0, heat.surfaces[0].rest_share)]
        return min(_hottest_winding(periods, heat, ambient) - limit, 1e3)

    length = start.duration / running_share
    if running_share < 1:
        length = max(length, stop.duration / (1 - running_share))
    if excess(length) <= 0:
        return 1 / length
    # Long runs can be too hot as well as frequent starts, so the search comes from the short end.
    while length < DAY:
        if excess(1.5 * length) <= 0:
            return 1 / float(brentq(excess, length, 1.5 * length, rtol=1e-4))
        length *= 1.5
    return 0.0


def _hottest_winding(periods: list[Period], heat: ThermalNetwork, ambient: float) -> float:
    """°C once the periods have been repeated for long; infinite if the heat runs away."""
    from scipy.linalg import expm

    with np.errstate(all="ignore"):
        steps = [expm(_equations(period, heat, ambient) * period.duration) for period in periods]
        whole = np.linalg.multi_dot(steps[::-1])
    if not np.isfinite(whole).all() or np.abs(np.linalg.eigvals(whole[:2, :2])).max() >= 1:
        return math.inf
    state = np.append(np.linalg.solve(np.eye(2) - whole[:2, :2], whole[:2, 2]), 1.0)
    return max(float((state := step @ state)[0]) for step in steps)


def _equations(period: Period, heat: ThermalNetwork, ambient: float) -> Array:
    """The matrix that takes (winding, frame, 1) to its rate of change, which is linear in them."""

    def rates(winding: float, frame: float) -> Array:
        inputs = period.copper, period.other_losses, period.airflow
        warming = heat.rates((winding, frame), inputs, ambient)
        return np.array([*warming, 0.0])

    origin = rates(0.0, 0.0)
    return np.column_stack((rates(1.0, 0.0) - origin, rates(0.0, 1.0) - origin, origin))

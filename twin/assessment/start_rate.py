"""How often a motor may be started before its winding reaches its limit."""

from functools import cache

from scipy.optimize import brentq

from twin.assessment.motor_cycle import MotorCycle, Period
from twin.errors import SolverError
from twin.physics.thermal import ThermalNetwork
from twin.simulation.thermal.periodic import Phase, cycle_peaks
from twin.units import DAY

_GROWTH = 1.5  # of the cycle's length, in each step of the search
_RUNAWAY = 1e3  # K above the limit
_NOISE = 0.1  # K; a smaller rise may be the error of the solver


def permissible_start_rate(
    cycle: MotorCycle, running_share: float, heat: ThermalNetwork, ambient: float, limit: float
) -> float:
    """Starts per second, with runs and rests shortened in proportion; 0 if no rate is permissible.

    It is at most the rate at which the starts fill the runs, or the stops fill the rests.
    """
    start, stop = cycle.start, cycle.stop

    @cache
    def excess(rate: float) -> float:
        running = cycle.running._replace(duration=running_share / rate - start.duration)
        resting = (1 - running_share) / rate - stop.duration
        periods = start, running, stop, Period(resting, 0.0, 0.0, heat.surfaces[0].rest_share)
        phases = [
            Phase(each.duration, (each.copper, each.other_losses, each.airflow))
            for each in periods
            if each.duration > 1e-9
        ]
        try:
            return min(cycle_peaks(heat, phases, ambient)[0] - limit, _RUNAWAY)
        except SolverError:
            return _RUNAWAY

    rate = running_share / start.duration
    if running_share < 1 and stop.duration:
        rate = min(rate, (1 - running_share) / stop.duration)
    if excess(rate) <= 0:
        return rate
    # Frequent starts overheat the winding, but so can long runs. The search begins at the highest
    # rate, and gives up when a lower rate makes the winding hotter again.
    while rate > 1 / DAY and excess(lower := rate / _GROWTH) <= excess(rate) + _NOISE:
        if excess(lower) <= 0:
            return float(brentq(excess, lower, rate, rtol=1e-4))
        rate = lower
    return 0.0

"""Many short passes at once: the averaged heat equations, corrected by passes marched in full."""

from dataclasses import replace

import numpy as np

from twin.simulation.record import Record
from twin.simulation.state import Temperatures
from twin.simulation.stepping.march import March, Marcher
from twin.simulation.stepping.table import Table
from twin.simulation.stepping.way import Ripple

_SHORT_PASS = 0.25  # of the thermal time constant
_FEWEST_AVERAGED = 8  # passes
# K that the change in the correction across a stretch may be worth: oil, housing, winding, frame.
_TOLERANCES = np.array([0.08, 0.08, 0.4, 0.4])


def can_average(marcher: Marcher, table: Table) -> bool:
    longest = min(_SHORT_PASS * marcher.briskest, marcher.train.ambient.longest_stride / 8)
    return marcher.is_short(table) and table.cycle.duration <= longest


def average(marcher: Marcher, table: Table, record: Record, count: int) -> None:
    """Carries `record` on through `count` passes."""
    # The quick thermal mode must have died away before a pass shows its true ripple.
    lead_in = min(int(40 * marcher.stride / table.cycle.duration) + 1, 12) if marcher.slowest else 1
    stretch = count
    for _ in range(min(lead_in, count)):
        latest = marcher.march(table, record.end)
        record.add(latest.record())
        count -= 1
    while count:
        stretch = min(stretch, count - 1)
        if stretch < _FEWEST_AVERAGED:
            latest = marcher.march(table, record.end)
            count -= 1
            stretch += 1
        else:
            before = latest.ripple(table)
            averaged, trial = _leap(marcher, table, record, stretch, before)
            after = trial.ripple(table)
            error = _error(marcher, before, after, stretch * table.cycle.duration)
            if error > 1:
                stretch //= 4
                continue
            leapt = averaged.record((before, after))
            record.add(leapt)
            latest = marcher.march(table, leapt.end)
            count -= stretch + 1
            stretch *= 4 if error < 0.3 else 1
        record.add(latest.record())
        marcher.engine.reached(record.end.time)


def _leap(
    marcher: Marcher, table: Table, record: Record, count: int, ripple: Ripple
) -> tuple[March, March]:
    """The averaged march over `count` passes, and a pass marched in full from where it ends."""
    start = record.end
    mean = Temperatures(*(start.temperatures + ripple.mean).tolist())
    averaged = March(marcher, replace(start, temperatures=mean))
    averaged.averaged(table, count, ripple.bias.tolist())
    landing = Temperatures(*(averaged.end.temperatures - ripple.mean).tolist())
    return averaged, marcher.march(table, replace(averaged.end, temperatures=landing))


def _error(marcher: Marcher, before: Ripple, after: Ripple, duration: float) -> float:
    train, change = marcher.train, after.bias - before.bias
    drift = np.zeros(4)
    for network, nodes in ((train.gearbox_heat, slice(0, 2)), (train.motor_heat, slice(2, 4))):
        if network:
            heat = change[nodes][: len(network.nodes)] @ network.capacities
            memory = min(duration, network.time_constant(train.ambient.mean, 0.0))
            drift[nodes] = abs(heat) / sum(network.capacities) * memory
    reshaped = np.abs(after.highest - before.highest) / 3
    return float((np.maximum(drift, reshaped) / _TOLERANCES).max())

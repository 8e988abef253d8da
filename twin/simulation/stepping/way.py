"""The way that a march took, noted point by point and added up at the end."""

from dataclasses import dataclass, field, replace

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.motor import resistance_ratio
from twin.simulation import history
from twin.simulation.engine import Engine
from twin.simulation.record import DAMAGE_SUMS, Record
from twin.simulation.state import State, Temperatures
from twin.simulation.stepping.response import Response, Weighted
from twin.simulation.tally import MOTION_PEAKS, TEMPERATURE_PEAKS, Peak, Sum


@dataclass(frozen=True)
class Ripple:
    """How the temperatures in a short pass differ from a smooth trend; one value a temperature."""

    mean: Array  # K from the trend through the pass's ends to its mean
    highest: Array  # K from the mean to the top
    lowest: Array
    bias: Array  # K/s that the averaged equations lack


@dataclass
class Way:
    times: list[float]
    points: list[list[float]]  # the four temperatures
    # For each stride between two points: its mean temperatures, and its interval and responses.
    middles: list[list[float]] = field(default_factory=list)
    strides: list[tuple[int, Weighted]] = field(default_factory=list)

    def extend(
        self,
        time: float,
        point: list[float],
        middle: list[float],
        interval: int,
        weighted: Weighted,
    ) -> None:
        self.times.append(time)
        self.points.append(point)
        self.middles.append(middle)
        self.strides.append((interval, weighted))

    def cut(self, points: int) -> None:
        del self.times[points:], self.points[points:]
        del self.middles[points - 1 :], self.strides[points - 1 :]

    def _shares(self) -> tuple[Array, Array, Array]:
        """What share of each table row each stride takes, and those rows' rates and peaks."""
        used: dict[tuple[Response, int], int] = {}
        entries = [
            (stride, used.setdefault((response, interval), len(used)), weight)
            for stride, (interval, weighted) in enumerate(self.strides)
            for response, weight in weighted
        ]
        strides, rows, weights = zip(*entries, strict=True)
        shares = np.zeros((len(self.strides), len(used)))
        shares[strides, rows] = weights
        rates = np.array([response.rates[interval] for response, interval in used])
        return shares, rates, np.array([response.peaks[interval] for response, interval in used])

    def record(self, engine: Engine, end: State, ripples: tuple[Ripple, Ripple] | None) -> Record:
        times, points = np.array(self.times), np.array(self.points)
        highest = lowest = points
        if ripples:
            share = ((times - times[0]) / (times[-1] - times[0]))[:, None]
            first, last = ripples
            highest = points + first.highest + share * (last.highest - first.highest)
            lowest = points + first.lowest + share * (last.lowest - first.lowest)
            points = points - first.mean - share * (last.mean - first.mean)
            end = replace(end, temperatures=Temperatures(*points[-1].tolist()))
        record = engine.record(end)
        if not self.strides:
            return record

        shares, table_rates, table_peaks = self._shares()
        lengths = np.diff(times)
        gains = shares @ table_rates[:, : len(Sum)] * lengths[:, None]
        rows = history.rows(times[1:], points[1:, :3], np.cumsum(gains[:, DAMAGE_SUMS], axis=0))
        rows[:, history.MAXIMA], rows[:, history.Column.OIL_MIN] = highest[1:, :3], lowest[1:, 0]
        record.log(rows)

        # Two sums depend on the temperatures themselves, which the tables do not know.
        sums, running = lengths @ shares @ table_rates, gains[:, Sum.RUNNING_TIME]
        copper = gains[:, Sum.WINDING_LOSS] @ [resistance_ratio(x[2]) for x in self.middles]
        sums[Sum.GROSS_ENERGY] += copper + sums[Sum.FRAME_LOSS] - sums[Sum.MOTOR_LOSS]
        sums[Sum.MOTOR_LOSS] = copper + sums[Sum.FRAME_LOSS]
        if ageing := engine.tally.oil_ageing:
            sums[Sum.OIL_USED] = running @ ageing.rate(np.array([x[0] for x in self.middles]))
        record.sums += sums

        levels = highest.T.copy()
        levels[Peak.COLD] = np.where(np.append(running, running[-1]) > 1e-9, -lowest[:, 0], -np.inf)
        record.observe(times, levels, engine.limits, TEMPERATURE_PEAKS)
        record.observe(times[:-1], (shares @ table_peaks).T, engine.limits, MOTION_PEAKS)
        return record

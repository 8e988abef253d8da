"""A resolved history: the signals at each sample, and the time that each sample stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from twin.physics.elementwise import Array, Value
from twin.physics.spring import TORQUE_SIGNALS


@dataclass(frozen=True)
class Trace:
    rows: Mapping[str, int]  # of each signal in `samples`
    samples: Array  # a row for each signal, a column for each sample
    weights: Array  # s; the weighted sum of a signal is its integral over time

    def __getitem__(self, signal: str) -> Array:
        """A signal that no component recorded is zero."""
        row = self.rows.get(signal)
        return np.zeros(len(self.weights)) if row is None else self.samples[row]

    def __len__(self) -> int:
        return len(self.weights)

    @classmethod
    def of(cls, signals: Mapping[str, Value], weights: Array) -> "Trace":
        samples = np.empty((len(signals), len(weights)))
        for row, values in enumerate(signals.values()):
            samples[row] = values
        return cls({name: row for row, name in enumerate(signals)}, samples, weights)

    @classmethod
    def join(cls, traces: Sequence["Trace"]) -> "Trace":
        if len(traces) == 1:
            return traces[0]
        names = dict.fromkeys(name for trace in traces for name in trace.rows)
        rows = {name: row for row, name in enumerate(names)}
        weights = np.concatenate([trace.weights for trace in traces])
        samples, first = np.zeros((len(rows), len(weights))), 0
        for trace in traces:
            samples[[rows[name] for name in trace.rows], first : first + len(trace)] = trace.samples
            first += len(trace)
        return cls(rows, samples, weights)

    def weights_between(self, start: float, end: float) -> Array:
        ends = self["time"][0] + np.cumsum(self.weights)
        overlap = np.minimum(ends, end) - np.maximum(ends - self.weights, start)
        return np.asarray(np.maximum(overlap, 0.0))

    def between(self, start: float, end: float) -> "Trace":
        inside = (self["time"] >= start) & (self["time"] <= end)
        return self.only(inside, self.weights[inside])

    def only(self, which: NDArray[np.bool_ | np.intp], weights: Array) -> "Trace":
        return Trace(self.rows, self.samples[:, which], weights)

    @property
    def spring_torques(self) -> list[Array]:
        return [self[name] for name in self.rows if name.startswith(TORQUE_SIGNALS)]

    def thinned(self, most: int) -> "Trace":
        """At most about `most` samples, keeping the extremes of torque and speed in each group."""
        if len(self) <= most:
            return self
        watched = [*self.spring_torques, self["motor_speed"]]
        size = -(-(1 + 2 * len(watched)) * len(self) // most)
        firsts = np.arange(0, len(self), size)
        kept = [firsts, np.array([len(self) - 1])]
        for signal in watched:
            groups = np.pad(signal, (0, -len(self) % size), mode="edge").reshape(-1, size)
            kept += [firsts + groups.argmax(axis=1), firsts + groups.argmin(axis=1)]
        index = np.unique(np.concatenate(kept))
        return self.only(index, np.add.reduceat(self.weights, index))

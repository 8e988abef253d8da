"""A resolved history: the signals at each sample, and the time that each sample stands for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from twin.physics.elementwise import Array
from twin.simulation.equations import Signals

_COLUMN = {name: index for index, name in enumerate(Signals._fields)}


@dataclass(frozen=True)
class Trace:
    samples: Array  # a row a sample, a column a signal
    weights: Array  # s; the weighted sum of a signal is its integral over time

    def __getitem__(self, signal: str) -> Array:
        return self.samples[:, _COLUMN[signal]]

    def __len__(self) -> int:
        return len(self.weights)

    @classmethod
    def join(cls, traces: Sequence["Trace"]) -> "Trace":
        return cls(
            np.concatenate([trace.samples for trace in traces]),
            np.concatenate([trace.weights for trace in traces]),
        )

    def weights_between(self, start: float, end: float) -> Array:
        ends = self["time"][0] + np.cumsum(self.weights)
        overlap = np.minimum(ends, end) - np.maximum(ends - self.weights, start)
        return np.asarray(np.maximum(overlap, 0.0))

    def between(self, start: float, end: float) -> "Trace":
        inside = (self["time"] >= start) & (self["time"] <= end)
        return Trace(self.samples[inside], self.weights[inside])

    def thinned(self, most: int) -> "Trace":
        """At most about `most` samples, keeping the extremes of torque and speed in each group."""
        if len(self) <= most:
            return self
        size = -(-5 * len(self) // most)
        firsts = np.arange(0, len(self), size)
        kept = [firsts, np.array([len(self) - 1])]
        for signal in ("output_torque", "motor_speed"):
            groups = np.pad(self[signal], (0, -len(self) % size), mode="edge").reshape(-1, size)
            kept += [firsts + groups.argmax(axis=1), firsts + groups.argmin(axis=1)]
        index = np.unique(np.concatenate(kept))
        return Trace(self.samples[index], np.add.reduceat(self.weights, index))

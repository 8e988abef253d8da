"""What resolving a step yields."""

from dataclasses import dataclass

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.step import Step
from twin.simulation.motion.trace import Trace
from twin.simulation.state import State
from twin.trackers.cycles import Cycle


@dataclass(frozen=True)
class Stretch:
    """A resolved step, or a part of a long one."""

    step: Step
    entry: State  # at the start of the step
    start: State
    end: State
    trace: Trace
    starts: int
    stored: float  # J gained as kinetic and elastic energy
    impulse: float  # J of that which an ideal source put in by jumping in speed
    brake_work: float  # J since the step began
    clutch_work: float
    active_torque: float  # Nm with which the load pulls at the end, as gravity does
    last: bool  # the step ends here
    ran_away: bool
    evaluations: int
    skipped: bool = False  # the samples are those of one period, weighted to stand for many
    skipped_cycles: tuple[Cycle, ...] = ()  # the rainflow cycles of those periods

    def running(self, rates: Array) -> Array:
        """The integral of each row of `rates` up to each sample."""
        elapsed, weights = self.trace["time"] - self.start.time, self.trace.weights
        if self.skipped:
            return np.outer(rates @ weights, elapsed / weights.sum())
        # A sample's weight reaches beyond its own time; that part belongs to the next.
        ahead = np.maximum(np.cumsum(weights) - elapsed, 0.0)
        return np.asarray(np.cumsum(rates * weights, axis=1) - rates * ahead)

    def weights_between(self, start: float, end: float) -> Array:
        """The share of each sample's weight that falls between two times."""
        if not self.skipped:
            return self.trace.weights_between(start, end)
        overlap = max(min(end, self.end.time) - max(start, self.start.time), 0.0)
        return self.trace.weights * overlap / (self.end.time - self.start.time)

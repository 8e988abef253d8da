"""The first pass through the steps, kept in detail for plots and for cycle.csv."""

from dataclasses import dataclass, field

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.step import Step
from twin.simulation.motion.stretch import Stretch
from twin.simulation.motion.trace import Trace
from twin.simulation.state import State

MOST_SAMPLES = 100_000
_WORK_PIECE, _MOST_PIECES = 300.0, 300  # s; in one stretch


@dataclass(frozen=True)
class StepTaken:
    step: Step
    entry: State
    end: State


@dataclass
class FirstPass:
    steps: list[StepTaken] = field(default_factory=list)
    damage: Array = field(default_factory=lambda: np.zeros(2))  # to each flank
    has_gaps: bool = False  # where a periodic motion was skipped
    evaluations: int = 0  # of the right-hand side
    # s that the input shaft turns and J that pass through it, piece by piece of the run steps.
    work: list[tuple[float, float]] = field(default_factory=list)
    _traces: list[Trace] = field(default_factory=list)
    _samples: int = 0

    def watch(self, stretch: Stretch) -> None:
        if stretch.step.running:
            self._add_work(stretch)
        if stretch.skipped:
            self.has_gaps = True
            return
        self._traces.append(stretch.trace)
        self._samples += len(stretch.trace)
        self.evaluations += stretch.evaluations
        if self._samples > 2 * MOST_SAMPLES:
            self._samples = len(self.trace)
        if stretch.last:
            self.steps.append(StepTaken(stretch.step, stretch.entry, stretch.end))

    def _add_work(self, stretch: Stretch) -> None:
        trace = stretch.trace
        rates = np.array([trace["motor_speed"] != 0, np.abs(trace["gearbox_power"])])
        pieces = int(min((stretch.end.time - stretch.start.time) / _WORK_PIECE + 1, _MOST_PIECES))
        ends = np.linspace(stretch.start.time, stretch.end.time, pieces + 1)
        sums = (np.diff(np.interp(ends, trace["time"], row)) for row in stretch.running(rates))
        self.work += zip(*(each.tolist() for each in sums), strict=True)

    @property
    def trace(self) -> Trace:
        whole = Trace.join(self._traces)
        self._traces = [whole.thinned(MOST_SAMPLES)]
        return self._traces[0]

    @property
    def end(self) -> State:
        return self.steps[-1].end

"""All that is kept of a stretch of the duty, however it was worked out."""

from dataclasses import dataclass, field

import numpy as np

from twin.physics.elementwise import Array
from twin.simulation import history
from twin.simulation.state import State
from twin.simulation.tally import SUMS, Peak, Sum
from twin.trackers.peaks import first_crossing

DAMAGE_SUMS = slice(Sum.DAMAGE_FORWARD, Sum.DAMAGE_REVERSE + 1)
_MOST_PIECES = 2000


@dataclass
class Record:
    end: State
    horizon: float  # s that the whole duty lasts, which sets how fine the history is kept
    sums: Array = field(default_factory=lambda: np.zeros(SUMS))
    peaks: Array = field(default_factory=lambda: np.full(len(Peak), -np.inf))
    # For each Peak, the time at which it first passed its limit.
    crossings: Array = field(default_factory=lambda: np.full(len(Peak), np.inf))
    oil_used_before: float = 0.0  # of the fill that it began with
    pieces: list[Array] = field(default_factory=list)  # of history; damage counts from the start

    @property
    def halted(self) -> bool:
        return bool(self.peaks[Peak.RAN_AWAY] > 0)

    @property
    def damage(self) -> float:
        """Of the worse flank."""
        return float(self.sums[DAMAGE_SUMS].max())

    def history(self) -> Array:
        if self.pieces:
            self.pieces = [history.thinned(np.concatenate(self.pieces), self.horizon)]
        return self.pieces[0] if self.pieces else np.zeros((0, len(history.Column)))

    def log(self, rows: Array) -> None:
        """Appends history whose damage counts from now. Call it before adding to the sums."""
        rows = rows.copy()
        rows[:, history.DAMAGE] += self.sums[DAMAGE_SUMS]
        self.pieces.append(rows)
        if len(self.pieces) > _MOST_PIECES or len(rows) > _MOST_PIECES:
            self.history()

    def observe(self, times: Array, levels: Array, limits: Array, peaks: slice) -> None:
        """Takes in a row of levels for each of some peaks."""
        highest = levels.max(axis=1)
        np.maximum(self.peaks[peaks], highest, out=self.peaks[peaks])
        crossings = self.crossings[peaks]
        for index in np.flatnonzero((highest > limits[peaks]) & np.isinf(crossings)):
            crossings[index] = first_crossing(times, levels[index], limits[peaks][index])

    def add(self, later: "Record") -> None:
        if later.pieces:
            self.log(np.concatenate(later.pieces))
        self.sums += later.sums
        np.maximum(self.peaks, later.peaks, out=self.peaks)
        np.minimum(self.crossings, later.crossings, out=self.crossings)
        self.end = later.end

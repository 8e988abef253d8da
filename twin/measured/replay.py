"""twin replay: a measured log through the gearbox's loss, heat and damage models."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from twin.assessment.energy import energy_balance
from twin.assessment.result import Detail, Result
from twin.errors import InputError
from twin.measured import notes
from twin.measured.assessment import assess_replay, fill_record, timelines
from twin.measured.model import build_model, log_section
from twin.measured.reading.log import Log
from twin.measured.replayer import Replayer
from twin.measured.state import ServiceState, identity, read_state, write_state
from twin.physics.elementwise import Array
from twin.scenario.loading import Scenario
from twin.simulation.tally import Peak
from twin.units import HOUR

_ABSURD_OIL = 5000.0  # °C


@dataclass(frozen=True)
class Replay(Result):
    """The result of a replay. With a state file, its figures include all the earlier logs."""

    log: dict[str, Any]  # what was read, and its gaps
    hot_stretches: tuple[dict[str, Any], ...]
    state: ServiceState = field(repr=False, compare=False)  # internal; use the state file

    @property
    def history(self) -> dict[str, Array]:
        heat, _ = timelines(self.state)
        rows = np.searchsorted(heat["time"], self.detail.record.history()[:, 0])
        columns = {**super().history, "ambient [degC]": heat["ambient"][rows]}
        if self.state.warmth.highest_measured is not None:
            columns["measured_oil_temperature [degC]"] = heat["measured"][rows]
        return columns

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "log": self.log, "hot_stretches": list(self.hot_stretches)}


def replay(
    scenario: Scenario,
    log: Path | str,
    *,
    state: Path | str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Replay:
    """Replays a log. It continues from the `state` file if that exists, and then writes it."""
    source = Log(log, log_section(scenario))
    model = build_model(scenario, source.columns)
    earlier = None
    if state is not None and Path(state).exists():
        earlier = read_state(state, identity(model.gearbox, model.section.machine))
    replayer = source.fold(lambda rows: Replayer(model, source, earlier).feed(rows), progress)
    if replayer.never_counted and not replayer.new_rows:
        end = notes.show_moment(replayer.state, replayer.state.last_row.time)
        raise InputError(
            f"{log}: it is older than the state, which ends at {end}, and was never counted; "
            "replay the logs in time order into a new state"
        )
    result = build_result(replayer, source)
    if state is not None and replayer.new_rows:
        if model.section.machine:
            replayer.state.gearbox["log.machine"] = model.section.machine
        write_state(Path(state), replayer.state)
    return result


def build_result(replayer: Replayer, log: Log) -> Replay:
    model, (state, record) = replayer.model, replayer.closed()
    if model.gearbox.heat and not replayer.new_rows and not replayer.had_temperatures:
        model = replace(model, gearbox=replace(model.gearbox, heat=None))
    if state.last_row.time <= 0:
        raise InputError(f"{log.path}: a log needs rows at two different times at least")
    if record.peaks[Peak.OIL] > _ABSURD_OIL:
        raise InputError(
            f"{log.path}: it would heat the oil beyond {_ABSURD_OIL:.0f} °C; check its units, and "
            "which shaft each column belongs to"
        )
    fill_record(record, state)
    found, gearbox = assess_replay(model, state, record), model.gearbox
    remarks = (
        *notes.urgent_notes(replayer, state),
        *log.remarks.notes(),
        *notes.column_notes(model),
        *notes.limitations(model, state),
        *found.notes,
        *model.ledger.notes,
    )
    return Replay(
        scenario=model.scenario,
        drive=f"{gearbox.name}; log {log.path.name}",
        checks=tuple(found.checks),
        readings=tuple(found.readings),
        energy=energy_balance(record),
        parameters=tuple(model.ledger.parameters.values()),
        notes=tuple(dict.fromkeys(remarks)),
        exact=False,
        detail=Detail(record, None, gearbox.life, None, gearbox.heat is not None, False),
        log={
            "file": log.path.name,
            "columns": {column.signal: column.name for column in log.columns.values.values()},
            "rows": replayer.new_rows,
            "overlapping_rows": replayer.skipped,
            "interval_s": state.coverage.interval,
            "too_coarse_for_peaks": notes.is_too_coarse(state),
            **_span(state, 0.0, state.last_row.time),
            "gaps": [_span(state, *span) for span in state.coverage.gaps.spans],
        },
        hot_stretches=tuple(
            {**_span(state, hot.start, hot.end), "mean_excess_K": hot.excess / hot.readings}
            for hot in state.warmth.comparison.hot
        ),
        state=state,
    )


def _span(state: ServiceState, start: float, end: float) -> dict[str, Any]:
    return {
        "start": notes.show_moment(state, start),
        "end": notes.show_moment(state, end),
        "start_h": start / HOUR,
        "end_h": end / HOUR,
    }

"""Finds how the assumed parameters and the catalogue's tolerances affect the verdict."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from twin.assessment.simulate import simulate
from twin.scenario.loading import Scenario
from twin.scenario.parameters import Parameter
from twin.studies.cases.case import Case, case_of
from twin.studies.cases.runner import Progress, Request, Runner
from twin.version import __version__

_BOUGHT_PARTS = ("gearbox.", "motor.", "brake.", "coupling.", "shaft_line.", "clutch.")
_NOTICEABLE = 0.02  # share of a check's margin


@dataclass(frozen=True)
class Effect:
    """One parameter at either end of its range, with all others as they were."""

    parameter: Parameter
    low: Case = field(repr=False)
    high: Case = field(repr=False)
    changes_verdict: bool
    reach: float  # the largest share of a check's distance from its limit that the range covers
    check: str | None  # the check with that largest share

    def to_dict(self) -> dict[str, Any]:
        return {
            **asdict(self.parameter),
            "changes_verdict": self.changes_verdict,
            "reach": self.reach,
            "check": self.check,
            "at_low": self.low.to_dict(),
            "at_high": self.high.to_dict(),
        }


@dataclass(frozen=True)
class Sensitivity:
    scenario: Scenario = field(repr=False)
    base: Case = field(repr=False)
    effects: tuple[Effect, ...] = field(repr=False)  # the largest effect first
    # Every parameter at once, at the end that brings `together_check` nearer its limit.
    together: Case | None = field(repr=False)
    together_check: str | None
    without_range: tuple[str, ...]  # assumed parameters that were not varied
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        return self.base.verdict

    @property
    def verdict_holds(self) -> bool:
        """Whether the verdict stayed the same for each parameter that was varied alone."""
        return all(e.low.verdict == e.high.verdict == self.verdict for e in self.effects)

    @property
    def ask_maker(self) -> Effect | None:
        """The parameter of a bought part on which the verdict depends most."""
        asked = (e for e in self.effects if e.parameter.name.startswith(_BOUGHT_PARTS))
        return next((e for e in asked if e.changes_verdict or e.reach >= _NOTICEABLE), None)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "version": __version__,
            "name": self.scenario.name,
            "verdict": self.verdict,
            "verdict_holds": self.verdict_holds,
            "ask_maker": self.ask_maker.parameter.name if self.ask_maker else None,
            "base": self.base.to_dict(),
            "parameters": [effect.to_dict() for effect in self.effects],
            "together": self.together and {"check": self.together_check, **self.together.to_dict()},
            "without_range": list(self.without_range),
            "notes": list(self.notes),
        }


def sensitivity(
    scenario: Scenario,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """Sets each parameter that has a range to both ends of it. The user's values stay fixed."""
    with Runner(jobs, scheduler) as runner:
        result = simulate(scenario)
        base = case_of(result)
        ranged = [parameter for parameter in result.parameters if _ends(parameter)]
        moves = [(each.name, end) for each in ranged for end in _ends(each)]
        requests = [Request(scenario, trials={name: end}) for name, end in moves]
        cases = runner.run(requests, "figures", progress=progress)
        moved = dict(zip(moves, cases, strict=True))
        effects = [
            _effect(p, base, moved.get((p.name, p.low), base), moved.get((p.name, p.high), base))  # type: ignore[arg-type]
            for p in ranged
        ]
        effects.sort(key=lambda effect: (not effect.changes_verdict, -effect.reach))
        check = next((effect.check for effect in effects if effect.check), None)
        trials = _towards_limit(effects, base, check) if check else {}
        together = None
        if len(trials) > 1:
            (together,) = runner.run([Request(scenario, trials=trials)], "figures")
    fixed = (p.name for p in result.parameters if p.origin == "assumed" and not _ends(p))
    return Sensitivity(
        scenario=scenario,
        base=base,
        effects=tuple(effects),
        together=together,
        together_check=check if together else None,
        without_range=tuple(fixed),
        notes=tuple(_notes(base, effects)),
    )


def _ends(parameter: Parameter) -> list[float]:
    """The ends of the parameter's range that differ from its value."""
    value = parameter.value
    if parameter.origin == "user" or not isinstance(value, float):
        return []
    ends = (parameter.low, parameter.high)
    return [end for end in ends if end is not None and not math.isclose(end, value)]


def _approach(base: Case, moved: Case, name: str) -> float:
    """The share of a check's distance from its limit that a change covers; negative if away."""
    before, after = base.utilisation[name], moved.utilisation.get(name)
    if after is None:
        return 0.0
    return (after - before) / math.copysign(max(abs(1 - before), 1e-6), 1 - before)


def _deciding(base: Case) -> list[str]:
    """The checks that decide the verdict: those that fail, or all checks if none fails."""
    checks = base.with_status("fail") or base.checks
    return [check.name for check in checks if check.utilisation is not None]


def _effect(parameter: Parameter, base: Case, low: Case, high: Case) -> Effect:
    approaches = [
        (_approach(base, case, name), name) for case in (low, high) for name in _deciding(base)
    ]
    reach, check = max([(0.0, ""), *(approach for approach in approaches if approach[0] > 1e-6)])
    changes = any(case.verdict not in (base.verdict, "error") for case in (low, high))
    return Effect(parameter, low, high, changes, reach, check or None)


def _towards_limit(effects: Sequence[Effect], base: Case, check: str) -> dict[str, float]:
    trials: dict[str, float] = {}
    for effect in effects:
        case = max(effect.low, effect.high, key=lambda case: _approach(base, case, check))
        if _approach(base, case, check) > 1e-3:
            trials |= case.values
    return trials


def _notes(base: Case, effects: Sequence[Effect]) -> list[str]:
    notes = [
        f"{effect.parameter.name} could not be simulated at its {end} end: {case.error}"
        for effect in effects
        for end, case in (("low", effect.low), ("high", effect.high))
        if case.error
    ]
    if unrated := base.with_status("unrated"):
        titles = ", ".join(check.title.lower() for check in unrated)
        notes.append(f"A range cannot replace a missing limit. Ask for the limits of {titles}.")
    return notes

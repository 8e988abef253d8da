"""What an assessment finds: checks against limits, figures worth reading, and notes."""

import math
from dataclasses import dataclass, field
from typing import Literal

from twin.units import HOUR, from_si

Status = Literal["pass", "fail", "unrated"]

_ROUNDING = 1e-6  # of a limit; a figure this near it has met it


@dataclass(frozen=True)
class Check:
    """`value` and `limit` are in `unit`."""

    name: str
    title: str
    value: float | None
    limit: float | None
    unit: str
    utilisation: float | None
    status: Status
    basis: str  # whose limit, which table
    message: str = ""
    first_crossed_h: float | None = None
    arithmetic: tuple[str, ...] = ()  # of a maker's rule
    counterpart: str = ""  # the simulated check that such a rule stands beside


@dataclass(frozen=True)
class Reading:
    """One entry of the summary; `value` is in `unit`, which the key ends with."""

    key: str
    label: str
    value: float | str | list[float] | None
    unit: str = ""


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, more: "Findings") -> None:
        self.checks += more.checks
        self.readings += more.readings
        self.notes += more.notes

    def read(self, key: str, label: str, value: float | None, unit: str = "") -> None:
        """Adds a reading from an SI value."""
        self.readings.append(Reading(key, label, shown(value, unit), unit))


def shown(value: float | None, unit: str) -> float | None:
    """An SI value in `unit`; None if it is not a finite number."""
    return from_si(float(value), unit) if value is not None and math.isfinite(value) else None


def against_limit(
    name: str,
    title: str,
    value: float | None,
    limit: float | None,
    unit: str,
    basis: str,
    *,
    zero: float = 0.0,
    crossed: float = math.inf,
    message: str = "",
) -> Check:
    """From SI values. The utilisation counts from `zero`, as a temperature's does from ambient."""
    status: Status = "unrated"
    utilisation = None
    if value is not None and limit is not None:
        # A limit at or below its zero, such as an ambient above it, leaves nothing to share out.
        span = limit - zero if limit > zero else max(abs(limit), 1.0)
        utilisation = float(1 + (value - limit) / span)
        status = "fail" if utilisation > 1 + _ROUNDING else "pass"
    when = float(crossed) / HOUR if status == "fail" and math.isfinite(crossed) else None
    return Check(
        name,
        title,
        shown(value, unit),
        shown(limit, unit),
        unit,
        utilisation,
        status,
        basis,
        message,
        when,
    )

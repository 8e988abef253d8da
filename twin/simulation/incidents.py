"""Random events in a plant: arrivals, payloads, jams, emergency stops and trips."""

import math
from collections import deque
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from random import Random

from twin.physics.elementwise import Value, minimum
from twin.simulation.state import Temperatures


@dataclass(frozen=True)
class Incident:
    """Comes at random while the drive runs, and ends the cycle in progress."""

    mean_interval: float  # s of running
    downtime: float  # s
    jam_torque: float = 0.0  # Nm with which the load blocks; 0 for an emergency stop
    reaction: float = 0.0  # s for which the drive goes on pushing


@dataclass(frozen=True)
class Protection:
    """Switches the drive off when it is too hot, and lets it start again once it has cooled."""

    oil_trip: float = math.inf  # °C
    oil_restart: float = math.inf
    winding_trip: float = math.inf
    winding_restart: float = math.inf

    def below_trip(self, now: Mapping[str, Value]) -> Value:
        return minimum(self.oil_trip - now["oil"], self.winding_trip - now["winding"])

    def above_restart(self, now: Temperatures) -> float:
        return max(now["oil"] - self.oil_restart, now["winding"] - self.winding_restart)


@dataclass(frozen=True)
class Plant:
    seed: int = 0
    arrival_rate: float | None = None  # 1/s of shift time; None runs cycle after cycle
    queue: int = 0  # arrivals that can wait; the rest are lost
    payload_low: float = 1.0
    payload_high: float = 1.0
    payload_mode: float | None = None  # of a triangular distribution; None for a uniform one
    jams: Incident | None = None
    emergency_stops: Incident | None = None
    protection: Protection | None = None

    @property
    def incidents(self) -> dict[str, Incident]:
        named = {"jams": self.jams, "stops": self.emergency_stops}
        return {kind: incident for kind, incident in named.items() if incident}

    def draw_payload(self, stream: Random) -> float:
        if self.payload_mode is None:
            return stream.uniform(self.payload_low, self.payload_high)
        return stream.triangular(self.payload_low, self.payload_high, self.payload_mode)


@dataclass
class Logbook:
    completed: int = 0  # cycles
    lost: int = 0  # interrupted or turned away; with no arrivals, as many as fit in the lost time
    jams: int = 0
    emergency_stops: int = 0
    trips: int = 0
    first_trip: float | None = None  # s
    downtime: float = 0.0  # s within shifts


@dataclass
class Chance:
    """What chance has brought so far. A copy continues with the same events."""

    # One stream for each kind of event, so that changing one leaves the others as they were.
    arrivals: Random
    payloads: Random
    jams: Random
    stops: Random
    next_arrival: float = 0.0  # s of shift time
    waiting: deque[float] = field(default_factory=deque)  # the payloads of the arrivals that wait
    due: dict[str, float] = field(default_factory=dict)  # the running time of each next incident
    logbook: Logbook = field(default_factory=Logbook)
    wasted: float = 0.0  # s spent on cycles that were then interrupted

    @classmethod
    def at_start(cls, plant: Plant, running_time: float) -> "Chance":
        arrivals, payloads, jams, stops = (
            Random(f"{plant.seed} {kind}") for kind in ("arrivals", "payloads", "jams", "stops")
        )
        chance = cls(arrivals, payloads, jams, stops)
        for kind, incident in plant.incidents.items():
            chance.draw_next(kind, incident, running_time)
        return chance

    def draw_next(self, kind: str, incident: Incident, running_time: float) -> None:
        self.due[kind] = running_time + getattr(self, kind).expovariate(1 / incident.mean_interval)

    def copy(self) -> "Chance":
        return Chance(**{name: copy(value) for name, value in vars(self).items()})

"""Random events in a plant: arrivals, payloads, jams, emergency stops and trips."""

import math
from dataclasses import dataclass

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

    def below_trip(self, now: Temperatures) -> float:
        return min(self.oil_trip - now["oil"], self.winding_trip - now["winding"])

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


@dataclass
class Logbook:
    completed: int = 0  # cycles
    lost: int = 0  # interrupted or turned away; with no arrivals, as many as fit in the lost time
    jams: int = 0
    emergency_stops: int = 0
    trips: int = 0
    first_trip: float | None = None  # s
    downtime: float = 0.0  # s within shifts

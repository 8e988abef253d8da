"""[plant] and [protection]: random events, and the trips at high temperature."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from twin.errors import InputError
from twin.physics.train import DriveTrain
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Keys, Ledger, assumed
from twin.simulation.incidents import Incident, Plant, Protection
from twin.simulation.programme import Duty

MAX_CYCLES = 20_000_000  # with a plant, the cycles are simulated one by one

Payload = Annotated[float, Quantity("", 0, 100)]
Interval = Annotated[float, Quantity("s", 1, 4e9)]


class PayloadSection(Section):
    low: Payload
    high: Payload
    most_likely: Payload | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        middle = self.low if self.most_likely is None else self.most_likely
        if not self.low <= middle <= self.high:
            raise InputError("low, most_likely and high must be in rising order")
        return self


class EmergencyStopSection(Section):
    every: Interval
    downtime: Interval


class JamSection(EmergencyStopSection):
    torque: fields.RatedTorque
    reaction: fields.Delay | None = None


class PlantSection(Section):
    seed: Annotated[int, Field(ge=0, le=2**63)] = 0
    arrivals: Annotated[float, Quantity("1/h", 1e-3, 1e5)] | None = None
    queue: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    payload: PayloadSection | None = None
    jams: JamSection | None = None
    emergency_stops: EmergencyStopSection | None = None
    min_availability: Annotated[float, Quantity("", 0, 1)] | None = None


class ProtectionSection(Section):
    oil_trip: fields.Temperature | None = None
    oil_restart: fields.Temperature | None = None
    winding_trip: fields.Temperature | None = None
    winding_restart: fields.Temperature | None = None


def build_plant(
    section: PlantSection | None,
    protection: ProtectionSection | None,
    train: DriveTrain,
    duty: Duty,
    ledger: Ledger,
) -> Plant | None:
    if section is None and protection is None:
        return None
    section = section or PlantSection()
    keys = Keys("plant", section, ledger)
    rate = ledger.optional("plant.arrivals", "1/h", section.arrivals)
    if rate and duty.steps[-1].running:
        raise InputError(
            "plant.arrivals: the steps must end with a rest, in which the drive can wait"
        )
    if section.queue is not None and not rate:
        raise InputError("plant.queue needs plant.arrivals, which is missing")
    cycles = duty.shift_time(duty.duration) * (rate or 1 / duty.cycle.duration)
    if cycles > MAX_CYCLES:
        raise InputError(
            f"duty.duration: with [plant] or [protection] the cycles are simulated one by one, and "
            f"{cycles:,.0f} are too many; the limit is {MAX_CYCLES:,}"
        )
    if section.payload or section.jams or section.emergency_stops or rate:
        stated = "seed" in section.model_fields_set
        why = "another seed gives another history"
        ledger.choice("plant.seed", str(section.seed), "user" if stated else "assumed", why)
    queue = keys.get("queue", assumed(10, "none stated")) if rate else 0
    low, high, likely = (
        ledger.optional(f"plant.payload.{key}", "", getattr(section.payload, key, None))
        for key in ("low", "high", "most_likely")
    )
    return Plant(
        seed=section.seed,
        arrival_rate=rate,
        queue=round(queue),
        payload_low=1.0 if low is None else low,
        payload_high=1.0 if high is None else high,
        payload_mode=likely,
        jams=_incident(section.jams, "plant.jams", ledger),
        emergency_stops=_incident(section.emergency_stops, "plant.emergency_stops", ledger),
        protection=_protection(protection, train, ledger) if protection else None,
    )


def _incident(section: EmergencyStopSection | None, key: str, ledger: Ledger) -> Incident | None:
    if section is None:
        return None
    keys = Keys(key, section, ledger)
    every, downtime = keys.get("every", unit="h"), keys.get("downtime", unit="min")
    if not isinstance(section, JamSection):
        return Incident(every, downtime)
    reaction = keys.get("reaction", assumed(2.0, "until an overload relay switches off", 0.5, 10.0))
    return Incident(every, downtime, keys.get("torque"), reaction)


def _protection(section: ProtectionSection, train: DriveTrain, ledger: Ledger) -> Protection:
    if not section.model_fields_set:
        raise InputError("protection: give oil_trip, winding_trip or both")
    keys = Keys("protection", section, ledger)
    settings: dict[str, float] = {}
    for part, network, needs in (
        ("oil", train.gearbox_heat, "a gearbox whose cooling is known"),
        ("winding", train.motor_heat, "an induction motor"),
    ):
        key, trip = f"protection.{part}", keys.optional(f"{part}_trip")
        if trip is None:
            if keys.known(f"{part}_restart") is not None:
                raise InputError(f"{key}_restart needs {key}_trip")
            continue
        if network is None:
            raise InputError(f"{key}_trip needs {needs}")
        restart = keys.get(f"{part}_restart", assumed(trip - 10, "10 K below the trip"))
        if not train.ambient.mean - train.ambient.swing < restart <= trip - 0.5:
            raise InputError(
                f"{key}_restart: {restart:g} °C must lie above the ambient, and 0.5 K below "
                f"{key}_trip"
            )
        settings |= {f"{part}_trip": trip, f"{part}_restart": restart}
    return Protection(**settings)

"""A random duty: SimPy processes for the arrivals and for the machine that serves them."""

import math
import random
from collections import deque
from collections.abc import Generator
from dataclasses import replace
from typing import Any

import simpy

from twin.physics.profile import Profile
from twin.physics.sources import SpeedSource
from twin.physics.step import Step
from twin.simulation.engine import Engine
from twin.simulation.first_pass import FirstPass
from twin.simulation.incidents import Incident, Logbook, Plant, Protection
from twin.simulation.motion.resolver import Permit
from twin.simulation.programme import Duty
from twin.simulation.record import Record
from twin.simulation.state import State, Temperatures
from twin.simulation.stepping.schedule import Schedule
from twin.simulation.stepping.stepper import Stepper
from twin.simulation.stepping.table import NoTable, Table

Process = Generator[simpy.Event, Any, None]

_INSTANT = 1e-6  # s
_NEAR_A_TRIP = 0.05  # K; a cycle from a table that comes this near is resolved instead


class PlantRun:
    """With no `stepper`, every cycle is resolved. A seed gives the same events either way."""

    def __init__(
        self,
        plant: Plant,
        duty: Duty,
        engine: Engine,
        stepper: Stepper | None,
        record: Record,
        first_pass: FirstPass,
    ) -> None:
        self._plant, self._duty, self._engine, self._stepper = plant, duty, engine, stepper
        self._record, self._first_pass = record, first_pass
        self._protection = plant.protection or Protection()
        self._schedule = stepper.schedule(record) if stepper else None
        self._safe_cycles = 0  # that cannot reach a trip, whatever their payloads
        self._rest = duty.idle(0.0)
        self._watching = True
        self._wasted = 0.0  # s spent on cycles that were then interrupted
        self.logbook = Logbook()
        # A stream for each kind of event, so that changing one leaves the others as they were.
        self._arrivals, self._payloads, jams, stops = (
            random.Random(f"{plant.seed} {kind}")
            for kind in ("arrivals", "payloads", "jams", "stops")
        )
        self._incidents = [
            _IncidentClock(incident, chance, record.end.running_time)
            for incident, chance in ((plant.jams, jams), (plant.emergency_stops, stops))
            if incident
        ]
        self._calendar = simpy.Environment()
        self._waiting: deque[float] = deque()  # the payloads of the arrivals that wait
        self._arrival: simpy.Event | None = None  # which the idle machine is waiting for

    def run(self) -> Logbook:
        calendar, duty, logbook = self._calendar, self._duty, self.logbook
        if self._plant.arrival_rate:
            calendar.process(self._arrive(self._plant.arrival_rate))
        calendar.run(calendar.process(self._serve()))
        self._solve()
        if not self._plant.arrival_rate:
            logbook.lost = round((logbook.downtime + self._wasted) / duty.cycle.duration)
        return logbook

    def _payload(self) -> float:
        plant, chance = self._plant, self._payloads
        if plant.payload_mode is None:
            return chance.uniform(plant.payload_low, plant.payload_high)
        return chance.triangular(plant.payload_low, plant.payload_high, plant.payload_mode)

    def _arrive(self, rate: float) -> Process:
        """A Poisson stream in shift time, with the first at time 0."""
        calendar, duty, waiting = self._calendar, self._duty, self._waiting
        shift_time = time = 0.0
        while time < duty.duration:
            yield calendar.timeout(max(time - calendar.now, 0.0))
            payload = self._payload()
            if self._arrival:
                self._arrival.succeed(payload)
                self._arrival = None
            elif len(waiting) < self._plant.queue or not shift_time:
                waiting.append(payload)
            else:
                self.logbook.lost += 1
            shift_time += self._arrivals.expovariate(rate)
            time = duty.calendar_time(shift_time)
        yield calendar.timeout(max(duty.duration - calendar.now, 0.0))
        if self._arrival:
            self._arrival.succeed(None)

    def _serve(self) -> Process:
        calendar, duty = self._calendar, self._duty
        while duty.duration - self._now.time > _INSTANT and not self._record.halted:
            opens, _ = duty.shift_at(self._now.time + _INSTANT)
            if opens > self._now.time + _INSTANT:
                self._wait(min(opens, duty.duration))
            elif not self._plant.arrival_rate:
                self._cycle(self._payload())
            elif self._waiting:
                self._cycle(self._waiting.popleft())
            else:
                self._arrival = calendar.event()
                payload = yield self._arrival
                self._wait(min(calendar.now, duty.duration))
                if payload is not None:
                    self._cycle(payload)
            yield calendar.timeout(max(self._now.time - calendar.now, 0.0))

    @property
    def _now(self) -> Schedule | State:
        return self._schedule or self._record.end

    def _solve(self) -> None:
        if self._schedule:
            self._schedule.solve()

    def _resolve(self, step: Step, permit: Permit | None = None) -> None:
        self._solve()
        duration = min(step.duration, self._duty.duration - self._record.end.time)
        if duration > _INSTANT and not self._record.halted:
            watch = self._first_pass.watch if self._watching else None
            self._engine.resolve(self._record, replace(step, duration=duration), permit, watch)
        self._safe_cycles = 0
        if self._schedule:
            self._schedule.catch_up()

    def _wait(self, until: float) -> None:
        duration, stepper, schedule = until - self._now.time, self._stepper, self._schedule
        if duration <= _INSTANT:
            return
        if stepper and schedule and stepper.stands_still(schedule.motion, duration):
            schedule.wait(self._rest, duration)
        else:
            self._resolve(self._duty.idle(duration))

    def _cycle(self, payload: float) -> None:
        now, cycle = self._now, self._duty.cycle
        closes = min(self._duty.shift_at(now.time + _INSTANT)[1], self._duty.duration)
        undisturbed = now.time + cycle.duration <= closes + _INSTANT
        for clock in self._incidents:
            undisturbed &= clock.due > now.running_time + cycle.running_time
        if undisturbed and not self._watching and self._take_from_table(payload):
            self.logbook.completed += 1
        else:
            self._solve()
            self._resolve_cycle(payload, closes)
        self._watching = False

    def _take_from_table(self, payload: float) -> bool:
        stepper, schedule = self._stepper, self._schedule
        if not (stepper and schedule):
            return False
        entry = stepper.entry_for(schedule, self._duty.cycle, payload)
        if not (entry and entry.table):
            return False
        try:
            if self._safe_cycles > 0 or not self._plant.protection:
                schedule.add(entry)
                self._safe_cycles -= 1
            elif schedule.add_if_permitted(entry, self._below_trip):
                self._safe_cycles = self._cycles_before_a_trip(entry.table)
            else:
                return False
        except NoTable:
            return False
        return True

    def _below_trip(self, temperatures: Temperatures) -> float:
        return self._protection.below_trip(temperatures) - _NEAR_A_TRIP

    def _cycles_before_a_trip(self, table: Table) -> int:
        """At least this many, even with no cooling and the most heat that the table holds."""
        train, now = self._engine.resolver.train, self._record.end.temperatures
        rates = table.stacked[0][:, -1, self._engine.tally.thermal_inputs]
        inputs = dict(zip(train.heat.inputs, rates.max(axis=0), strict=True))
        trips = {"oil": self._protection.oil_trip, "winding": self._protection.winding_trip}
        fewest = 1e6
        for part in train.heat.parts:
            trip = min(trips.get(name, math.inf) for name in part.names)
            hottest = max(
                train.ambient.mean + train.ambient.swing, *map(now.__getitem__, part.names)
            )
            own = [inputs[name] for name in part.inputs]
            for temperature in (hottest, trip) if math.isfinite(trip) else ():
                warming = max(part.rates([temperature] * len(part.names), own, temperature))
                fewest = min(fewest, (trip - hottest) / max(warming * table.cycle.duration, 1e-9))
        return int(0.8 * fewest)

    def _resolve_cycle(self, payload: float, closes: float) -> None:
        began = self._now.time
        for step in self._duty.steps:
            step, now = step.carrying(payload), self._record.end
            duration = min(step.duration, closes - now.time)
            clock = min(self._incidents, key=lambda clock: clock.due, default=None)
            until_incident = clock.due - now.running_time if clock and step.running else math.inf
            permit = self._protection.below_trip if step.running else None
            if not permit or permit(now.temperatures) > 0:
                self._resolve(replace(step, duration=min(duration, until_incident)), permit)
            if permit and self._tripped():
                self._interrupt(began)
                return self._cool_down(payload)
            if clock and until_incident < duration:
                return self._meet_incident(clock, step.after(until_incident), began)
            if duration < step.duration - _INSTANT:
                return None  # cut short by the end of the shift
        self.logbook.completed += 1
        return None

    def _tripped(self) -> bool:
        """Whether the protection has just tripped, which is then logged."""
        now, logbook = self._record.end, self.logbook
        if self._protection.below_trip(now.temperatures) >= _INSTANT:
            return False
        logbook.trips += 1
        if logbook.first_trip is None:
            logbook.first_trip = now.time
        return True

    def _interrupt(self, began: float) -> None:
        self.logbook.lost += 1
        self._wasted += self._duty.shift_time(self._now.time) - self._duty.shift_time(began)

    def _cool_down(self, payload: float) -> None:
        if self._protection.above_restart(self._record.end.temperatures) > 0:
            rest = self._duty.idle(self._duty.duration).carrying(payload)
            self._stop(rest, self._protection.above_restart)

    def _meet_incident(self, clock: "_IncidentClock", step: Step, began: float) -> None:
        incident = clock.incident
        self.logbook.jams += bool(incident.jam_torque)
        self.logbook.emergency_stops += not incident.jam_torque
        pushing = replace(step, duration=incident.reaction, jam_torque=incident.jam_torque)
        self._resolve(pushing, self._protection.below_trip)
        tripped = self._tripped()
        self._interrupt(began)
        clock.wind(self._now.running_time)
        rest = replace(
            self._duty.idle(incident.downtime),
            load_torque=_held(step.load_torque),
            friction_torque=_held(step.friction_torque),
            payload=step.payload,
            jam_torque=incident.jam_torque,
        )
        self._stop(rest)
        if tripped:
            self._cool_down(step.payload)

    def _stop(self, rest: Step, until: Permit | None = None) -> None:
        """The power goes off at once."""
        began = self._duty.shift_time(self._now.time)
        # An ideal speed source with no brake has no way to stop but its ramp.
        train = self._engine.resolver.train
        ramp = rest.ramp if isinstance(train.driver, SpeedSource) and not train.brake else None
        self._resolve(replace(rest, stop="brake", ramp=ramp), until)
        self.logbook.downtime += self._duty.shift_time(self._now.time) - began


def _held(profile: Profile | None) -> Profile | None:
    return profile and Profile.constant(profile.at(0.0))


class _IncidentClock:
    """The running time at which an incident is next due."""

    def __init__(self, incident: Incident, chance: random.Random, running_time: float) -> None:
        self.incident, self._chance = incident, chance
        self.wind(running_time)

    def wind(self, running_time: float) -> None:
        self.due = running_time + self._chance.expovariate(1 / self.incident.mean_interval)

"""A random duty: SimPy processes for the arrivals and for the machine that serves them."""

import math
from collections.abc import Generator, Mapping
from dataclasses import replace
from typing import Any

import simpy

from twin.physics.elementwise import Value
from twin.physics.profile import Profile
from twin.physics.sources import SpeedSource
from twin.physics.step import Step
from twin.simulation.engine import Engine
from twin.simulation.first_pass import FirstPass
from twin.simulation.incidents import Chance, Logbook, Plant, Protection
from twin.simulation.motion.resolver import Permit
from twin.simulation.programme import Duty
from twin.simulation.record import Record
from twin.simulation.state import State
from twin.simulation.stepping.schedule import Schedule, TooHot
from twin.simulation.stepping.stepper import Stepper

Process = Generator[simpy.Event, Any, None]

_INSTANT = 1e-6  # s
_SHORTEST_BATCH, _LONGEST_BATCH = 16, 1024  # cycles
_NEAR_A_TRIP = 0.05  # K; a cycle from a table that comes this near is resolved instead


class PlantRun:
    """With no `stepper`, every cycle is resolved. A seed gives the same events either way.

    The temperatures of cycles from a table are solved later, many at once. The duty therefore
    runs in batches. A batch in which such a cycle comes near a trip is run again from its
    beginning, with that cycle resolved.
    """

    def __init__(
        self,
        plant: Plant,
        duty: Duty,
        engine: Engine,
        stepper: Stepper | None,
        first_pass: FirstPass,
    ) -> None:
        self._plant, self._duty, self._engine, self._stepper = plant, duty, engine, stepper
        self._first_pass, self._watching = first_pass, True
        self._protection = plant.protection or Protection()
        self._rest = duty.idle(0.0)

    def run(self, record: Record) -> Logbook:
        """Continues `record` to the end of the duty."""
        duty, engine, cycles = self._duty, self._engine, 1
        self._chance = Chance.at_start(self._plant, record.end.running_time)
        self._resolve_from = math.inf  # s from which the next cycle is resolved
        while duty.duration - record.end.time > _INSTANT and not record.halted:
            before = self._chance.copy(), engine.residue
            try:
                record.add(self._batch(record.end, cycles))
            except TooHot as hot:
                (self._chance, engine.residue), self._resolve_from = before, hot.time - _INSTANT
            else:
                is_near_a_trip = math.isfinite(self._resolve_from)
                cycles = _SHORTEST_BATCH if is_near_a_trip else min(4 * cycles, _LONGEST_BATCH)
                self._resolve_from = math.inf
        if not self._plant.arrival_rate:
            lost_time = self.logbook.downtime + self._chance.wasted
            self.logbook.lost = round(lost_time / duty.cycle.duration)
        return self.logbook

    @property
    def logbook(self) -> Logbook:
        return self._chance.logbook

    def _batch(self, start: State, cycles: int) -> Record:
        self._record = record = self._engine.record(start)
        permit = self._below_trip if self._plant.protection else None
        self._schedule = self._stepper.schedule(record, permit) if self._stepper else None
        self._calendar = calendar = simpy.Environment(start.time)
        self._arrival: simpy.Event | None = None  # which the idle machine is waiting for
        if self._plant.arrival_rate:
            calendar.process(self._arrive(self._plant.arrival_rate))
        calendar.run(calendar.process(self._serve(cycles)))
        self._solve()
        return record

    def _below_trip(self, temperatures: Mapping[str, Value]) -> Value:
        return self._protection.below_trip(temperatures) - _NEAR_A_TRIP

    def _arrive(self, rate: float) -> Process:
        """A Poisson stream in shift time, with the first at time 0."""
        calendar, duty, chance = self._calendar, self._duty, self._chance
        while (time := duty.calendar_time(chance.next_arrival)) < duty.duration:
            yield calendar.timeout(max(time - calendar.now, 0.0))
            payload = self._plant.draw_payload(chance.payloads)
            if self._arrival:
                self._arrival.succeed(payload)
                self._arrival = None
            elif len(chance.waiting) < self._plant.queue or not chance.next_arrival:
                chance.waiting.append(payload)
            else:
                chance.logbook.lost += 1
            chance.next_arrival += chance.arrivals.expovariate(rate)
        yield calendar.timeout(max(duty.duration - calendar.now, 0.0))
        if self._arrival:
            self._arrival.succeed(None)

    def _serve(self, cycles: int) -> Process:
        calendar, duty, waiting = self._calendar, self._duty, self._chance.waiting
        self._cycles_left = cycles
        while self._cycles_left and duty.duration - self._now.time > _INSTANT:
            opens, _ = duty.shift_at(self._now.time + _INSTANT)
            if opens > self._now.time + _INSTANT:
                self._wait(min(opens, duty.duration))
            elif not self._plant.arrival_rate:
                self._cycle(self._plant.draw_payload(self._chance.payloads))
            elif waiting:
                self._cycle(waiting.popleft())
            else:
                self._arrival = calendar.event()
                payload = yield self._arrival
                self._wait(min(calendar.now, duty.duration))
                if payload is not None:
                    self._cycle(payload)
            yield calendar.timeout(max(self._now.time - calendar.now, 0.0))
            if self._record.halted:
                return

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
        for due in self._chance.due.values():
            undisturbed &= due > now.running_time + cycle.running_time
        is_near_a_trip = now.time >= self._resolve_from
        self._cycles_left = 0 if is_near_a_trip else self._cycles_left - 1
        if undisturbed and not (self._watching or is_near_a_trip) and self._from_table(payload):
            self.logbook.completed += 1
        else:
            self._solve()
            self._resolve_cycle(payload, closes)
        self._watching = False

    def _from_table(self, payload: float) -> bool:
        if not (self._stepper and self._schedule):
            return False
        return self._stepper.add_from_table(self._schedule, self._duty.cycle, payload)

    def _resolve_cycle(self, payload: float, closes: float) -> None:
        began = self._now.time
        for step in self._duty.steps:
            step, now = step.carrying(payload), self._record.end
            duration = min(step.duration, closes - now.time)
            due = self._chance.due
            kind = min(due, key=due.__getitem__, default=None)
            until_incident = due[kind] - now.running_time if kind and step.running else math.inf
            permit = self._protection.below_trip if step.running else None
            if not permit or permit(now.temperatures) > 0:
                self._resolve(replace(step, duration=min(duration, until_incident)), permit)
            if permit and self._tripped():
                self._interrupt(began)
                return self._cool_down(payload)
            if kind and until_incident < duration:
                return self._meet_incident(kind, step.after(until_incident), began)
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
        self._chance.wasted += self._duty.shift_time(self._now.time) - self._duty.shift_time(began)

    def _cool_down(self, payload: float) -> None:
        if self._protection.above_restart(self._record.end.temperatures) > 0:
            rest = self._duty.idle(self._duty.duration).carrying(payload)
            self._stop(rest, self._protection.above_restart)

    def _meet_incident(self, kind: str, step: Step, began: float) -> None:
        incident = self._plant.incidents[kind]
        self.logbook.jams += bool(incident.jam_torque)
        self.logbook.emergency_stops += not incident.jam_torque
        pushing = replace(step, duration=incident.reaction, jam_torque=incident.jam_torque)
        self._resolve(pushing, self._protection.below_trip)
        tripped = self._tripped()
        self._interrupt(began)
        self._chance.draw_next(kind, incident, self._now.running_time)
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
        # An ideal speed source with no brake can only stop along its ramp.
        train = self._engine.resolver.train
        ramp = rest.ramp if isinstance(train.driver, SpeedSource) and not train.brake else None
        self._resolve(replace(rest, stop="brake", ramp=ramp), until)
        self.logbook.downtime += self._duty.shift_time(self._now.time) - began


def _held(profile: Profile | None) -> Profile | None:
    return profile and Profile.constant(profile.at(0.0))

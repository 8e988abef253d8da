"""The time, speed and power of actual turning. A run step may also command a standstill."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from twin.physics.sources import one_way_pieces
from twin.physics.step import Step
from twin.simulation.first_pass import FirstPass
from twin.simulation.programme import Duty
from twin.units import HOUR


class _Piece(NamedTuple):
    length: float  # s
    speed: float | None  # rad/s, the mean commanded speed; None if no speed is commanded
    starts_or_stops: bool = False


def _pieces(step: Step) -> Iterator[_Piece]:
    """The linear pieces of the step's speed or table. Its `ramp` is ignored."""
    if not step.speed:
        yield _Piece(step.duration, None if step.running else 0.0)
        return
    start = 0.0
    for end, _, line in one_way_pieces(step.speed, step.duration):
        slower, faster = sorted((abs(line.at(start)), abs(line.at(end))))
        yield _Piece(end - start, (slower + faster) / 2, slower < 1e-6 * faster)
        start = end


def _turning_time(step: Step) -> float:
    return sum(piece.length for piece in _pieces(step) if piece.speed != 0)


def runs_and_rests(duty: Duty) -> list[tuple[bool, float]]:
    """For each period of one pass: whether the shaft turns, and the period's duration."""
    pieces = (piece for step in duty.steps for piece in _pieces(step))
    return [
        (turning, sum(piece.length for piece in group))
        for turning, group in groupby(pieces, key=lambda piece: piece.speed != 0)
    ]


def starts_in_a_pass(duty: Duty) -> int:
    """How often the shaft must leave a standstill or reverse, as the steps repeat."""
    headings = []
    for step in duty.steps:
        if not step.speed:
            headings.append(step.direction * step.running)
            continue
        for end, heading, line in one_way_pieces(step.speed, step.duration):
            stops = abs(line.at(end)) <= 1e-9 * step.speed.largest
            headings += [heading, 0] if stops else [heading]
    return sum(now not in (0, headings[at - 1]) for at, now in enumerate(headings))


def turning_share(duty: Duty, first_pass: FirstPass) -> float:
    """The share of the run steps' time in which the shaft turns."""
    whole = duty.duration >= duty.cycle.duration and duty.unbroken_time >= duty.cycle.duration
    steps = duty.steps if whole else [taken.step for taken in first_pass.steps]
    running = sum(step.duration for step in steps if step.running)
    return sum(map(_turning_time, steps)) / running if running else 1.0


def working_speed(first_pass: FirstPass) -> float:
    """The mean input speed in rad/s while the shaft turns, without the run-ups."""
    time = angle = 0.0
    for taken in first_pass.steps:
        # A torque source has no set speed, and its final speed may be far above its mean.
        own = 0.0 if taken.step.motor_torque else abs(taken.end.motion.input_speed)
        for length, speed, starts_or_stops in _pieces(taken.step):
            if speed != 0 and not starts_or_stops:
                time, angle = time + length, angle + length * (speed or own)
    return angle / time if time else 0.0


def heaviest_hour(first_pass: FirstPass) -> float:
    """The mean input power in the heaviest hour of turning, divided by that of the pass."""
    times, energies = np.array([(0.0, 0.0), *first_pass.work]).cumsum(axis=0).T
    if times[-1] <= HOUR or energies[-1] <= 0:
        return 1.0
    twice = (
        np.append(times, times[1:] + times[-1]),
        np.append(energies, energies[1:] + energies[-1]),
    )
    starts = np.append(times, (times - HOUR) % times[-1])
    most = (np.interp(starts + HOUR, *twice) - np.interp(starts, *twice)).max()
    return max(float(most / HOUR / (energies[-1] / times[-1])), 1.0)

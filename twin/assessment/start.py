"""The first start: how long it takes, and whether it goes wrong."""

import math
from itertools import dropwhile, pairwise, takewhile

from twin.assessment.findings import Findings
from twin.physics.driver import Driver
from twin.physics.profile import Profile
from twin.physics.supply import MainsSupply, Supply
from twin.scenario.assembly import Assembly
from twin.simulation.first_pass import FirstPass, StepTaken
from twin.simulation.run import Outcome
from twin.simulation.tally import Peak
from twin.trackers.peaks import first_crossing
from twin.units import show

_UP_TO_SPEED = 0.95
_LONGEST_START = 0.9  # share of a step; a longer start on the mains is not complete at its end
_RUNS_BACK = 0.1  # share of the full speed


def assess_start(assembly: Assembly, outcome: Outcome) -> Findings:
    found, first_pass, driver = Findings(), outcome.first_pass, assembly.drive.driver
    steps, time = _first_run(first_pass), start_time(driver, first_pass)
    found.read("start_time_s", "First start, to 95 % of speed", time, "s")
    if not steps or not isinstance(driver, Supply) or outcome.record.halted:
        return found

    if steps[0].end.motion.heading and time is None and outcome.record.peaks[Peak.STALLED] < 0.5:
        found.notes.append(
            "The first run ends before the motor is up to speed, at "
            f"{show(abs(steps[-1].end.motion.input_speed), 'rpm', 3)}, so no start time is given."
        )
    if backwards := _run_back(driver, assembly.job.train.mesh.ratio, first_pass):
        found.notes.append(
            f"At a start the load drags the motor backwards, to {show(backwards, 'rpm', 3)}, "
            "before the motor stops it. A hanging load needs a higher starting torque."
        )
    return found


def start_time(driver: Driver, first_pass: FirstPass) -> float | None:
    steps = _first_run(first_pass)
    if steps and (table := steps[0].step.speed) and len(set(table.values)) > 1:
        return _time_to_first_peak(first_pass, steps[0], table)
    times = (_time_to_speed(driver, first_pass, steps[0], taken) for taken in steps)
    return next((time for time in times if time is not None), None)


def _first_run(first_pass: FirstPass) -> list[StepTaken]:
    """The run steps from the first start until the drive rests or reverses."""
    later = list(dropwhile(lambda taken: not taken.step.running, first_pass.steps))
    heading = later[0].end.motion.heading if later else 0
    return list(takewhile(lambda t: t.step.running and t.end.motion.heading == heading, later))


def _time_to_first_peak(first_pass: FirstPass, taken: StepTaken, table: Profile) -> float | None:
    """Seconds from the last standstill to 95 % of the speed at which a table first stops rising."""
    corners = list(zip(table.times, table.values, strict=True))
    peaks = (now for now, then in pairwise(corners) if now[1] and then[1] / now[1] <= 1)
    when, speed = next(peaks, corners[-1])
    began = max([0.0, *(time for time, value in corners if time <= when and not value)])
    run = first_pass.trace.between(taken.entry.time, taken.end.time)
    reached = first_crossing(run["time"], run["motor_speed"] / (speed or math.inf), _UP_TO_SPEED)
    return max(reached - taken.entry.time - began, 0.0) if math.isfinite(reached) else None


def _time_to_speed(
    driver: Driver, first_pass: FirstPass, first: StepTaken, taken: StepTaken
) -> float | None:
    """Seconds until motor and load reach 95 % of the final speed of `taken`, if it is steady."""
    end, began = taken.end.motion, first.entry.time
    finals = {"motor_speed": end.input_speed, "output_speed": end.output_speed}
    if any(final * end.heading <= 0 for final in finals.values()):
        return None
    run = first_pass.trace.between(began, taken.end.time)
    reached = max(
        first_crossing(run["time"], run[name] / final, _UP_TO_SPEED)
        for name, final in finals.items()
    )
    if isinstance(driver, Supply):
        asked = taken.step.speed.at(taken.step.duration) if taken.step.speed else end.setpoint
        if abs(asked - end.input_speed) > driver.stall_margin(asked):
            return None
        late = reached - began > _LONGEST_START * (taken.end.time - began)
        if late and isinstance(driver, MainsSupply):
            return None
    return reached - began


def _run_back(driver: Driver, ratio: float, first_pass: FirstPass) -> float:
    """The highest backward speed in a start from rest, in rad/s; 0 if it is negligible."""
    fastest = 0.0
    for taken in first_pass.steps:
        one_speed = not taken.step.speed or len(taken.step.speed.values) == 1
        if taken.step.running and one_speed and not taken.entry.motion.input_speed:
            run = first_pass.trace.between(taken.entry.time, taken.end.time)
            # Use the load's speed, because the rotor also rebounds from an impact.
            against = -taken.end.motion.heading * ratio * run["output_speed"]
            fastest = max(fastest, float(against.max(initial=0.0)))
    return fastest if fastest > _RUNS_BACK * driver.speed_scale else 0.0

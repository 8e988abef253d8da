"""Whether the drive can move its load, and hold it at rest."""

import math
from dataclasses import replace

from twin.assessment.findings import Check, Findings, Reading, against_limit, condition, shown
from twin.assessment.start import assess_start
from twin.physics.sources import SpeedSource
from twin.physics.step import Step
from twin.physics.supply import Supply
from twin.scenario.assembly import Assembly
from twin.simulation.run import Job, Outcome
from twin.simulation.tally import Peak, Sum
from twin.units import show, show_duration


def assess_drive(assembly: Assembly, outcome: Outcome, turning: float) -> Findings:
    """`turning` is the share of the run steps' time in which the shaft turns."""
    found, record = Findings(), outcome.record
    found.readings.append(Reading("starts", "Starts", round(record.sums[Sum.STARTS])))
    found.add(assess_start(assembly, outcome))
    speed = record.end.motion.run_speed if record.sums[Sum.RUNNING_TIME] else None
    found.read("output_speed_rpm", "Output speed", speed, "rpm")
    found.read("running_time_h", "Running time", turning * record.sums[Sum.RUNNING_TIME], "h")
    found.checks += filter(
        None, (_stall_check(assembly, outcome), _holding_check(assembly, outcome))
    )
    return found


def _load_torques(job: Job, step: Step) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """A step's active torques and friction torques, with the heaviest payload."""
    active, friction = step.carrying(job.plant.payload_high if job.plant else 1.0).torques(
        job.train.load
    )
    return active.values, friction.values


def _stall_check(assembly: Assembly, outcome: Outcome) -> Check | None:
    train, record, motor = assembly.job.train, outcome.record, assembly.drive.motor
    basis = "the motor must not stall in any run step"
    if record.peaks[Peak.STALLED] < 0.5:
        return condition("stall", "Motor stall", basis) if motor else None

    def resistance(step: Step) -> float:
        active, friction = _load_torques(assembly.job, step)
        return max(step.direction * torque for torque in active) + max(friction)

    step = max((step for step in assembly.job.duty.steps if step.running), key=resistance)
    load = resistance(step)
    needed = load / train.mesh.ratio + train.gears.holding_torque(load, 1)
    words = (
        f"To break away against {show(load, 'Nm')} with a static efficiency of "
        f"{train.mesh.static_efficiency:.2f}, it needs {show(needed, 'Nm', 3)}"
    )
    breaks_away = load <= 0
    if motor and isinstance(train.driver, Supply):
        machine, at_rest = motor.machine, train.driver.torque_at_rest
        words += f"; it gives {show(at_rest, 'Nm', 3)} at rest"
        slips = [slip / 50 for slip in range(1, 51) if slip / 50 >= machine.breakdown_slip]
        dip = min(map(machine.torque, slips), default=math.inf)
        if at_rest > needed > dip and math.isclose(at_rest, machine.torque(1.0)):
            words += f", but only {show(dip, 'Nm', 3)} during the run-up"
        elif at_rest > needed:
            breaks_away = True
    elif step.motor_torque:
        words += f"; it gives {show(step.motor_torque.largest, 'Nm', 3)}"
    message = f"The motor stalls. {words}."
    if breaks_away:
        message = "The motor stalls: it cannot bring the load to its speed, or keep it there."
    return condition("stall", "Motor stall", basis, message, record.crossings[Peak.STALLED])


def holding_need(job: Job) -> float | None:
    """The brake torque in Nm that holds the load; None if no load pulls at rest."""
    train, duty = job.train, job.duty
    rests = [step for step in duty.steps if not step.running]
    rests += [duty.idle(1.0)] if duty.duration > duty.unbroken_time else []
    # A backstop holds only a load that pulls backwards.
    pulls = [
        (-min(active) if train.backstop else max(map(abs, active))) - min(friction)
        for active, friction in (_load_torques(job, step) for step in rests)
    ]
    pull = max(pulls, default=0.0)
    if pull <= 0 or (isinstance(train.driver, SpeedSource) and not train.brake):
        return None
    return max(pull / train.mesh.ratio - train.gears.holding_torque(-pull, 1), 0.0)


def _holding_check(assembly: Assembly, outcome: Outcome) -> Check | None:
    """A load that pulls must be held at rest, and stopped if it is moving when the rest begins."""
    train, record = assembly.job.train, outcome.record
    load_lost = max(record.peaks[Peak.SLIPPING], record.peaks[Peak.RAN_AWAY]) >= 0.5
    need = holding_need(assembly.job)
    if need is None and not load_lost:
        return None

    needed = need or 0.0
    crossed = min(record.crossings[Peak.SLIPPING], record.crossings[Peak.RAN_AWAY])
    title = "Holding at rest"
    if train.brake and train.brake.static_torque:
        basis = assembly.ledger.basis("brake.torque")
        check = against_limit("holding", title, needed, train.brake.static_torque, "Nm", basis)
        words = f"The brake cannot hold the load, which needs {show(needed, 'Nm', 3)}."
        if check.status == "pass":
            words = "The brake cannot hold the load once it moves, when friction is lower."
    else:
        direction = "forward" if train.backstop else "back"
        basis = "there is no brake, so only the gears' static friction holds the load"
        check = Check("holding", title, None, None, "", None, "fail" if needed else "pass", basis)
        words = (
            f"The gearbox cannot hold the load, and it runs {direction}: it needs a brake of "
            f"more than {show(needed, 'Nm', 3)}."
            if needed
            else "The gearbox locks at rest, but cannot stop a moving load: fit a brake."
        )
    if not load_lost and check.status == "pass":
        locks = "Only self-locking holds the load. Vibration can release it, so fit a brake."
        return check if train.brake else replace(check, message=locks)
    if record.halted:
        if record.end.motion.switched_on:
            words = "The motor cannot hold the load."
        words += f" The load runs away, and the run ends after {show_duration(record.end.time)}."
    return replace(
        check,
        status="fail",
        utilisation=check.utilisation if check.status == "fail" else None,
        message=words,
        first_crossed_h=shown(crossed, "h"),
    )

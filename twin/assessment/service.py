"""The simulated duty, restated in the terms that the makers' rules ask for."""

from twin.assessment import turning
from twin.assessment.start import start_time
from twin.catalogue.rules import Service
from twin.catalogue.spec import Installation
from twin.scenario.assembly import Assembly
from twin.simulation.programme import Duty
from twin.simulation.run import Outcome
from twin.simulation.tally import Peak, Sum
from twin.trackers.damage import equivalent_torque
from twin.units import DAY, HOUR


def service_of(assembly: Assembly, outcome: Outcome) -> Service:
    job, record = assembly.job, outcome.record
    train, duty, sums = job.train, job.duty, record.sums
    settings, unit = assembly.scenario.settings.service, assembly.gearbox.unit
    in_shifts = duty.shift_time(record.end.time)
    first_pass, motor = outcome.first_pass, assembly.drive.motor
    running = float(sums[Sum.RUNNING_TIME]) * turning.turning_share(duty, first_pass) or 1e-9
    starts_per_hour = HOUR * float(sums[Sum.STARTS]) / in_shifts
    if round(sums[Sum.STARTS]) <= 1 and all(step.running for step in duty.steps):
        starts_per_hour = HOUR / duty.unbroken_time  # continuous, however short the run
    longest_run, shortest_rest = _longest_run_and_shortest_rest(duty)
    input_speed = max(float(sums[Sum.RUNNING_ANGLE]) / running, turning.working_speed(first_pass))
    heaviest = turning.heaviest_hour(first_pass)
    directions = {
        step.direction if not step.speed else min(step.speed.values) >= 0
        for step in duty.steps
        if step.running
    }
    return Service(
        load_class=settings.load_class or "uniform",
        starts_per_hour=starts_per_hour,
        running_hours_per_day=min(duty.shift, DAY) / HOUR * running / in_shifts,
        running_time=running,
        duty_fraction=min(running / in_shifts, 1.0),
        longest_run=longest_run,
        shortest_rest=shortest_rest,
        ambient=train.ambient.mean + train.ambient.swing,
        input_speed=input_speed,
        output_speed=input_speed / train.mesh.ratio,
        # A flywheel or a slip clutch keeps part of the load's torque from the gearbox.
        running_torque=float(min(record.peaks[Peak.LOAD_TORQUE], record.peaks[Peak.TORQUE])),
        equivalent_torque=equivalent_torque(sums[Sum.MOMENT_6], sums[Sum.REVOLUTIONS]) or 0.0,
        peak_torque=float(record.peaks[Peak.TORQUE]),
        input_power=heaviest * float(sums[Sum.RUNNING_ENERGY]) / running,
        load_inertia=train.load.inertia + train.line.output_inertia,
        start_time=start_time(assembly.drive.driver, first_pass) or None,
        motor_power=motor.machine.power if motor else None,
        motor_speed=motor.machine.rated_speed if motor else None,
        brake_motor=train.brake is not None,
        reversing=len(directions) > 1,
        cooler=assembly.scenario.settings.cooler is not None,
        prime_mover=settings.prime_mover,
        installation=unit.installation if unit else Installation(),
        factors=settings.factors,
    )


def _longest_run_and_shortest_rest(duty: Duty) -> tuple[float, float]:
    """Both in seconds, as the steps repeat."""
    periods = turning.runs_and_rests(duty)
    if len(periods) == 1:
        off_shift = (DAY - duty.shift) or (7 - duty.days_per_week) * DAY
        # With no shifts, a duty of run steps alone means continuous operation.
        return (duty.unbroken_time if duty.has_shifts else max(duty.duration, DAY)), off_shift
    if periods[0][0] == periods[-1][0]:
        periods = [(periods[0][0], periods[0][1] + periods[-1][1]), *periods[1:-1]]
    longest = max(length for running, length in periods if running)
    return min(longest, duty.unbroken_time), min(
        length for running, length in periods if not running
    )

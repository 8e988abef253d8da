"""Simulated seconds per second on a geared run-up, against gearpy.

A motor with a straight torque-speed line drives a constant load through one gear pair. Each program
must stay within 0.1 % of the final speed, over the whole run, of the exact solution of its own
equation: gearpy reflects inertia by the ratio, and the twin by its square. The motor's inertia is
chosen so that both have the same time constant. gearpy gets the longest time step that meets the
0.1 %. Only the solver is timed, on both sides.

gearpy's fixed step is set by the time constant, so its cost grows with the length of the run,
and the twin's hardly does. There are two targets. One is for a run step like the shipped
conveyor's, which reaches its speed in 0.15 s and lasts 20 s. The other is for the run-up alone.
A run of 2 s is shown between them.
"""

import time

import numpy as np
from gearpy.mechanical_objects import DCMotor, SpurGear
from gearpy.powertrain import Powertrain
from gearpy.solver import Solver
from gearpy.units import AngularPosition, AngularSpeed, InertiaMoment, TimeInterval, Torque
from gearpy.utils import add_fixed_joint, add_gear_mating
from timing import Targets, best_time

import twin
from twin.scenario.assembly import assemble
from twin.simulation.run import run

RATIO, EFFICIENCY = 5, 0.9
STALL_TORQUE, NO_LOAD_SPEED = 20.0, 150.0  # Nm, rad/s
LOAD_TORQUE, LOAD_INERTIA = 30.0, 0.05  # Nm, kg m²
TIME_CONSTANT = 0.05  # s
SLOPE = STALL_TORQUE / NO_LOAD_SPEED
FINAL_SPEED = (STALL_TORQUE - LOAD_TORQUE / (RATIO * EFFICIENCY)) / SLOPE
# The inertia at the output in kg m², which is the same in both programs' equations.
TOTAL_INERTIA = TIME_CONSTANT * SLOPE * RATIO**2 * EFFICIENCY
# For each length of run in seconds, the target for the speed relative to gearpy's.
RUNS = {20.0: 100, 2.0: None, 5 * TIME_CONSTANT: 20}


def error(times: np.ndarray, motor_speeds: np.ndarray) -> float:
    return float(np.abs(motor_speeds / FINAL_SPEED + np.expm1(-times / TIME_CONSTANT)).max())


def with_gearpy(seconds: float) -> tuple[float, float]:
    inertia = (TOTAL_INERTIA - LOAD_INERTIA) / RATIO
    motor = DCMotor(
        name="motor",
        no_load_speed=AngularSpeed(NO_LOAD_SPEED, "rad/s"),
        maximum_torque=Torque(STALL_TORQUE, "Nm"),
        inertia_moment=InertiaMoment(inertia / 2, "kgm^2"),
    )
    pinion = SpurGear("pinion", 20, InertiaMoment(inertia / 2, "kgm^2"))
    wheel = SpurGear("wheel", 20 * RATIO, InertiaMoment(LOAD_INERTIA, "kgm^2"))
    add_fixed_joint(master=motor, slave=pinion)
    add_gear_mating(master=pinion, slave=wheel, efficiency=EFFICIENCY)
    wheel.external_torque = lambda time, angular_position, angular_speed: Torque(LOAD_TORQUE, "Nm")
    wheel.angular_position, wheel.angular_speed = (
        AngularPosition(0, "rad"),
        AngularSpeed(0, "rad/s"),
    )
    powertrain = Powertrain(motor=motor)
    step = TIME_CONSTANT / 185  # Euler's worst error is step / (2e·τ)
    start = time.perf_counter()
    Solver(powertrain=powertrain).run(TimeInterval(step, "sec"), TimeInterval(seconds, "sec"))
    cost = time.perf_counter() - start
    times = np.array([instant.to("sec").value for instant in powertrain.time])
    speeds = np.array([speed.to("rad/s").value for speed in motor.time_variables["angular speed"]])
    return cost, error(times, speeds)


def with_twin(seconds: float) -> tuple[float, float]:
    inertia = (TOTAL_INERTIA - LOAD_INERTIA) / (RATIO**2 * EFFICIENCY)
    scenario = {
        "motor": {"type": "torque", "inertia": f"{inertia} kg m^2"},
        "gearbox": {
            "ratio": RATIO,
            "efficiency": EFFICIENCY,
            "drag_viscous": f"{SLOPE} Nm s/rad",
            # gearpy's gears are rigid; these are stiff, and do not ring.
            "stiffness": "1e7 Nm/rad",
            "damping": "1e4 Nm s/rad",
        },
        "load": {"inertia": f"{LOAD_INERTIA} kg m^2", "torque": f"{LOAD_TORQUE} Nm"},
        "duty": {"steps": [{"run": f"{seconds} s", "motor_torque": f"{STALL_TORQUE} Nm"}]},
    }
    job = assemble(twin.load(scenario)).job
    trace = run(job).first_pass.trace
    return best_time(lambda: run(job), 10), error(trace["time"], trace["motor_speed"])


def main() -> None:
    targets = Targets()
    for seconds, target in RUNS.items():
        theirs, their_error = min(with_gearpy(seconds) for _ in range(3))
        ours, our_error = with_twin(seconds)
        what = f"a run of {seconds:g} s"
        detail = f"{seconds / ours:.0f} against {seconds / theirs:.2f} simulated s a second"
        if target:
            targets.at_least(f"{what}, times gearpy's speed", theirs / ours, target, detail)
        else:
            print(f"       {what}, times gearpy's speed: {theirs / ours:.1f}; {detail}")
        targets.at_most(f"{what}, the twin's error in %", 100 * our_error, 0.1)
        targets.at_most(f"{what}, gearpy's error in %", 100 * their_error, 0.1)
    targets.finish()


if __name__ == "__main__":
    main()

"""The dq model's simulated seconds per second, against motulator's on the same start.

Both run the 1.5 s of Modelica's AIMC_DOL (see compare_modelica_dol.py), and must agree on the
speed. The twin's time is that of a whole `twin.simulate`, with its elastic shaft, temperatures and
assessment. motulator runs its own `Simulation` at its usual sampling period of 250 µs, with a rigid
shaft, no PWM, and a controller that only outputs the mains voltage.

Most of the difference comes from that sampling, which motulator needs to simulate digital controls.
The last two lines show the speed of its equations without sampling, in one call of `solve_ivp`, and
the speed of the twin with a shaft a hundred times as stiff, whose vibration it must resolve. Times
are CPU times.
"""

import cmath
import math
import timeit
from collections.abc import Callable
from time import process_time

import compare_modelica_dol as case
import numpy as np
from motulator.common.utils import complex2abc
from motulator.drive import model
from motulator.drive.utils import InductionMachinePars
from scipy.integrate import solve_ivp
from timing import Targets

import twin

SAMPLING = 250e-6  # s
DC_LINK = 400.0  # V
OMEGA = math.tau * case.FREQUENCY


def mains(time: float) -> complex:
    """The space vector of the mains voltage, as a share of the DC link voltage."""
    peak = math.sqrt(2) * case.PHASE_VOLTAGE * (time >= case.SWITCH_ON)
    return cmath.rect(peak / DC_LINK, OMEGA * time)


class OpenLoop:
    def __call__(self, drive: model.Drive) -> tuple[float, np.ndarray]:
        # motulator delays the output by one period, and then holds it for one period.
        return SAMPLING, 0.5 + complex2abc(mains(drive.t0 + 1.5 * SAMPLING))

    def post_process(self) -> None:
        """This controller has no data to process."""


def motulator_drive() -> model.Drive:
    """Converts the T equivalent circuit to the Γ circuit that motulator takes."""
    stator_reactance = case.MAGNETISING + case.LEAKAGE
    gamma = stator_reactance / case.MAGNETISING
    machine = InductionMachinePars(
        n_p=case.POLE_PAIRS,
        R_s=case.STATOR_RESISTANCE,
        R_r=gamma**2 * case.ROTOR_RESISTANCE,
        L_ell=(gamma + gamma**2) * case.LEAKAGE / OMEGA,
        L_s=stator_reactance / OMEGA,
    )
    mechanics = model.StiffMechanicalSystem(
        J=2 * case.INERTIA, B_L=lambda speed: case.RATED_TORQUE * speed / case.RATED_SPEED**2
    )
    return model.Drive(
        model.VoltageSourceConverter(DC_LINK), model.InductionMachine(machine), mechanics
    )


def run_motulator() -> model.Drive:
    drive = motulator_drive()
    model.Simulation(drive, OpenLoop()).simulate(t_stop=case.END)
    return drive


def run_motulator_unsampled() -> None:
    drive = motulator_drive()

    def rates(time: float, state: np.ndarray) -> list[complex]:
        drive.converter.inp.q_cs = mains(time)
        return drive.rhs(time, state)

    solve_ivp(rates, (case.SWITCH_ON, case.END), drive.get_initial_values(), rtol=1e-5)


def simulation_speed(work: Callable[[], object]) -> float:
    """Simulated seconds per second of CPU time, for the best of three runs."""
    return case.END / min(timeit.repeat(work, timer=process_time, repeat=3, number=1))


def main() -> None:
    scenario, targets = case.scenario(), Targets()
    theirs = run_motulator().mechanics.data
    difference = np.abs(case.load_speed(twin.simulate(scenario), theirs.t) - theirs.w_M).max()
    targets.at_most("speed against motulator, %", 100 * difference / theirs.w_M[-1], 0.5)

    ours = simulation_speed(lambda: twin.simulate(scenario))
    sampled = simulation_speed(run_motulator)
    detail = f"{ours:.3g} against {sampled:.3g} simulated s a second"
    targets.at_least("dq start, times motulator's speed", ours / sampled, 10, detail)
    stiff = scenario.with_values({"gearbox.stiffness": "1e7 Nm/rad"})
    for what, work in (
        ("motulator's equations with no sampling", run_motulator_unsampled),
        ("the twin with a shaft that rings at 1.3 kHz", lambda: twin.simulate(stiff)),
    ):
        print(f"       {what}: {simulation_speed(work):.3g} simulated s a second")
    targets.finish()


if __name__ == "__main__":
    main()

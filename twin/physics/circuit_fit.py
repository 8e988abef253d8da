"""Finds a double-cage circuit that behaves as a nameplate says.

One cage cannot give both a standard motor's small rated slip and its high starting torque.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from twin.physics.circuit import Branch, Circuit, Performance
from twin.physics.motor import InductionMotor

# Where a nameplate contradicts itself, the torques have the largest weight.
_WEIGHTS = np.array(Performance(10.0, 1.0, 1.0, 3.0, 1.0, 1.0))
_PULL_TO_GUESS = 0.005  # a weak pull, for what the nameplate leaves undetermined
_WIDEST_FACTOR = 12.0  # from the first guess


def nameplate_performance(motor: InductionMotor) -> Performance:
    torque, current = motor.rated_torque, motor.rated_current
    return Performance(
        rated_torque=torque,
        rated_current=current,
        power_factor=motor.power_factor,
        starting_torque=torque * motor.starting_torque_ratio,
        starting_current=current * motor.starting_current_ratio,
        breakdown_torque=torque * motor.breakdown_torque_ratio,
    )


@lru_cache(maxsize=64)
def fit_circuit(motor: InductionMotor, voltage: float) -> Circuit:
    """`voltage` is across a phase. The stator's resistance and the iron follow from the losses."""
    from scipy.optimize import least_squares

    copper = motor.copper_share * motor.stator_loss
    stator_resistance = copper / (3 * motor.rated_current**2)
    impedance = voltage / motor.rated_current
    locked = impedance / motor.starting_current_ratio
    running = 0.9 * impedance * motor.rated_slip / motor.power_factor
    magnetising = 1.3 * impedance / math.sqrt(1 - motor.power_factor**2)
    guess = np.array([magnetising, 0.4 * locked, 1.4 * running, locked, running + 0.7 * locked])

    def circuit(logs: NDArray[np.float64]) -> Circuit:
        main, leakage, inner, inner_leakage, outer = (guess * np.exp(logs)).tolist()
        # Only the sum of the stator's and the starting cage's leakage shows at the terminals.
        cages = (Branch(inner, inner_leakage), Branch(outer, leakage))
        stator = Branch(stator_resistance, leakage)
        iron = motor.stator_loss - copper
        return Circuit(stator, main, cages, voltage, motor.synchronous_speed, iron)

    wanted = np.array(nameplate_performance(motor))

    def misses(logs: NDArray[np.float64]) -> NDArray[np.float64]:
        found = np.array(circuit(logs).performance(motor.rated_slip))
        return np.concatenate((_WEIGHTS * np.log(found / wanted), _PULL_TO_GUESS * logs))

    widest = math.log(_WIDEST_FACTOR)
    return circuit(least_squares(misses, np.zeros(5), bounds=(-widest, widest), ftol=1e-5).x)

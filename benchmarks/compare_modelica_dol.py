"""The dq model against the Modelica Standard Library's direct-on-line start.

    python benchmarks/compare_modelica_dol.py AIMC_DOL.csv

The file is the Modelica Association's result for Electrical.Machines.Examples, AIMC_DOL, from the
repository modelica/MAP-LIB_ReferenceResults. The twin is given the example's own circuit and
nothing is fitted. The error is the largest over all rows, as a share of the final speed.
"""

import argparse
import csv
import math
from pathlib import Path

import numpy as np
from timing import Targets

import twin

SWITCH_ON, END = 0.1, 1.5  # s
PHASE_VOLTAGE, FREQUENCY, POLE_PAIRS = 100.0, 50.0, 2
STATOR_RESISTANCE, ROTOR_RESISTANCE = 0.03, 0.04  # Ω
MAGNETISING = 3 * math.sqrt(1 - 0.0667)  # Ω
LEAKAGE = 3 - MAGNETISING  # Ω, each
INERTIA = 0.29  # kg m² of the rotor, and of the load
RATED_TORQUE, RATED_SPEED = 161.4, 1440.45 * math.pi / 30  # of the quadratic load


def scenario() -> twin.Scenario:
    """Modelica's rigid shaft is replaced by 0.4 m of 48 mm steel, whose mode is at 132 Hz."""
    return twin.load(
        {
            "motor": {
                "model": "dq",
                "power": f"{RATED_TORQUE * RATED_SPEED} W",
                "rated_speed": f"{RATED_SPEED} rad/s",
                "voltage": f"{PHASE_VOLTAGE * math.sqrt(3)} V",
                "inertia": f"{INERTIA} kg m^2",
                "circuit": {
                    "stator_resistance": f"{STATOR_RESISTANCE} ohm",
                    "stator_reactance": f"{LEAKAGE} ohm",
                    "magnetising_reactance": f"{MAGNETISING} ohm",
                    "rotor_resistance": f"{ROTOR_RESISTANCE} ohm",
                    "rotor_reactance": f"{LEAKAGE} ohm",
                },
            },
            "gearbox": {"ratio": 1, "efficiency": 1, "stiffness": "1e5 Nm/rad"},
            "load": {
                "inertia": f"{INERTIA} kg m^2",
                "type": "fan",
                "friction_torque": "0 Nm",
                "power": f"{RATED_TORQUE * RATED_SPEED} W",
                "speed": f"{RATED_SPEED} rad/s",
            },
            "duty": {"steps": [{"rest": f"{SWITCH_ON} s"}, {"run": f"{END - SWITCH_ON} s"}]},
        }
    )


def load_speed(result: twin.Result, times: np.ndarray) -> np.ndarray:
    """The speed of the load at `times`, in rad/s."""
    cycle = result.cycle
    return np.interp(times, cycle["time [s]"], cycle["output_speed [rpm]"]) * math.pi / 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("reference", type=Path, help="AIMC_DOL.csv")
    with parser.parse_args().reference.open(newline="") as file:
        rows = [(row["time"], row["loadInertia.w"]) for row in csv.DictReader(file)]
    times, speeds = np.array(rows, dtype=float).T
    targets = Targets()
    for stiffness in ("1e5 Nm/rad", "1e7 Nm/rad"):
        result = twin.simulate(scenario().with_values({"gearbox.stiffness": stiffness}))
        error = np.abs(load_speed(result, times) - speeds) / speeds[-1]
        where = f"at {times[error.argmax()]:.3f} s, with a shaft of {stiffness}"
        targets.at_most("speed against Modelica, %", 100 * error.max(), 0.5, where)
    targets.finish()


if __name__ == "__main__":
    main()

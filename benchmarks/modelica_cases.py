"""Three examples of the Modelica Standard Library, as this project's scenarios.

Run with the folder that holds Backlash.csv and LossyGearDemo1.csv from the Modelica Association's
MAP-LIB_ReferenceResults, it prints the largest difference over each whole file.
"""

import math
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import twin
from twin.scenario.assembly import assemble
from twin.simulation.motion.resolver import Resolver
from twin.simulation.motion.scales import Scales
from twin.simulation.motion.trace import Trace
from twin.simulation.run import initial_state


def swinging_mass(play: float) -> Trace:
    """Backlash: 5 kg m² on a spring to a held shaft, let go a quarter of a turn out."""
    scenario = {
        "motor": {"type": "speed"},
        "gearbox": {
            "ratio": 7,
            "efficiency": 0.9,
            "backlash": f"{play} rad",
            "stiffness": "20000 Nm/rad",
            "damping": "50 Nm s/rad",
        },
        "load": {"inertia": "5 kg m^2"},
        "duty": {"steps": [{"rest": "1 s"}]},
    }
    job = assemble(twin.load(scenario)).job
    # The steps hold no torque to scale the tolerance by; the spring's first pull does.
    resolver = Resolver(Scales(job.train, torque=20000, output_speed=60))
    state = initial_state(job, resolver.layout)
    state = replace(state, motion=state.motion._replace(twists=(math.pi / 2,)))
    return Trace.join([stretch.trace for stretch in resolver.step(state, job.duty.steps[0])])


def lossy_gear() -> dict[str, np.ndarray]:
    """LossyGearDemo1: a sine of torque through a gear of efficiency 0.5, against a falling load."""
    times = np.linspace(0, 0.5, 101)
    table = {
        "time [s]": times.tolist(),
        "motor_torque [Nm]": (10 * np.sin(math.tau * times)).tolist(),
        "load_torque [Nm]": (10 - 2.5 * times).tolist(),
    }
    scenario = {
        "motor": {"type": "torque", "inertia": "1 kg m^2"},
        "gearbox": {
            "ratio": 2,
            "efficiency": 0.5,
            "backdrive_efficiency": 0.5,
            "stiffness": "1e8 Nm/rad",  # Modelica's gear is rigid
        },
        "load": {"inertia": "1.5 kg m^2"},
        "duty": {"steps": [{"table": table}]},
    }
    return twin.simulate(twin.load(scenario)).cycle


def undamped_shaft() -> dict[str, np.ndarray]:
    """First: a sine of torque through an ideal gear, into an undamped shaft that rings at 12 Hz."""
    times = np.linspace(0, 1, 501)
    torques = 10 * np.sin(math.tau * 5 * times)
    table = {"time [s]": times.tolist(), "motor_torque [Nm]": torques.tolist()}
    scenario = {
        # The gear's inertia of 2 kg m² and its damper of 10 Nm s/rad are referred to the input.
        "motor": {"type": "torque", "inertia": "0.12 kg m^2"},
        "gearbox": {
            "ratio": 10,
            "efficiency": 1,
            "drag_viscous": "0.1 Nm s/rad",
            "stiffness": "1e4 Nm/rad",
            "damping": "0 Nm s/rad",
        },
        "load": {"inertia": "2 kg m^2"},
        "duty": {"steps": [{"table": table}]},
    }
    return twin.simulate(twin.load(scenario)).cycle


def worst_share_of_peak(
    reference: np.ndarray, column: int, times: np.ndarray, values: np.ndarray
) -> float:
    theirs = reference[:, column]
    return float(
        np.abs(np.interp(reference[:, 0], times, values) - theirs).max() / np.abs(theirs).max()
    )


if __name__ == "__main__":
    backlash, gear = (
        np.loadtxt(Path(sys.argv[1]) / name, delimiter=",", skiprows=1)
        for name in ("Backlash.csv", "LossyGearDemo1.csv")
    )
    loose, tight, cycle = swinging_mass(math.pi / 4), swinging_mass(0.0), lossy_gear()
    for name, *case in (
        ("Backlash, angle", backlash, 1, loose["time"], loose["twist"]),
        ("Backlash, speed", backlash, 2, loose["time"], -loose["output_speed"]),
        ("no play, angle", backlash, 3, tight["time"], tight["twist"]),
        ("no play, speed", backlash, 4, tight["time"], -tight["output_speed"]),
        ("LossyGearDemo1, angle", gear, 1, cycle["time [s]"], np.radians(cycle["angle [deg]"])),
        (
            "LossyGearDemo1, speed",
            gear,
            2,
            cycle["time [s]"],
            cycle["output_speed [rpm]"] * math.pi / 30,
        ),
    ):
        print(f"{name}: {100 * worst_share_of_peak(*case):.2f} % of peak")

"""Reproduces TOS's table 6.1 of gearmotors by simulation, and prints the spread.

Each row's gearmotor is started against the row's output torque and run until its oil has settled
at 20 °C ambient. Its output speed is compared with the row's, and the power that it then draws
from the motor is compared with the motor's rating.
"""

from collections.abc import Iterable

import numpy as np

import twin
from twin.catalogue.entry import Row
from twin.catalogue.sheets import read_rows
from twin.files.resources import shipped
from twin.units import RPM


def rows() -> tuple[Row, ...]:
    return read_rows(shipped("catalogues") / "tos", "gearmotors")


def deviations(row: Row) -> tuple[float, float]:
    """The deviations of output speed and motor power, as shares of the printed values."""
    scenario = {
        "motor": {"power": f"{row['motor_power']} W", "poles": 4},
        "gearbox": {"unit": row["unit"], "ratio": row["ratio"]},
        "load": {"friction_torque": f"{row['output_torque']} Nm", "inertia": "0 kg m^2"},
        "environment": {"initial_oil_temperature": "50 degC"},
        "duty": {"steps": [{"run": "24 h"}]},
    }
    cycle = twin.simulate(twin.load(scenario)).cycle
    power = cycle["motor_torque [Nm]"][-1] * cycle["motor_speed [rpm]"][-1] * RPM
    speed = cycle["output_speed [rpm]"][-1] * RPM
    return speed / row["output_speed"] - 1, power / row["motor_power"] - 1


def spread(values: Iterable[float]) -> str:
    low, middle, high = 100 * np.percentile(list(values), [5, 50, 95])
    return f"{middle:+.1f} % ({low:+.1f} to {high:+.1f})"


if __name__ == "__main__":
    from joblib import Parallel, delayed

    found = Parallel(n_jobs=-1)(delayed(deviations)(row) for row in rows())
    print("| Size | Rows | Output speed | Motor power |\n|---|---|---|---|")
    for size in ("1", "2", "3", "4", "5", "6", ""):
        own = [
            pair
            for row, pair in zip(rows(), found, strict=True)
            if row["unit"].startswith(f"TNC {size}")
        ]
        speeds, powers = zip(*own, strict=True)
        print(f"| {size or 'all'} | {len(own)} | {spread(speeds)} | {spread(powers)} |")

"""Logs and scenarios for the tests of twin.measured."""

import math

import numpy as np

import twin
from twin.files.writing import csv_text

RPM = math.tau / 60
OWN = {
    "ratio": 20,
    "efficiency": 0.9,
    "heat_capacity": "30000 J/K",
    "heat_transfer": "12 W/K",
    "rated_torque": "800 Nm",
    "rated_speed": "70 rpm",
    "rated_life": "10000 h",
    "life_exponent": 6,
}
THERMOSTAT = {"heat_transfer": "30 W/K", "opens_at": "45 degC", "band": "8 K"}
HEADINGS = {
    "time": "time [s]",
    "speed": "input_speed [rpm]",
    "torque": "output_torque [Nm]",
    "ambient": "ambient [degC]",
    "oil": "oil_temperature [degC]",
}


def scenario(gearbox=OWN, **tables):
    return twin.load({"gearbox": dict(gearbox), **tables})


def write_log(path, columns, rows=slice(None)):
    """`columns` by heading, or by its short name; a number stands for a constant column."""
    values = [column[rows].tolist() for column in np.broadcast_arrays(*columns.values())]
    headings = [HEADINGS.get(name, name) for name in columns]
    path.write_text(csv_text(headings, zip(*values, strict=True)), encoding="utf-8")
    return path


def varied_duty(rows, interval, seed=1, spell=40):
    """Rests, both directions and both flanks, with a noisy torque."""
    random = np.random.default_rng(seed)
    spells = rows // spell + 1
    speed = np.repeat(random.choice([0, 0, 700, 1400, 1400, -1000], spells), spell)[:rows]
    torque = np.repeat(random.uniform(-200, 900, spells), spell)[:rows] * np.sign(speed)
    time = interval * np.arange(rows)
    return {
        "time": time,
        "speed": 1.0 * speed,
        "torque": torque * random.normal(1, 0.03, rows),
        "ambient": 20 + 5 * np.sin(time / 13751),
    }


def true_oil(duty, efficiency, capacity, transfer, drag=0.0, viscous=0.0, cooler=None, ratio=20):
    """By small explicit steps, with none of the twin's code. `cooler` is (W/K, °C, K)."""
    speed = duty["speed"] * RPM
    heat = np.abs(duty["torque"] * speed) / ratio * (1 / efficiency - 1)
    heat = (heat + drag * np.abs(speed) + viscous * speed**2).tolist()
    time, ambient = duty["time"].tolist(), duty["ambient"].tolist()
    oil, parts = [ambient[0]], 20
    for row in range(1, len(time)):
        now, air = oil[-1], (ambient[row - 1] + ambient[row]) / 2
        for part in range(parts):
            power = heat[row - 1] + (heat[row] - heat[row - 1]) * (part + 0.5) / parts
            valve = cooler[0] * min(max((now - cooler[1]) / cooler[2], 0), 1) if cooler else 0
            rate = (power - (transfer + valve) * (now - air)) / capacity
            now += rate * (time[row] - time[row - 1]) / parts
        oil.append(now)
    return np.array(oil)

"""Simulates random catalogue drives, and reports errors, the median time and the slowest drives.

    python benchmarks/random_drives.py [COUNT] [--seed N] [--limit SECONDS] [--save FOLDER]

The drives cover every maker, every starter and the common machines, with one-way and reversing
duty and lives of 100 to 40,000 h. Each is sized as an engineer might size it, so some fail their
checks: that is a result, not an error. A drive depends only on the seed, its number and the shipped
catalogues. The exit status is 1 if a drive raised an error or reached the time limit.
"""

import argparse
import contextlib
import io
import json
import math
import multiprocessing
import statistics
import sys
import time
from dataclasses import dataclass
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from typing import Any

import tomlkit

import twin
from twin.cli.main import main as command

Table = dict[str, Any]

MACHINES = ("plain", "conveyor", "travel", "hoist", "fan", "pump", "mixer")
STARTERS = ("direct", "star-delta", "soft-starter", "inverter")
GRAVITY = 9.81  # m/s²


@dataclass(frozen=True)
class Shaft:
    """The gearbox's output shaft at the machine's duty point."""

    speed: float  # rad/s
    torque: float  # Nm
    motor_inertia: float  # kg m², referred to this shaft


def random_drives(count: int, seed: int = 0) -> list[Table]:
    """`count` scenarios, as dictionaries for `twin.load`."""
    return [random_drive(number, seed) for number in range(count)]


def random_drive(number: int, seed: int = 0) -> Table:
    random = Random(f"{seed}/{number}")
    machine, starter = random.choice(MACHINES), random.choice(STARTERS)
    motor, unit, ratio = _motor_and_gearbox(random, machine)
    # A reduced voltage cannot start a full load, unless that load rises with the speed.
    light = starter in ("star-delta", "soft-starter") and machine not in ("fan", "pump", "mixer")
    share = random.uniform(0.15, 0.35) if light else random.uniform(0.35, 0.9)
    efficiency = 0.65 if "worm" in unit["kind"] else 0.95
    shaft = Shaft(
        speed=motor["rated_speed_rpm"] * math.pi / 30 / ratio,
        torque=share * efficiency * ratio * _rated_torque(motor),
        motor_inertia=motor["inertia_kgm2"] * ratio**2,
    )
    reverses = machine in ("hoist", "travel") or (machine != "pump" and random.random() < 0.4)
    drive = {
        "name": f"{number}: {'reversing ' * reverses}{machine}, {starter}, {unit['name']}",
        "motor": {"power": _quantity(motor["power_kW"], "kW"), "poles": int(motor["poles"])},
        "supply": _supply(random, starter, machine),
        "gearbox": {"unit": unit["name"], "ratio": ratio},
        "load": _load(random, machine, shaft),
        "environment": {"ambient": f"{random.randint(0, 45)} degC"},
        "duty": _duty(random, machine, reverses),
    }
    if machine == "hoist" or (machine not in ("fan", "pump") and random.random() < 0.5):
        drive["brake"] = {"torque": _quantity(random.uniform(1.5, 2) * _rated_torque(motor), "Nm")}
    return drive


@cache
def _catalogue() -> Table:
    with contextlib.redirect_stdout(io.StringIO()) as output:
        command(["catalogue", "list", "--json"])
    return json.loads(output.getvalue())


def _motor_and_gearbox(random: Random, machine: str) -> tuple[Table, Table, float]:
    """Picks a maker, and then tries its units until one suits a motor and the machine's speed."""
    units, motors = _catalogue()["units"], _catalogue()["motors"]
    slowest, fastest = {"fan": (100, 1000), "pump": (200, 1500)}.get(machine, (5, 500))  # rpm
    while True:
        maker = random.choice(sorted({unit["maker"] for unit in units}))
        own = [unit for unit in units if unit["maker"] == maker and unit["ratios"]]
        for _ in range(200):
            unit, motor = random.choice(own), random.choice(motors)
            ratio = random.choice(unit["ratios"])
            if unit["rated_torque_Nm"]:
                usage = _rated_torque(motor) * ratio / statistics.mean(unit["rated_torque_Nm"])
            else:
                usage = motor["power_kW"] / statistics.mean(unit["thermal_power_kW"])
            speed = motor["rated_speed_rpm"] / ratio
            if motor["poles"] > 2 and 0.3 <= usage <= 1.1 and slowest <= speed <= fastest:
                return motor, unit, ratio


def _supply(random: Random, starter: str, machine: str) -> Table:
    ramp = _quantity(random.uniform(4, 15) if machine == "fan" else random.uniform(1, 4), "s")
    settings = {
        "star-delta": {"star_time": ramp},
        "soft-starter": {"ramp": ramp, "initial_voltage": f"{random.randint(45, 70)} %"},
        "inverter": {"ramp": ramp, "ramp_shape": random.choice(["linear", "S"])},
    }
    return {"type": starter, **settings.get(starter, {})}


def _load(random: Random, machine: str, shaft: Shaft) -> Table:
    def inertia(low: float, high: float) -> str:
        """Between `low` and `high` times the motor's inertia."""
        return _quantity(_log_uniform(random, low, high) * shaft.motor_inertia, "kg m^2")

    if machine == "plain":
        return {"inertia": inertia(0.2, 10), "friction_torque": _quantity(shaft.torque, "Nm")}
    if machine in ("fan", "pump", "mixer"):
        return {
            "type": machine,
            "power": _quantity(shaft.torque * shaft.speed, "W"),
            "speed": _quantity(shaft.speed * 30 / math.pi, "rpm"),
            "inertia": inertia(5, 60) if machine == "fan" else inertia(0.1, 2),
        }
    radius = min(max(random.uniform(0.2, 1.5) / shaft.speed, 0.04), 0.5)  # for a speed in m/s
    weight_as_mass = shaft.torque / (GRAVITY * radius)
    diameter = {
        "wheel_diameter" if machine == "travel" else "drum_diameter": _quantity(2 * radius, "m")
    }
    if machine == "hoist":
        return {"type": machine, "mass": _quantity(weight_as_mass, "kg"), **diameter}
    # A travel drive is sized for acceleration, so its running resistance takes only a part.
    friction, share = (0.02, 0.3) if machine == "travel" else (random.choice([0.05, 0.15, 0.3]), 1)
    mass = _quantity(share * weight_as_mass / friction, "kg")
    return {"type": machine, "mass": mass, "friction": friction, **diameter}


def _duty(random: Random, machine: str, reverses: bool) -> Table:
    runs = (120, 3600) if machine in ("fan", "pump", "mixer") else (8, 600)
    run = {"run": _quantity(_log_uniform(random, *runs), "s")}
    rest = {"rest": _quantity(_log_uniform(random, 10, 600), "s")}
    duty = {
        "steps": [run, rest, {**run, "direction": "reverse"}, rest] if reverses else [run, rest],
        "duration": f"{_log_uniform(random, 100, 40_000):.0f} h",
    }
    if random.random() < 0.25:
        duty |= {"hours_per_day": random.choice([8, 16]), "days_per_week": 5}
    return duty


def _rated_torque(motor: Table) -> float:
    return 1000 * motor["power_kW"] / (motor["rated_speed_rpm"] * math.pi / 30)


def _log_uniform(random: Random, low: float, high: float) -> float:
    return low * (high / low) ** random.random()


def _quantity(value: float, unit: str) -> str:
    return f"{float(f'{value:.3g}'):g} {unit}"


@dataclass(frozen=True)
class Outcome:
    seconds: float
    text: str  # the verdict, or what went wrong
    finished: bool


def simulate_with_limit(drive: Table, limit: float) -> Outcome:
    """Runs the drive in a process of its own, which is ended after `limit` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_simulate, args=(drive, sender))
    process.start()
    sender.close()
    try:
        receiver.recv()  # The libraries are loaded, so the time limit begins.
        if receiver.poll(limit):
            return receiver.recv()
        return Outcome(limit, "reached the time limit", False)
    except EOFError:
        return Outcome(0.0, "the process ended without a result", False)
    finally:
        process.kill()
        process.join()


def _simulate(drive: Table, sender: Connection) -> None:
    load, simulate = twin.load, twin.simulate
    sender.send(None)
    start = time.perf_counter()
    try:
        text, finished = simulate(load(drive)).verdict, True
    except Exception as error:
        text, finished = f"{type(error).__name__}: {error}", False
    sender.send(Outcome(time.perf_counter() - start, text, finished))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", nargs="?", type=int, default=50, help="(default: 50)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=float, default=40, help="seconds a drive (default: 40)")
    parser.add_argument("--only", default="", metavar="TEXT", help="drives with this in their name")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="for drives that do not finish")
    args = parser.parse_args()

    outcomes = {}
    for number, drive in enumerate(random_drives(args.count, args.seed)):
        if args.only not in drive["name"]:
            continue
        outcome = outcomes[drive["name"]] = simulate_with_limit(drive, args.limit)
        print(f"{outcome.seconds:6.1f} s  {drive['name']}: {outcome.text}", flush=True)
        if args.save and not outcome.finished:
            args.save.mkdir(parents=True, exist_ok=True)
            path = args.save / f"drive-{args.seed}-{number}.toml"
            path.write_text(tomlkit.dumps(drive), encoding="utf-8")
    if not outcomes:
        sys.exit("No drive was selected.")

    unfinished = [name for name, outcome in outcomes.items() if not outcome.finished]
    median = statistics.median(outcome.seconds for outcome in outcomes.values())
    print(f"\n{len(outcomes)} drives, median {median:.1f} s. The slowest:")
    for name in sorted(outcomes, key=lambda name: -outcomes[name].seconds)[:5]:
        print(f"{outcomes[name].seconds:6.1f} s  {name}")
    print(f"{len(unfinished)} raised an error or reached the time limit.")
    for name in unfinished:
        print(f"          {name}: {outcomes[name].text}")
    sys.exit(int(bool(unfinished)))


if __name__ == "__main__":
    main()

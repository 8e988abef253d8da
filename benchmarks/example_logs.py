"""Makes scenarios/synthetic-week-*.csv, with a model that shares no code with the twin."""

import math
from datetime import datetime, timedelta

import numpy as np
from timing import ROOT

RATIO, EFFICIENCY, DRAG, CAPACITY, TRANSFER = 30.9, 0.96, 0.3, 32_000.0, 6.0
FAULT_DAY, FAULT_DRAG = 10, 0.35  # The drag rises by this many Nm over one day.
INTERVAL, ROWS = 600, 1008
HEADING = f"""\
# SYNTHETIC, not measured: made by benchmarks/example_logs.py.
# Efficiency {EFFICIENCY}, drag {DRAG} Nm, {CAPACITY:.0f} J/K, {TRANSFER} W/K, 0.2 K of noise.
time,input_speed [rpm],output_torque [Nm],ambient [degC],TT_101
"""


def main() -> None:
    random, monday = np.random.default_rng(8), datetime(2025, 3, 3)
    oil, previous_target, lines = 15.0, None, []
    for row in range(2 * ROWS):
        day, hour = divmod(row * INTERVAL / 3600, 24)
        if hour % 2 == 0:  # a new batch
            speed, torque = random.choice([900.0, 1200.0, 1440.0]), random.uniform(300, 800)
        running = day % 7 < 6 and 6 <= hour < 22
        rpm, load = running * speed, running * torque * random.normal(1, 0.02)
        ambient = 18 + 4 * math.sin(math.tau * (hour - 9) / 24)
        drag = DRAG + FAULT_DRAG * min(max(day + hour / 24 - FAULT_DAY, 0), 1)
        heat = (load / RATIO * (1 / EFFICIENCY - 1) + drag) * rpm * math.tau / 60
        settled = ambient + heat / TRANSFER
        for second in range(INTERVAL if previous_target is not None else 0):
            target = previous_target + (settled - previous_target) * (second + 0.5) / INTERVAL
            oil += (target - oil) * TRANSFER / CAPACITY
        previous_target, when = settled, monday + timedelta(seconds=row * INTERVAL)
        reading = oil + random.normal(0, 0.2)
        lines.append(f"{when:%Y-%m-%d %H:%M},{rpm:.0f},{load:.0f},{ambient:.1f},{reading:.1f}\n")
    for week in (0, 1):
        text = HEADING + "".join(lines[week * ROWS : (week + 1) * ROWS])
        (ROOT / "scenarios" / f"synthetic-week-{week + 1}.csv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()

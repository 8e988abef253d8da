"""A year of random duty at 60 arrivals an hour, against --exact extrapolated from three hours.

The duty is scenarios/conveyor-random.toml, with an emergency stop every 200 running hours. The
results of the fast path and of --exact are also compared over those three hours.
"""

import time

from timing import ROOT, Targets

import twin

YEAR, SAMPLE = 8760, 3  # h


def timed(hours: int, exact: bool) -> tuple[float, twin.Result]:
    values = {"duty.duration": f"{hours} h", "plant.emergency_stops.every": "200 h"}
    scenario = twin.load(ROOT / "scenarios" / "conveyor-random.toml", values)
    start = time.perf_counter()
    result = twin.simulate(scenario, exact=exact)
    return time.perf_counter() - start, result


def main() -> None:
    targets = Targets()
    (_, fast), (exact_time, exact), (year_time, year) = (
        timed(SAMPLE, False),
        timed(SAMPLE, True),
        timed(YEAR, False),
    )
    exact_year = exact_time * year.summary["starts"] / exact.summary["starts"]
    starts = year.summary["starts"]
    detail = f"{starts:,} starts in {year_time:.0f} s against {exact_year / 3600:.1f} h"
    targets.at_least(
        "a year of random duty, times faster than --exact", exact_year / year_time, 100, detail
    )
    ours, theirs = fast.summary, exact.summary
    key = "oil_temperature_max_degC"
    targets.at_most("difference in oil temperature, K", abs(ours[key] - theirs[key]), 0.2)
    for key in ("damage", "peak_torque_Nm", "starts"):
        targets.at_most(
            f"difference in {key}, %",
            100 * abs(ours[key] / theirs[key] - 1),
            float(key != "starts"),
        )
    targets.finish()


if __name__ == "__main__":
    main()

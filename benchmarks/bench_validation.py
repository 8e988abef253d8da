"""The time for the whole validation study, and for one thermal rating.

Each is the wall time of the command, start-up included. The study runs once, on two processes,
and writes its tables and charts to a temporary folder.
"""

from tempfile import TemporaryDirectory

from timing import TWIN, Targets, command_cost


def main() -> None:
    targets = Targets()
    rating = command_cost([TWIN, "rating", "RI 110", "--ratio", 40, "--duty", "40%"])
    targets.at_most("twin rating, s", rating.seconds, 3)
    with TemporaryDirectory() as folder:
        study = command_cost([TWIN, "validate", "--jobs", 2, "--out", folder], repeats=1)
    targets.at_most("twin validate, s", study.seconds, 90)
    targets.finish()


if __name__ == "__main__":
    main()

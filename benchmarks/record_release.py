"""Records the interface and the results of a release, for the tests in tests/released/.

    RELEASE/bin/python benchmarks/record_release.py

RELEASE is a virtual environment in which the release is installed from its wheel. The record goes
into tests/released/release-VERSION/, with a copy of the release's example scenarios. Files that
are already there are kept, so an interrupted recording can be resumed.
"""

import shutil
import sys
from pathlib import Path

from release_record import RECORDS, interface
from release_record.cases import cases
from release_record.figures import figures
from release_record.storage import write_json

import twin


def main() -> None:
    examples = Path(twin.__file__).parent / "data" / "scenarios"
    if not examples.is_dir():
        sys.exit(f"{examples.parents[1]} is a checkout. Record only from an installed release.")
    folder = RECORDS / f"release-{twin.__version__}"
    inputs = folder / "inputs"
    if not inputs.exists():
        shutil.copytree(examples, inputs)
    if not (folder / "interface.json").exists():
        write_json(folder / "interface.json", interface.describe(inputs))
    for name, run in cases(inputs).items():
        if not (path := folder / "figures" / f"{name}.json").exists():
            print(name, flush=True)
            write_json(path, figures(run()))
    print(f"The record is in {folder}")


if __name__ == "__main__":
    main()

"""Finds the files that a scenario file refers to."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from twin.errors import InputError
from twin.files.text import read_toml


def files_named(scenario: Path) -> list[Path]:
    """The scenario, then the files and catalogue folders that it names, directly or indirectly."""
    found = [scenario]
    for path in found:
        if path.suffix.lower() != ".toml":
            continue
        with contextlib.suppress(InputError):
            for name in _texts(read_toml(path)):
                named = Path(os.path.normpath(path.parent / name))
                # A text such as "" or ".." is a folder by chance, so only catalogues count.
                is_catalogue = os.path.isfile(named / "maker.toml")
                if (os.path.isfile(named) or is_catalogue) and named not in found:
                    found.append(named)
    return found


def files_mentioned(scenario: Path) -> list[Path]:
    """The data files that the scenario's comments mention, such as a log to replay."""
    names = re.findall(r"[\w./-]+\.(?:csv|xlsx|json)\b", scenario.read_text(encoding="utf-8"))
    return [scenario.parent / name for name in names if (scenario.parent / name).is_file()]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)

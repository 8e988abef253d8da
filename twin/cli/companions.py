"""The files that a scenario file needs beside it."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from twin.errors import InputError
from twin.files.text import read_toml


def files_named(scenario: Path) -> list[Path]:
    """The scenario, then each file or folder that one of its values names, and theirs in turn."""
    found = [scenario]
    for path in found:
        if path.suffix.lower() != ".toml":
            continue
        with contextlib.suppress(InputError):
            for name in _texts(read_toml(path)):
                named = Path(os.path.normpath(path.parent / name))
                # A name that only happens to be a folder's, such as "" or "..", names nothing.
                is_catalogue = os.path.isfile(named / "maker.toml")
                if (os.path.isfile(named) or is_catalogue) and named not in found:
                    found.append(named)
    return found


def files_mentioned(scenario: Path) -> list[Path]:
    """The data files beside it that its comments speak of, such as a log to replay."""
    names = re.findall(r"[\w./-]+\.(?:csv|xlsx|json)\b", scenario.read_text(encoding="utf-8"))
    return [scenario.parent / name for name in names if (scenario.parent / name).is_file()]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)

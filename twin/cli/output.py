"""Writes to standard output and standard error, whether they are terminals, pipes or closed."""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from twin.report.wording import printable

if TYPE_CHECKING:
    from twin.assessment.result import Result

_IN_ASCII = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **{"°": "deg", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "±": "+-", "≈": "~", "→": "->"},
    **{"²": "^2", "³": "^3", "η": "eta", "Δ": "delta ", "…": "...", "\u00a0": " ", "\u202f": " "},
}


def prepare_streams() -> None:
    """A character that the terminal's encoding lacks is replaced by ASCII text, or by "?"."""
    codecs.register_error("twin.ascii", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="twin.ascii")


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(character, "?") for character in lacking), error.end


def print_json(data: Mapping[str, Any]) -> None:
    """Prints one object, with `format` as the first key. NaN and infinity become null."""
    from twin.report.data import json_text

    print(json_text(data), end="")


def print_result(result: "Result", folder: Path | None, as_json: bool) -> None:
    """Prints a run or a replay, whose files have been written into `folder`."""
    if as_json:
        print_json(result.to_dict())
    elif folder:
        from twin.report.summary import show_summary

        show_summary(result)
        print(f"\nReport: {printable(folder / 'report.html')}")


def warn(message: str) -> None:
    """One line on standard error."""
    if sys.stderr:
        with contextlib.suppress(OSError):
            print(printable(message), file=sys.stderr)


def discard_output() -> None:
    """Call this after standard output has failed, or Python reports the error again at exit."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

"""Finds the command and runs it. Any error becomes a message and an exit status.

A command is a module of this package with `configure(parser)` and `execute(args) -> int`.
Only the requested command is imported.
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from twin.cli.output import discard_output, prepare_streams, print_json, warn
from twin.errors import InputError, TwinError, suggest
from twin.version import __version__

COMMANDS = {
    "run": "simulate a scenario, and say whether the drive survives it",
    "example": "list the example scenarios, or copy one out",
    "catalogue": "list, show and audit the makers' catalogues",
    "rating": "compute a unit's thermal derating, and compare it with the maker's",
    "validate": "compare the model with the makers' printed tables",
    "compare": "run variants of a drive side by side",
    "sweep": "run a scenario over a grid of values",
    "limit": "find how far one value can go before a check fails",
    "select": "find the catalogue units that survive a duty",
    "sensitivity": "show which assumptions the answer depends on",
    "replay": "run a measured log through the model",
    "calibrate": "fit the model to a measured log",
}
BAD_INPUT, FAILED, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141

_EPILOG = """\
To begin:  twin example conveyor  and then  twin run conveyor.toml
Exit status: 0 no limit exceeded, 1 a limit exceeded, 2 bad input, 3 the solver failed."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see: {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    if argv is None:  # we own the process, so we may save time on garbage collection
        gc.set_threshold(50_000)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # threads slow small matrices down
        atexit.register(gc.freeze)
    try:
        try:
            status = _dispatch(words)
        except BrokenPipeError:
            raise
        except (Exception, KeyboardInterrupt) as error:
            if os.environ.get("TWIN_DEBUG") == "1":
                raise
            status = _report(error, as_json="--json" in words)
        if sys.stdout:
            sys.stdout.flush()
    except OSError as error:
        if os.environ.get("TWIN_DEBUG") == "1":
            raise
        discard_output()
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        warn(f"twin: the output cannot be written: {error.strerror}")
        return FAILED
    return status


def _dispatch(words: list[str]) -> int:
    name = next((word for word in words if not word.startswith("-")), None)
    if name is None or "--version" in words[: words.index(name)]:
        return _without_command(words)
    if name not in COMMANDS:
        raise InputError(f"{name[:40]!r} is not a command; {suggest(name, COMMANDS)}")
    command = import_module(f"twin.cli.{name}")
    summary = COMMANDS[name]
    parser = _Parser(
        prog=f"twin {name}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    command.configure(parser)
    words = words.copy()
    words.remove(name)
    try:
        args = parser.parse_args(words)
    except SystemExit:  # after --help
        return 0
    status: int = command.execute(args)
    return status


def _without_command(words: list[str]) -> int:
    for word in words:
        if word == "--version":
            if "--json" in words:
                print_json({"version": __version__})
            else:
                print(f"twin {__version__}")
            return 0
        if word not in ("-h", "--help", "--json"):
            raise InputError(f"{word[:40]!r} needs a command before it (see: twin --help)")
    if "--json" in words:
        print_json({"version": __version__, "commands": COMMANDS})
    else:
        print(_help())
    return 0


def _help() -> str:
    commands = "\n".join(f"  {name:<13}{summary}" for name, summary in COMMANDS.items())
    return (
        "usage: twin COMMAND [--json] [--help] ...\n       twin --version\n\n"
        "A digital twin of an industrial drive train: will it overheat or wear out, and when?\n\n"
        f"commands:\n{commands}\n\n{_EPILOG}"
    )


def _report(error: BaseException, as_json: bool) -> int:
    kind, status, faults = _explain(error)
    for fault in faults:
        warn(f"twin: {fault}")
    if as_json:
        print_json({"error": "\n".join(faults), "kind": kind, "faults": faults, "status": status})
    return status


def _explain(error: BaseException) -> tuple[str, int, list[str]]:
    # Ctrl-C during the import of a compiled library appears as another error.
    if any(isinstance(e, KeyboardInterrupt) for e in (error, error.__cause__, error.__context__)):
        return "interrupted", INTERRUPTED, ["interrupted"]
    if isinstance(error, InputError):
        return "input", BAD_INPUT, list(error.faults)
    if isinstance(error, TwinError):
        return "solver", FAILED, [str(error)]
    cause = f"{type(error).__name__}: {str(error)[:300]}"
    return "internal", FAILED, [f"internal error ({cause}); set TWIN_DEBUG=1 to see where"]

"""Writes results so that a failure leaves the earlier files unchanged."""

import contextlib
import csv
import io
import os
import re
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from twin.errors import InputError

_FORMULA = re.compile(r"[\t\r]|\s*[-=+@]")
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")


def write_files(folder: Path | str, files: Mapping[str, str | bytes]) -> None:
    """Writes all of `files` into `folder`, or none. Text is UTF-8; a name may hold subfolders."""
    folder = Path(folder)
    for name in files:
        if Path(name).is_absolute() or ".." in Path(name).parts or not Path(name).name:
            raise InputError(f"{name!r} is not a file name inside {folder}")
    staged: dict[Path, Path] = {}
    new_folders: list[Path] = []
    target = folder
    try:
        for name, content in files.items():
            target = folder / name
            if target.is_dir():
                raise InputError(f"{target}: cannot be written: a folder has this name")
            new_folders += [parent for parent in reversed(target.parents) if not parent.exists()]
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = _temporary_beside(target)
            _write(staged[target], content)
        with _interrupt_deferred():
            _swap_in(staged)
    except BaseException as error:
        _remove(staged.values())
        for new_folder in reversed(new_folders):
            with contextlib.suppress(OSError):
                new_folder.rmdir()
        if isinstance(error, FileExistsError | NotADirectoryError):
            raise InputError(f"{target.parent}: this is a file, not a folder") from None
        if isinstance(error, OSError):
            place = error.filename2 or target
            raise InputError(f"{place}: cannot be written: {error.strerror or error}") from None
        raise


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")


def _write(path: Path, content: str | bytes) -> None:
    with open(path, "xb") as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _swap_in(staged: Mapping[Path, Path]) -> None:
    """Renames each temporary file to its target. If one fails, the earlier files are restored."""
    backups = {target: _temporary_beside(target) for target in staged if target.exists()}
    replaced: list[Path] = []
    try:
        for target, backup in backups.items():
            try:
                os.link(target, backup)
            except OSError:  # a file system without hard links
                _write(backup, target.read_bytes())
        for target, temporary in staged.items():
            os.replace(temporary, target)
            replaced.append(target)
    except BaseException:
        for target in replaced:
            if target in backups:
                os.replace(backups[target], target)
            else:
                target.unlink()
        raise
    finally:
        _remove(backups.values())


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


@contextlib.contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """Delays Ctrl-C until the block ends. Only the main thread is ever interrupted."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or handler is None:
        yield
        return
    received: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            signal.raise_signal(signal.SIGINT)


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """A CSV file's text. None and NaN are empty; text that could run as a formula gets a '."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return f"{value:.12g}"
    text = str(value)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    # A spreadsheet set to split at semicolons or tabs starts a new cell after each.
    return re.sub(r'([;\t\n])(?=[ "]*[-=+@])', r"\1'", re.sub(r"\r\n?", "\n", text))

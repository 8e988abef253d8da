import csv
import errno
import io
import os
import signal

import pytest

from twin.errors import InputError
from twin.files.writing import csv_text, write_files

EARLIER = {"a.txt": b"old a", "b.txt": b"old b", "mine.txt": b"keep"}
NEW = {"new.txt": "°\n", "a.txt": "new a", "b.txt": b"new b"}
WRITTEN = {**EARLIER, "new.txt": "°\n".encode(), "a.txt": b"new a", "b.txt": b"new b"}


@pytest.fixture
def folder(tmp_path):
    for name, content in EARLIER.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def on_third_call(monkeypatch, name, action):
    real, calls = getattr(os, name), []

    def replacement(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            action()
        return real(*arguments)

    monkeypatch.setattr(os, name, replacement)


def disk_full():
    raise OSError(errno.ENOSPC, "No space left on device")


def ctrl_c():
    signal.default_int_handler(signal.SIGINT, None)


def test_replaces_its_own_files_only_with_normal_permissions(folder):
    write_files(folder, NEW)
    assert contents(folder) == WRITTEN
    assert (folder / "new.txt").stat().st_mode == (folder / "mine.txt").stat().st_mode


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failure_leaves_the_earlier_set(folder, monkeypatch, step):
    on_third_call(monkeypatch, step, disk_full)
    with pytest.raises(InputError, match="cannot be written: No space"):
        write_files(folder, NEW)
    assert contents(folder) == EARLIER


def test_ctrl_c_while_writing_leaves_not_even_the_new_folder(folder, monkeypatch):
    on_third_call(monkeypatch, "fsync", ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        write_files(folder / "results" / "run", NEW)
    assert contents(folder) == EARLIER


def test_ctrl_c_while_renaming_waits_for_the_whole_set(folder, monkeypatch):
    on_third_call(monkeypatch, "replace", lambda: signal.raise_signal(signal.SIGINT))
    earlier_handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write_files(folder, NEW)
    finally:
        signal.signal(signal.SIGINT, earlier_handler)
    assert contents(folder) == WRITTEN


def test_refuses_names_that_cannot_be_files_in_the_folder(folder):
    (folder / "sub").mkdir()
    with pytest.raises(InputError, match="a folder has this name"):
        write_files(folder, {"a.txt": "new", "sub": "x"})
    with pytest.raises(InputError, match="this is a file, not a folder"):
        write_files(folder / "a.txt", {"x": "x"})
    with pytest.raises(InputError, match="not a file name inside"):
        write_files(folder / "sub", {"../a.txt": "x"})
    assert contents(folder) == {**EARLIER, "sub": False}


def test_text_never_becomes_a_formula_and_numbers_stay_numbers():
    texts = ["=1+1", " @a", "-x", "a;=b", "a,b"]
    text = csv_text(["=h"], [texts, [-1.5, "-2e3", 0.1 + 0.2, None, float("nan"), 7]])
    assert list(csv.reader(io.StringIO(text))) == [
        ["'=h"],
        ["'=1+1", "' @a", "'-x", "a;'=b", "a,b"],
        ["-1.5", "-2e3", "0.3", "", "", "7"],
    ]

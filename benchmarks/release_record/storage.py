"""Writes the record as compact JSON that still gives readable differences."""

import json
from pathlib import Path
from typing import Any

LINE_LENGTH = 1000


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def write_json(path: Path, data: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_text(data) + "\n", encoding="utf-8", newline="\n")


def _text(data: Any) -> str:
    """One line for a small value, and one line for each item of a large one."""
    line = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    if len(line) > LINE_LENGTH and isinstance(data, dict):
        return "{\n" + ",\n".join(f"{_text(k)}:{_text(v)}" for k, v in data.items()) + "\n}"
    if len(line) > LINE_LENGTH and isinstance(data, list) and isinstance(data[0], dict):
        return "[\n" + ",\n".join(map(_text, data)) + "\n]"
    return line

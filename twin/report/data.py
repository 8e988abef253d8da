"""Results as JSON and CSV text."""

import io
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

from twin.files.writing import csv_text


def json_text(data: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII, with `format` as the first key. NaN and infinity become null."""
    text = io.StringIO()  # json.dumps would hold every token of a large sweep as a string
    json.dump(_plain({"format": 1, **data}), text, indent=2, allow_nan=False, default=str)
    return text.getvalue() + "\n"


def columns_csv(columns: Mapping[str, Iterable[object]]) -> str:
    return csv_text(list(columns), zip(*map(_plain_column, columns.values()), strict=True))


def _plain_column(column: Any) -> Any:
    return column.tolist() if hasattr(column, "tolist") else column


def _plain(value: Any) -> Any:
    value = _plain_column(value)  # numpy's arrays and scalars
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return value

"""The validation study as files, and on the terminal."""

import re
from pathlib import Path
from typing import Any

from twin.files.writing import csv_text, write_files
from twin.report.data import json_text
from twin.report.terminal import show, table, text
from twin.report.validation_summary import INTRODUCTION, TITLE, Section, sections
from twin.studies.validation.specimen import Row
from twin.studies.validation.study import Validation

_UNITS = {"_percent": "%", "_W_per_m2K": "W/(m^2 K)", "_m2": "m^2"} | {
    f"_{unit}": unit for unit in ("kW", "degC", "min", "rpm")
}


def write_validation(study: Validation, folder: Path | str) -> None:
    """Writes the tables, charts and summary. If one file fails, none is written."""
    from twin.report.validation_charts import charts

    files: dict[str, str | bytes] = {
        "summary.md": _markdown(sections(study)),
        "summary.json": json_text(_rounded_throughout(study.to_dict())),
        **{f"{name}.csv": table_csv(rows) for name, rows in study.tables.items() if rows},
        **charts(study),
    }
    write_files(folder, files)


def show_validation(study: Validation) -> None:
    show(text(TITLE, "bold"), INTRODUCTION)
    for each in sections(study):
        if not each.detail:
            show("", text(each.title, "bold"), each.text)
            if each.rows:
                show(table(each.headings, each.rows))


def table_csv(rows: list[Row]) -> str:
    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = ([_rounded(row.get(name), name) for name in names] for row in rows)
    return csv_text(list(map(_heading, names)), cells)


def _heading(name: str) -> str:
    for suffix, unit in _UNITS.items():
        if name.endswith(suffix):
            return f"{name.removesuffix(suffix)} [{unit}]"
    return name


def _rounded(value: object, name: str) -> object:
    """Rounds to the digits that the solver's tolerance supports, so reruns agree."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, float) or name == "ratio":
        return value
    return float(f"{value:.{3 if re.search('_(min|degC|percent)$', name) else 4}g}")


def _rounded_throughout(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded_throughout(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return list(map(_rounded_throughout, value))
    return float(f"{round(value, 6):.4g}") if isinstance(value, float) else value


def _markdown(parts: list[Section]) -> str:
    lines = [f"# {TITLE}", "", f"Written by `twin validate`. {INTRODUCTION}"]
    for each in parts:
        lines += ["", f"## {each.title}", "", each.text]
        if each.rows:
            rows = (each.headings, ["---"] * len(each.headings), *each.rows)
            lines += ["", *("| " + " | ".join(map(str, row)) + " |" for row in rows)]
    return "\n".join(lines) + "\n"

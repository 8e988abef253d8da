"""Writes and prints a study. Its files are a report, a CSV table and the full JSON."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol

from twin.files.writing import write_files
from twin.report.data import columns_csv, json_text


class Study(Protocol):
    def to_dict(self) -> Mapping[str, Any]: ...


def file_names(kind: str) -> tuple[str, str, str]:
    return "report.html", f"{kind}.csv", f"{kind}.json"


def write_study(kind: str, study: Study, folder: Path) -> None:
    """`kind` is the name of the study's modules, in this package and in plots/."""
    from twin.report.page import render
    from twin.report.plotting import plot_style
    from twin.report.what_if.view import MAX_REPORT_ROWS

    module = import_module(f"{__package__}.{kind}")
    with plot_style():
        pictures = import_module(f"{__package__}.plots.{kind}").pictures(study)
    contents = (
        render(
            "what_if.html", view=module.view(study), pictures=pictures, max_rows=MAX_REPORT_ROWS
        ),
        columns_csv(module.columns(study)),
        json_text(study.to_dict()),
    )
    write_files(folder, dict(zip(file_names(kind), contents, strict=True)))


def show_study(kind: str, study: Study) -> None:
    from twin.report.what_if.view import show_view

    show_view(import_module(f"{__package__}.{kind}").view(study))

"""The files that hold a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from twin.files.writing import write_files
from twin.report.data import columns_csv, json_text

if TYPE_CHECKING:
    from twin.assessment.result import Result

RESULT_FILES = ("report.html", "result.json", "cycle.csv", "history.csv", "spectrum.csv")
CALIBRATION_FILES = ("calibrated.toml", "calibration.json", "report.html")


@dataclass(frozen=True)
class Section:
    """A further section of the report. `html` is taken as it is: make it with `page.render`."""

    title: str
    html: str


def write_run(
    result: "Result",
    folder: Path | str,
    *,
    sections: Sequence[Section] = (),
    files: Mapping[str, str | bytes] | None = None,
) -> list[Path]:
    """Writes report.html, result.json and the CSV files: all of them, or none.

    `sections` stand in the report before its plots. `files` are written too, or instead.
    """
    from twin.report.document import report_html

    tables = {"cycle": result.cycle, "history": result.history, "spectrum": result.spectrum}
    contents = {
        "report.html": report_html(result, sections),
        "result.json": json_text(result.to_dict()),
        **{f"{name}.csv": columns_csv(columns) for name, columns in tables.items() if columns},
        **(files or {}),
    }
    write_files(folder, contents)
    return [Path(folder, name) for name in contents]

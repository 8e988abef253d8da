"""Catalogues on the terminal: their contents, one unit, and their audit."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from twin.report.wording import printable

Data = Mapping[str, Any]


def listing_text(listing: Data) -> str:
    units = [
        (
            *(each[key] for key in ("maker", "name", "kind")),
            len(each["ratios"]) or None,
            _span(each["ratios"]),
            _span(each["rated_torque_Nm"]),
            _span(each["thermal_power_kW"]),
        )
        for each in listing["units"]
    ]
    unit_headings = ("maker", "unit", "kind", "ratios", "from, to", "torque [Nm]", "thermal [kW]")
    motor_keys = ("maker", "name", "poles", "power_kW", "rated_speed_rpm")
    brake_keys = ("maker", "name", "torque_Nm", "static_torque_Nm")
    return _joined(
        _table(unit_headings, units),
        _table(
            ("maker", "motor", "poles", "power [kW]", "speed [rpm]"),
            ([each[key] for key in motor_keys] for each in listing["motors"]),
        ),
        _table(
            ("maker", "brake", "torque [Nm]", "static [Nm]"),
            ([each[key] for key in brake_keys] for each in listing["brakes"]),
        ),
    )


def unit_text(unit: Data) -> str:
    """First the values that all rows share, then the rows, then the derived parameters."""
    rows, units = unit["ratings"], unit["columns"]
    varying = [name for name in units if len({str(row.get(name)) for row in rows}) > 1]
    shared = [
        (name, f"{_cell(rows[0][name])} {units[name]}") for name in units if name not in varying
    ]
    headings = [f"{name} [{units[name]}]" if units[name] else name for name in varying]
    parameters = _table(
        ("parameter", "value", "range", "origin", "source"),
        map(_parameter, unit["parameters"] or ()),
    )
    return _joined(
        _table((f"{unit['maker']} {unit['unit']}", "catalogue"), shared),
        _table(headings, ([row.get(name) for name in varying] for row in rows)) if varying else "",
        parameters or "Give --ratio to see the parameters that the twin derives.",
        "\n".join(f"Note: {_cell(note)}" for note in unit["notes"]),
    )


def audit_text(report: Data) -> str:
    from twin.report.page import render

    audits = report["catalogues"]
    counts = ("corrections", "explained", "unexplained")
    summary = _table(
        ("maker", "rows", *counts),
        ((each["maker"], each["rows"], *(len(each[key]) for key in counts)) for each in audits),
    )
    return render("audit.txt", **report, summary=summary)


def _parameter(each: Data) -> tuple[str, ...]:
    ends = [_cell(each[end], 4) for end in ("low", "high") if each[end] is not None]
    value = f"{_cell(each['value'], 5)} {each['unit']}"
    span = " to ".join(ends) if len(ends) == 2 else ""
    return each["name"], value, span, each["origin"], each["source"]


def _span(values: Sequence[float] | None) -> str | None:
    if not values:
        return None
    return " to ".join(dict.fromkeys(_cell(value) for value in (values[0], values[-1])))


def _cell(value: Any, digits: int = 7) -> str:
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):.10g}"
    return "-" if value is None else printable(value)


def _table(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """Plain columns that are never cut or wrapped, so that grep finds whole rows."""
    cells = [[_cell(value) for value in row] for row in (headings, *rows)]
    if len(cells) == 1:
        return ""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * min(width, 40) for width in widths])
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _joined(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks))

"""twin catalogue list | show | check."""

import argparse
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from twin.catalogue import listing
from twin.catalogue.audit import check_catalogue, check_catalogues
from twin.catalogue.library import Unit, find_entries
from twin.catalogue.ratios import entry_at
from twin.cli.arguments import add_catalogue
from twin.cli.output import print_json
from twin.errors import InputError, faults_at
from twin.report.catalogue import audit_text, listing_text, unit_text
from twin.units import parse_quantity

Data = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="{list,show,check}")

    def add(name: str, summary: str) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=summary, description=summary)
        add_catalogue(action)
        # Without a default here, a --json before the action still counts.
        action.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON object"
        )
        return action

    add("list", "list the gearboxes, motors and brakes").add_argument(
        "text", nargs="*", metavar="TEXT", help="only those whose maker or name contains this"
    )
    show = add("show", "show a unit's ratings, and the parameters derived from them")
    show.add_argument("unit", nargs="+", metavar="UNIT", help="a name that `list` shows")
    show.add_argument("--ratio", help="exact or nominal; without it, all ratios are listed")
    add("check", "audit the shipped catalogues, or those named, and list their corrections")


def execute(args: argparse.Namespace) -> int:
    as_text: Callable[[Data], str]
    if args.action == "list":
        data, as_text = listing.contents(args.catalogue, " ".join(args.text)), listing_text
    elif args.action == "show":
        data, as_text = _show(" ".join(args.unit), args.ratio, args.catalogue), unit_text
    else:
        data, as_text = _check(args.catalogue), audit_text
    if getattr(args, "json", False):
        print_json(data)
    else:
        print(as_text(data))
    return 1 if data.get("unexplained") else 0


def _show(name: str, typed_ratio: str | None, folders: list[Path]) -> Data:
    with faults_at("--ratio"):
        ratio = None if typed_ratio is None else parse_quantity(typed_ratio, "")
    try:
        entries = find_entries(name, folders)
        if ratio is None and (len(entries) > 1 or not entries[0].has_ratio):
            return {**listing.ratings(entries), "ratio": None, "parameters": None, "notes": []}
        entry = entry_at(entries, ratio)
    except InputError as error:
        # The library's messages name scenario keys, but here the user typed arguments.
        faults = (fault.removeprefix("gearbox.unit: ") for fault in error.faults)
        raise InputError(*(fault.replace("gearbox.ratio", "--ratio") for fault in faults)) from None
    return {
        **listing.ratings([entry]),
        "ratio": entry.ratio,
        "parameters": _parameters(entry.unit, entry.ratio, folders),
        "notes": list(Unit(entry).spec.notes),
    }


def _parameters(name: str, ratio: float, folders: list[Path]) -> list[Data]:
    from twin.scenario.gearbox import describe_unit

    return [asdict(parameter) for parameter in describe_unit(name, ratio, folders)]


def _check(folders: list[Path]) -> Data:
    audits = [check_catalogue(folder) for folder in folders] or check_catalogues()
    return {
        "unexplained": sum(len(audit.unexplained) for audit in audits),
        "catalogues": [asdict(audit) for audit in audits],
    }

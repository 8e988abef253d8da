"""Finds Comer's version and shaft orientation for an installation."""

from dataclasses import dataclass

from twin.catalogue.entry import Entry
from twin.catalogue.spec import Installation
from twin.errors import InputError, suggest

_WITH_FEET = "CPC"


@dataclass(frozen=True)
class Arrangement:
    """The maker's output version, and whether the output shaft is vertical."""

    version: str
    vertical: bool

    @property
    def feet(self) -> bool:
        return self.version == _WITH_FEET


def arrangement(entry: Entry, installation: Installation) -> Arrangement:
    feet = installation.feet
    if installation.position is None:
        vertical = installation.mounting.startswith("output")
        # A bevel input can point up or down while the planetary stages are horizontal.
        if entry.lookup("kind") == "planetary":
            vertical = installation.mounting != "horizontal"
    else:
        code = "".join(installation.position.upper().split())
        feet, vertical = _position_has_feet(entry, code, feet), code.startswith("V")
    if feet and entry.lookup("mass_with_feet") is None:
        raise InputError(f"{entry.unit} is not offered with feet")
    return Arrangement(_WITH_FEET if feet else entry.lookup("version"), vertical)


def _position_has_feet(entry: Entry, code: str, feet_wanted: bool) -> bool:
    codes = entry.settings["positions"][entry.lookup("kind")]
    flange, feet = codes["flange"].split(), codes["feet"].split()
    if code not in flange + feet:
        hint = suggest(code, flange + feet)
        raise InputError(f"{entry.unit} has no position {code[:40]!r}; {hint}")
    if feet_wanted and code in flange:
        raise InputError(
            f"position {code} is for a flanged {entry.unit}; with feet, choose from "
            + ", ".join(feet)
        )
    return code in feet

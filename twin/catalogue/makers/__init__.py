"""A package for each maker whose catalogue needs more than the common format.

Each offers `describe`, `selection_rule`, `audit` and FACTORS. It may also offer `shaft_limits`,
`cooling_oil_flow` and DERATING. `Unit` shows their arguments.
"""

from dataclasses import dataclass, field
from typing import Any

# The makers that the validation study covers, in the order of its tables.
VALIDATED = ("stm", "sabinov", "unimec", "comer")


@dataclass
class EstimateTables:
    """The study's two tables for each maker whose curves it estimates."""

    unimec_thermal_power: list[dict[str, Any]] = field(default_factory=list)
    unimec_ptc: list[dict[str, Any]] = field(default_factory=list)

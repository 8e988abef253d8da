"""UNIMEC's phase shifters: a planetary stage whose ring gear is turned by a worm."""

from twin.catalogue.derating import Derating
from twin.catalogue.makers.unimec.checks import audit
from twin.catalogue.makers.unimec.rule import FACTORS, cooling_oil_flow, selection_rule
from twin.catalogue.makers.unimec.shafts import shaft_limits
from twin.catalogue.makers.unimec.unit import describe

__all__ = [
    "DERATING",
    "FACTORS",
    "audit",
    "cooling_oil_flow",
    "describe",
    "selection_rule",
    "shaft_limits",
]

DERATING = Derating(estimated_series=("F", "DF", "RC/F", "FP"))

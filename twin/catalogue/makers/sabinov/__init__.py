"""Sabinov's UCG worm and UCG-p helical-worm units."""

from twin.catalogue.makers.sabinov.checks import audit
from twin.catalogue.makers.sabinov.factors import DERATING, FACTORS
from twin.catalogue.makers.sabinov.rule import selection_rule, shaft_limits
from twin.catalogue.makers.sabinov.unit import describe

__all__ = ["DERATING", "FACTORS", "audit", "describe", "selection_rule", "shaft_limits"]

"""Comer's PG planetary and PGA bevel-planetary units."""

from twin.catalogue.makers.comer.checks import audit
from twin.catalogue.makers.comer.factors import DERATING
from twin.catalogue.makers.comer.rule import FACTORS, selection_rule, shaft_limits
from twin.catalogue.makers.comer.unit import describe

__all__ = ["DERATING", "FACTORS", "audit", "describe", "selection_rule", "shaft_limits"]

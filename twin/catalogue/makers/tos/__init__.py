"""TOS Znojmo's TNC shaft-mounted helical units."""

from twin.catalogue.makers.tos.checks import audit
from twin.catalogue.makers.tos.rule import FACTORS, selection_rule
from twin.catalogue.makers.tos.shafts import shaft_limits
from twin.catalogue.makers.tos.unit import describe

__all__ = ["FACTORS", "audit", "describe", "selection_rule", "shaft_limits"]

"""STM's worm, helical-worm and bevel units. Their data hold thermal ratings only."""

from twin.catalogue.makers.stm.checks import audit
from twin.catalogue.makers.stm.rule import FACTORS, selection_rule
from twin.catalogue.makers.stm.thermal import DERATING
from twin.catalogue.makers.stm.unit import describe

__all__ = ["DERATING", "FACTORS", "audit", "describe", "selection_rule"]

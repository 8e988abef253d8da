"""A catalogue unit, which passes each question to its maker's module."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from twin.catalogue import common, plain_rule
from twin.catalogue.derating import Cell, Derating
from twin.catalogue.entry import Entry
from twin.catalogue.folders import maker_module, reporting_missing_data
from twin.catalogue.rules import RuleOutcome, Service, ShaftLimits, ShaftLoad
from twin.catalogue.spec import Figure, Installation, UnitSpec

T = TypeVar("T")


@dataclass(frozen=True)
class Unit:
    """One unit at one ratio, as installed."""

    entry: Entry
    installation: Installation = field(default_factory=Installation)

    @cached_property
    def spec(self) -> UnitSpec:
        return self._call("describe", common.describe, self.entry, self.installation)

    @property
    def factors(self) -> tuple[str, ...]:
        """The symbols of the maker's rule that a user may give."""
        return tuple((maker_module(self.entry.settings) or plain_rule).FACTORS)

    @property
    def derating(self) -> Derating:
        return getattr(maker_module(self.entry.settings), "DERATING", Derating())

    @property
    def derating_cells(self) -> list[Cell]:
        with reporting_missing_data(self.entry.folder):
            return self.derating.cells(self.entry)

    def selection_rule(self, service: Service, spec: UnitSpec | None = None) -> list[RuleOutcome]:
        """`spec` replaces the catalogue's data where the user has given ratings."""
        plain = plain_rule.selection_rule
        return self._call("selection_rule", plain, self.entry, spec or self.spec, service)

    def shaft_limits(self, service: Service, load: ShaftLoad) -> ShaftLimits:
        unrated = ShaftLimits(None, None, f"no shaft loads in the {self.entry.maker} catalogue")
        return self._call("shaft_limits", lambda *_: unrated, self.entry, self.spec, service, load)

    def cooling_oil_flow(self, service: Service) -> Figure | None:
        return self._call("cooling_oil_flow", lambda *_: None, self.entry, self.spec, service)

    def _call(self, name: str, fallback: Callable[..., T], *arguments: Any) -> T:
        function: Callable[..., T] = getattr(maker_module(self.entry.settings), name, fallback)
        with reporting_missing_data(self.entry.folder):
            return function(*arguments)

"""The makers and units that the study covers, and the conditions of each unit's rating."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from twin.catalogue.derating import Derating
from twin.catalogue.entry import Entry, by_unit
from twin.catalogue.library import Unit
from twin.catalogue.makers import VALIDATED
from twin.catalogue.reader import read_entries
from twin.catalogue.spec import ThermalRating
from twin.files.resources import shipped
from twin.studies.rating_bands import Subject
from twin.studies.rating_heating import Heating

Row = dict[str, Any]  # one row of a table; the name of each column ends with its unit

KW = 1000.0
_ANY_RATIO = 2.0  # for a unit whose ratings apply at every ratio


@dataclass(frozen=True)
class Specimen:
    """A unit at one ratio."""

    entry: Entry

    @property
    def ratio(self) -> float:
        return self.entry.ratio if self.entry.has_ratio else _ANY_RATIO

    @property
    def label(self) -> Row:
        ratio = self.entry.ratio if self.entry.has_ratio else None
        return {"maker": self.entry.maker, "unit": self.entry.unit, "ratio": ratio}

    def fitted(self, **keys: object) -> Subject:
        return Subject.of(unit=self.entry.unit, ratio=self.ratio, **keys)

    @cached_property
    def subject(self) -> Subject:
        return self.fitted()

    @property
    def rating(self) -> ThermalRating:
        printed = self.subject.gearbox.spec.thermal_rating
        assert printed
        return printed

    @property
    def heating(self) -> Heating:
        """The unit under the conditions of its thermal rating, which limits the oil temperature."""
        return self.subject.heating(self.rating.input_speed, self.rating.ambient).limited_by("oil")


@dataclass(frozen=True)
class Maker:
    rule: str
    units: dict[str, list[Entry]]  # the ratios of each unit

    @property
    def example(self) -> Unit:
        """Any one of its units, for what all of them share."""
        return Unit(next(iter(self.units.values()))[0])

    @property
    def derating(self) -> Derating:
        return self.example.derating

    @property
    def exempt_run(self) -> float:
        """The longest run, in s, for which the maker waives the thermal check."""
        return self.derating.exemption(self.example.entry)[0] if self.derating.exemption else 0.0


@cache
def makers() -> dict[str, Maker]:
    """By the maker's name, as the study's rows give it."""
    found = (Maker(rule, by_unit(read_entries(shipped("catalogues") / rule))) for rule in VALIDATED)
    return {maker.example.entry.maker: maker for maker in found}

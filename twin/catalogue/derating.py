"""A maker's thermal factors, in the form that the rating charts and the validation study use."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from twin.catalogue.entry import Entry, Row
from twin.catalogue.spec import OilType


class Cell(NamedTuple):
    """One printed factor on power, and the conditions that it applies to."""

    table: str  # the maker's symbol for the factor
    factor: float
    ambient: float
    duty: float = 1.0  # running time / cycle length
    fan: bool = False
    oil_type: OilType | None = None  # None: the maker's standard fill


@dataclass(frozen=True)
class Derating:
    """A maker's rule offers this as DERATING. The defaults are for a maker with no factors."""

    cells: Callable[[Entry], list[Cell]] = lambda _: []
    ambient_table: str = ""  # the symbol of the factor that depends on the ambient
    # The ambient table also has a row for each duty.
    combined_table: bool = False
    # There is no thermal rating. The factor divides the rated power, and each series has its own.
    divides_rated_power: bool = False
    # The ratios of one unit that the study simulates.
    studied_ratios: Callable[[list[Entry]], list[Entry]] = list
    # How closely a constant efficiency and linear cooling must reproduce the ambient table.
    verification_target: float | None = None
    # The printed thermal ratings that the cooling is not calibrated on.
    other_ratings: Callable[[Entry], list[Row]] = lambda _: []
    # The longest run and the shortest rest, in s, for which the maker waives the thermal check.
    exemption: Callable[[Entry], tuple[float, float]] | None = None
    # If the data lack the maker's curves, the study estimates them and draws these series.
    estimated_series: tuple[str, ...] = ()

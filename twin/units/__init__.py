"""Converts quantities as engineers type them to SI floats, and back to text.

Inside the program everything is SI, with speeds in rad/s and angles in rad, except that
temperatures are in °C. As the expected unit, "degC" means a temperature and "K" a difference.
"""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from twin.errors import InputError, suggest
from twin.units.names import (
    DAY,
    HOUR,
    KINDS,
    NUMBER,
    RATE,
    RPM,
    SPEED,
    TABLE,
    TEMPERATURE,
    Unit,
    find_unit,
    in_usual_case,
    normalise,
)
from twin.units.numerals import LEADING_NUMBER, parse_number, plain, quoted

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = [
    "DAY",
    "HOUR",
    "RPM",
    "converter",
    "from_si",
    "parse_quantity",
    "show",
    "show_duration",
    "to_si",
]

Values = TypeVar("Values", float, "NDArray[Any]")

MAX_QUANTITY_CHARACTERS = 100
_ABSOLUTE_ZERO = -273.15
# Fractions are read only where they are customary: "230/400 V" and "50/60 Hz" are not fractions.
_FRACTION = re.compile(r"([+-]?[0-9]+) ?/ ?([0-9]+)(?= ?(?:hp|HP|in)?$)")
_RATIO_TO_ONE = re.compile(r" ?: ?1$")


def parse_quantity(text: object, unit: str) -> float:
    """The SI value of what the user typed, which must be of the same kind as `unit`."""
    example = f"'1.5 {unit}'" if unit else "1.5"
    if isinstance(text, bool) or not isinstance(text, str | int | float):
        found = str(text).lower() if isinstance(text, bool) else f"a {type(text).__name__}"
        raise InputError(f"expected {_kind_name(unit)} such as {example}, not {found}")
    if isinstance(text, int) and text.bit_length() > 300:
        raise InputError("the number is too large")
    typed = str(text)
    if len(typed) > MAX_QUANTITY_CHARACTERS:
        raise InputError(f"a quantity has at most {MAX_QUANTITY_CHARACTERS} characters")
    is_pure = _require_unit(unit).kind == NUMBER
    typed = _RATIO_TO_ONE.sub("", plain(typed)) if is_pure else plain(typed)
    number, spelling = _split(typed, example)
    if not spelling and not is_pure:
        raise InputError(f"{quoted(text)} needs a unit, as in '{typed} {unit}'")
    scale, offset = converter(spelling, unit)
    value = number * scale + offset
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    if _is_absolute_temperature(unit) and value < _ABSOLUTE_ZERO:
        raise InputError(f"{quoted(text)} is below absolute zero")
    return value


def _split(typed: str, example: str) -> tuple[float, str]:
    """The number and the unit's spelling."""
    if match := _FRACTION.match(typed):
        if not int(match[2]):
            raise InputError(f"{quoted(typed)} divides by zero")
        number = int(match[1]) / int(match[2])
    elif match := LEADING_NUMBER.match(typed):
        number = parse_number(match[0], None if "," in match[0] else ".")
    else:
        raise InputError(f"{quoted(typed)} does not start with a finite number, as {example} does")
    spelling = typed[match.end() :].strip()
    if re.match(r"[-+*×^:.]|(?!1 ?/ ?\D)/? ?\d|x ?\d", spelling) or re.search(r"\+| \d", spelling):
        raise InputError(
            f"{quoted(typed)} is not one number and one unit, as {example} is; "
            "arithmetic, ranges and alternatives are not read"
        )
    return number, spelling


@lru_cache(maxsize=1024)
def converter(unit_text: str, like: str) -> tuple[float, float]:
    """(scale, offset) that take values in `unit_text` to SI, if it is of the kind of `like`."""
    wanted = _require_unit(like)
    name = normalise(unit_text[:MAX_QUANTITY_CHARACTERS])
    if wanted.kind == RATE and name == "1/min":
        return 1 / 60, 0.0
    name = in_usual_case(name, _spellings(wanted))
    unit = find_unit(name)
    if unit is None or not _same_kind(unit, wanted):
        raise InputError(_wrong_unit_message(unit_text, unit, like))
    if wanted.kind != TEMPERATURE or not _is_absolute_temperature(like):
        return unit.scale, 0.0
    if name not in TABLE:
        raise InputError(f"give a temperature in degC, degF or K, not {quoted(unit_text)}")
    return unit.scale, _ABSOLUTE_ZERO if name == "K" else unit.offset


def _spellings(unit: Unit) -> list[str]:
    return list(KINDS[unit.kind][1]) if unit.kind else []


def _same_kind(unit: Unit, wanted: Unit) -> bool:
    # A torque and an energy have the same dimension, so the kinds are compared if both are known.
    named = unit.kind and wanted.kind
    return unit.kind == wanted.kind if named else unit.dimension == wanted.dimension


def _wrong_unit_message(spelling: str, unit: Unit | None, like: str) -> str:
    wanted = _require_unit(like)
    if wanted.kind == NUMBER:
        return f"expected a pure number such as 0.95 or '95 %', not one in {quoted(spelling)}"
    choices = _spellings(wanted) or [like]
    if same_letters := [usual for usual in choices if usual.lower() == spelling.lower()]:
        return f"{quoted(spelling)} is ambiguous; write {' or '.join(same_letters)}"
    # `suggest` ignores case, so spellings that differ only by case are left out.
    hint = suggest(spelling, (c for c in choices if in_usual_case(c.swapcase(), choices) == c))
    if unit is None:
        return f"unknown unit {quoted(spelling)} for {_kind_name(like)}; {hint}"
    if wanted.kind == SPEED and unit.kind == RATE:
        return f"{quoted(spelling)} could count turns or radians; write rpm, rev/s or rad/s"
    found = f"is {unit.kind}, not" if unit.kind else "is not"
    return f"{quoted(spelling)} {found} {_kind_name(like)}; {hint}"


def _kind_name(like: str) -> str:
    return _require_unit(like).kind or f"a quantity like {like}"


def _is_absolute_temperature(like: str) -> bool:
    return normalise(like) in ("degC", "degF")


def _require_unit(spelling: str) -> Unit:
    unit = find_unit(spelling)
    if unit is None:
        hint = suggest(spelling, filter(None, TABLE))
        raise InputError(f"unknown unit {quoted(spelling)}; {hint}")
    return unit


def to_si(value: Values, unit: str) -> Values:
    """`value`, given in `unit`, in SI. Here "K" is a difference and "1/min" is rpm."""
    known = _require_unit(unit)
    converted: Values = value * known.scale + known.offset
    return converted


def from_si(value: Values, unit: str) -> Values:
    """An SI `value` in `unit`; the inverse of `to_si`."""
    known = _require_unit(unit)
    converted: Values = (value - known.offset) / known.scale
    return converted


def show(value_si: float, unit: str, digits: int = 4) -> str:
    """`value_si` in `unit` to `digits` significant figures, as text that can be parsed again."""
    value = from_si(float(value_si), unit) + 0.0  # the sum turns -0.0 into 0.0
    number = f"{value:.{digits}g}"
    if "e+" in number and abs(value) < 1e9:
        number = f"{float(number):.0f}"
    number = re.sub(r"e\+?(-?)0*", r"e\1", number)
    return f"{number} {unit.replace('degC', '°C').replace('degF', '°F')}".rstrip()


def show_duration(seconds: float) -> str:
    """A time in a suitable unit. Long times stay in hours, as catalogues give lives in hours."""
    for unit, below in (("ms", 0.1), ("s", 120.0), ("min", 2 * HOUR)):
        if 0 < abs(seconds) < below:
            return show(seconds, unit, 3)
    return show(seconds, "h", 3 if abs(seconds) < 1000 * HOUR else 4) if seconds else "0 s"

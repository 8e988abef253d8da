"""Finds a unit from its spelling: the usual units in a table, and all others through pint.

The table exists because loading pint takes longer than a short run. Unlike in pint, the radian
counts as a dimension here, so rpm differs from Hz, and Nm from Nm/rad.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from math import pi
from typing import Any, NamedTuple


class Dimension(NamedTuple):
    kilogram: float = 0
    meter: float = 0
    second: float = 0
    ampere: float = 0
    kelvin: float = 0
    radian: float = 0


class Unit(NamedTuple):
    """SI value = scale × value + offset. `kind` is empty for a unit outside the table."""

    scale: float
    dimension: Dimension
    kind: str = ""
    offset: float = 0.0


RPM = 2 * pi / 60
HOUR = 3600.0
DAY = 24 * HOUR
_DEGREE = pi / 180
_ARCMIN = _DEGREE / 60
_GRAVITY = 9.80665
_POUND = 0.45359237
_LBF = _POUND * _GRAVITY
_INCH = 0.0254
_FOOT = 12 * _INCH

NUMBER = "a pure number"
SPEED = "a rotational speed"
RATE = "a frequency or rate"
TEMPERATURE = "a temperature"

# Spellings are in the form that `normalise` gives. The most usual one of each kind comes first.
# fmt: off
KINDS: dict[str, tuple[Dimension, dict[str, float]]] = {
    NUMBER: (Dimension(), {"": 1, "%": 0.01, "ppm": 1e-6}),
    "a time": (Dimension(second=1), {
        "s": 1, "ms": 1e-3, "min": 60, "h": HOUR, "d": DAY, "week": 7 * DAY, "year": 365.25 * DAY,
    }),
    RATE: (Dimension(second=-1), {"Hz": 1, "kHz": 1e3, "1/s": 1, "1/h": 1 / HOUR, "1/d": 1 / DAY}),
    SPEED: (Dimension(second=-1, radian=1), {
        "rpm": RPM, "1/min": RPM, "rev/min": RPM, "rad/s": 1, "rev/s": 2 * pi, "deg/s": _DEGREE,
        "deg/min": _DEGREE / 60, "deg/h": _DEGREE / HOUR, "arcmin/h": _ARCMIN / HOUR,
    }),
    "an angle": (Dimension(radian=1), {
        "deg": _DEGREE, "arcmin": _ARCMIN, "arcsec": _ARCMIN / 60, "rad": 1, "mrad": 1e-3,
        "rev": 2 * pi, "rpm h": RPM * HOUR,
    }),
    "an angular acceleration": (Dimension(second=-2, radian=1), {"rad/s^2": 1, "rpm/s": RPM}),
    "a torque": (Dimension(1, 2, -2), {
        "Nm": 1, "daNm": 10, "kNm": 1e3, "MNm": 1e6, "mNm": 1e-3, "Ncm": 0.01, "Nmm": 1e-3,
        "kgf m": _GRAVITY, "lbf ft": _LBF * _FOOT, "lbf in": _LBF * _INCH,
    }),
    "an energy": (Dimension(1, 2, -2), {
        "J": 1, "mJ": 1e-3, "kJ": 1e3, "MJ": 1e6, "Wh": HOUR, "kWh": 1e3 * HOUR,
        "MWh": 1e6 * HOUR,
    }),
    "a power": (Dimension(1, 2, -3), {
        "kW": 1e3, "W": 1, "mW": 1e-3, "MW": 1e6, "hp": 550 * _LBF * _FOOT, "PS": 75 * _GRAVITY,
    }),
    "an inertia": (Dimension(1, 2), {
        "kg m^2": 1, "kg cm^2": 1e-4, "kg mm^2": 1e-6, "g cm^2": 1e-7,
        "lb ft^2": _POUND * _FOOT**2, "lb in^2": _POUND * _INCH**2,
    }),
    "a torsional stiffness": (Dimension(1, 2, -2, radian=-1), {
        "Nm/rad": 1, "kNm/rad": 1e3, "MNm/rad": 1e6, "Nm/deg": 1 / _DEGREE,
        "Nm/arcmin": 1 / _ARCMIN,
    }),
    "a torsional damping": (Dimension(1, 2, -1, radian=-1), {
        "Nm s/rad": 1, "kNm s/rad": 1e3, "Nm/rpm": 1 / RPM,
    }),
    TEMPERATURE: (Dimension(kelvin=1), {"degC": 1, "K": 1, "degF": 5 / 9}),
    "a temperature coefficient": (Dimension(kelvin=-1), {"1/K": 1}),
    "a thermal conductance": (Dimension(1, 2, -3, kelvin=-1), {"W/K": 1, "kW/K": 1e3}),
    "a heat capacity": (Dimension(1, 2, -2, kelvin=-1), {"J/K": 1, "kJ/K": 1e3}),
    "a specific heat": (Dimension(0, 2, -2, kelvin=-1), {"J/(kg K)": 1, "kJ/(kg K)": 1e3}),
    "a heat transfer coefficient": (Dimension(1, 0, -3, kelvin=-1), {"W/(m^2 K)": 1}),
    "a mass": (Dimension(1), {"kg": 1, "g": 1e-3, "t": 1e3, "lb": _POUND}),
    "a length": (Dimension(0, 1), {
        "mm": 1e-3, "m": 1, "cm": 0.01, "um": 1e-6, "km": 1e3, "in": _INCH, "ft": _FOOT,
    }),
    "an area": (Dimension(0, 2), {"m^2": 1, "cm^2": 1e-4, "mm^2": 1e-6}),
    "a volume": (Dimension(0, 3), {"l": 1e-3, "ml": 1e-6, "m^3": 1, "dm^3": 1e-3, "cm^3": 1e-6}),
    "a flow": (Dimension(0, 3, -1), {
        "l/min": 1e-3 / 60, "l/s": 1e-3, "l/h": 1e-3 / HOUR, "m^3/h": 1 / HOUR, "m^3/s": 1,
    }),
    "a density": (Dimension(1, -3), {"kg/m^3": 1, "kg/l": 1e3}),
    "a kinematic viscosity": (Dimension(0, 2, -1), {"mm^2/s": 1e-6, "cSt": 1e-6, "m^2/s": 1}),
    "a dynamic viscosity": (Dimension(1, -1, -1), {"Pa s": 1, "mPa s": 1e-3, "cP": 1e-3}),
    "a linear speed": (Dimension(0, 1, -1), {"m/s": 1, "m/min": 1 / 60, "km/h": 1 / 3.6}),
    "a force": (Dimension(1, 1, -2), {"N": 1, "daN": 10, "kN": 1e3, "kgf": _GRAVITY, "lbf": _LBF}),
    "a pressure": (Dimension(1, -1, -2), {"bar": 1e5, "Pa": 1, "kPa": 1e3}),
    "a voltage": (Dimension(1, 2, -3, -1), {"V": 1, "kV": 1e3}),
    "a current": (Dimension(ampere=1), {"A": 1, "mA": 1e-3, "kA": 1e3}),
    "a resistance": (Dimension(1, 2, -3, -2), {"ohm": 1, "mohm": 1e-3, "Mohm": 1e6}),
    "an inductance": (Dimension(1, 2, -2, -2), {"H": 1, "mH": 1e-3}),
}
# A word, and its other spellings.
_WORDS = {
    "s": "sec secs second seconds", "min": "mn mins minute minutes", "h": "hr hrs hour hours",
    "d": "day days", "week": "weeks wk", "year": "years yr yrs y", "rpm": "RPM Rpm",
    "rev": "r revs revolution revolutions turn turns U tr ot obr giri", "1": "starts cycles",
    "deg": "° degree degrees", "arcmin": "' ′ arcminute arcminutes",
    "degC": "C °C °c oC celsius Celsius", "degF": "F °F °f fahrenheit Fahrenheit",
    "K": "°K kelvin Kelvin", "l": "L litre litres liter liters", "ohm": "Ω Ohm ohms",
    "mohm": "mΩ mOhm", "hp": "HP", "PS": "CV", "lb": "lbs", "kgf": "kp", "kgf m": "kpm kgfm",
    "kg": "Kg", "kg m": "kgm Kgm", "kg cm": "kgcm Kgcm", "kg mm": "kgmm", "g cm": "gcm",
    "Nm s": "Nms", "Pa s": "Pas", "mPa s": "mPas", "%": "percent", "um": "µm μm",
}
# A whole unit, and its other spellings. In a torque, a pound is a force.
_PHRASES = {
    "": ("-", "1"), "rpm": ("rev p m",),
    "1/min": ("min^-1",), "1/h": ("h^-1",), "1/s": ("s^-1",), "rpm h": ("h rpm",),
    "Nm s/rad": ("Nm/(rad/s)",), "W/(m^2 K)": ("W/m^2 K",), "J/(kg K)": ("J/kgK", "J/kg K"),
    "lbf ft": ("ft lbf", "lb ft", "ft lb", "lbft", "ftlb"),
    "lbf in": ("in lbf", "lb in", "in lb", "lbin", "inlb"),
}
# fmt: on

TABLE = {
    name: Unit(float(scale), dimension, kind, -160 / 9 if name == "degF" else 0.0)
    for kind, (dimension, scales) in KINDS.items()
    for name, scale in scales.items()
}
_USUAL_WORD = {other: word for word, others in _WORDS.items() for other in others.split()}
_USUAL_PHRASE = {other: phrase for phrase, others in _PHRASES.items() for other in others}
_SIGNS = str.maketrans(
    {"⁻": "-", "−": "-", "¹": "1", "²": "2", "³": "3", "º": "°", "˚": "°", "℃": "°C", "℉": "°F"}
    | {"\u2126": "Ω"}
    | dict.fromkeys("·⋅∙•*×.", " ")
)
_WORD = r"(?:[^\W\d]|[°%'′])+"
_FACTOR = rf"\(?{_WORD}(?:\^-?[1-4])?\)?"
# Words with small powers only: pint would evaluate any arithmetic it was given.
_SAFE_FOR_PINT = re.compile(rf"(?:1/)?{_FACTOR}(?:[ /]{_FACTOR})*")
_MAX_CHARACTERS = 60


@lru_cache(maxsize=1024)
def normalise(spelling: str) -> str:
    """The standard spelling: "N·m" is "Nm", "kgm²" is "kg m^2", "min-1" is "1/min"."""
    text = " ".join(spelling.replace("**", "^").translate(_SIGNS).split())
    text = re.sub(r"(?:°|\bdeg(?:rees?)?) ?(C|F)(?:elsius|ahrenheit)?\b", r"deg\1", text)
    text = re.sub(r"(?<=[^\W\d])-(?=[^\W\d])", " ", text)
    text = re.sub(r" ?(/|\^) ?", r"\1", re.sub(r"\bper ", "/", text))
    text = re.sub(r"(?<=[^\W\d])\^?(-?\d)(?=([^\W\d])?)", _as_power, text)
    text = re.sub(_WORD, lambda word: _USUAL_WORD.get(word[0], word[0]), text)
    text = re.sub(r"\b((?:da|k|M|m)?N) (m|cm|mm)\b(?!\^)", r"\1\2", text)
    if "/" in text:
        text = text.replace("degC", "K")  # in a unit such as W/°C, it is a temperature difference
    if text.startswith("/"):
        text = "1" + text
    return _USUAL_PHRASE.get(text, text)


def _as_power(match: re.Match[str]) -> str:
    return f"^{match[1]}{' ' if match[2] else ''}"


@lru_cache(maxsize=1024)
def usual_unit(spelling: str) -> Unit | None:
    """The unit if the table has it; never loads pint."""
    if len(spelling) > _MAX_CHARACTERS:
        return None
    return TABLE.get(spelling) or TABLE.get(normalise(spelling))


def in_usual_case(name: str, choices: Iterable[str]) -> str:
    """Corrects the case of "KW" and "nm", but not of "mw", which could be milli or mega."""
    matches = [usual for usual in choices if usual.lower() == name.lower()]
    return matches[0] if len(matches) == 1 else name


@lru_cache(maxsize=1024)
def find_unit(spelling: str) -> Unit | None:
    """The unit, or None if neither the table nor pint knows it."""
    if len(spelling) > _MAX_CHARACTERS:
        return None
    name = normalise(spelling)
    return TABLE.get(in_usual_case(name, TABLE)) or unit_from_pint(name)


def unit_from_pint(name: str) -> Unit | None:
    """Reads a normalised spelling with pint. Nm and PS have their engineering meanings."""
    if not _SAFE_FOR_PINT.fullmatch(name):
        return None
    registry = _registry()
    expression = re.sub(r"\b((?:da|k|M|m)?N)(m|cm|mm)\b", r"(\1*\2)", name)
    try:
        one, zero = (registry.Quantity(x, expression).to_base_units() for x in (1.0, 0.0))
        dimension = Dimension(**dict(one.unit_items()))
    except Exception:  # pint's parser raises many unrelated types
        return None
    if dimension == Dimension():  # constants and logarithmic units: pi, dB
        return None
    return Unit(float(one.magnitude - zero.magnitude), dimension)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("rev = revolution")
    registry.define("PS = metric_horsepower")
    registry.define("gpm = gallon / minute")
    return registry

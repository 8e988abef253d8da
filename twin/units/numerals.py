"""Reads numbers as people type them, with a decimal point or comma and grouped thousands."""

import math
import re
from collections.abc import Iterable

from twin.errors import InputError

_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'"}
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_SIMPLE = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_MARK_AND_OTHER = ((".", ","), (",", "."))
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9][0-9]{{0,2}}([ '_{other}])[0-9]{{3}}(?:\1[0-9]{{3}})*|[0-9]+)"
        rf"(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}"
    )
    for mark, other in _MARK_AND_OTHER
}
# The longest start of a text that could be one number; it stops before the 1 of "1400 1/min".
LEADING_NUMBER = re.compile(
    rf"[+-]?[.,]?[0-9](?:[0-9.,]|['_](?=[0-9])| (?=[0-9]{{3}}(?![0-9])))*{_EXPONENT}"
)


class StoredNumber(str):
    """A cell that a workbook stores as a number. Its point is always a decimal point."""


def plain(text: str) -> str:
    """`text` trimmed, with typographic minus signs and spaces replaced by ASCII ones."""
    return (text if text.isascii() else text.translate(_PLAIN_SIGNS)).strip()


def quoted(text: object) -> str:
    """A user's text for a message: on one line, and cut if long."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def possible_marks(text: str) -> str:
    """The decimal marks with which `text` is a number: ".", ",", both or none."""
    text = plain(text)
    return "".join(mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_SIMPLE.fullmatch(text) or possible_marks(text))


def proven_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that are certain, because some text is a number only with that mark."""
    marked = {text for text in texts if "," in text or "." in text}
    return {
        mark
        for mark, other in _MARK_AND_OTHER
        if any(
            possible_marks(text) == mark for text in marked if mark in text or text.count(other) > 1
        )
    }


def parse_number(text: str, decimal: str | None = None) -> float:
    """The value of `text`. Without a `decimal` mark, "1,500" and "1.500" are ambiguous."""
    number = plain(text)
    marks = possible_marks(number)
    if not marks:
        raise InputError(f"{quoted(text)} is not a number")
    if len(marks) == 2 and decimal is None and ("," in number or "." in number):
        whole, rest = re.split("[.,]", number)
        mark = "," if "," in number else "."
        short = rest.rstrip("0")
        fraction = f"{whole}{mark}{short}{'0' * (len(short) == 3)}".rstrip(mark)
        raise InputError(
            f"{quoted(text)} is ambiguous: '{mark}' could be a decimal mark or a thousands "
            f"separator; write {whole}{rest} or {fraction}"
        )
    mark = decimal if decimal and decimal in marks else marks[0]
    value = float(re.sub(f"[^0-9eE+{mark}-]", "", number).replace(",", "."))
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value

"""Dates and times of day as text, to seconds since 1970 and an offset from UTC."""

import re

import numpy as np
import polars as pl

from twin.physics.elementwise import Array
from twin.units import DAY, HOUR

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_OFFSET = r"(?:\s*(?P<utc>Z|UTC|GMT))?(?:\s*(?P<sign>[+-])(?P<oh>\d\d?):?(?P<om>\d\d)?)?"
_FRACTION = r"(?P<fraction>[.,]\d+)?"
_DATE = (
    r"(?i)^(?P<a>\d{4}|\d\d?|[a-z]{3,9})[-/. ] ?(?P<b>\d\d?|[a-z]{3,9}),?[-/. ] ?(?P<c>\d{4}|\d\d?)"
    rf"(?:(?:T|_|\.?,? +)(?P<h>\d\d?)[:.](?P<m>\d\d)(?:[:.](?P<s>\d\d){_FRACTION})?"
    rf"\s*(?P<half>[ap]m)?{_OFFSET})?$"
)
_DAY_AND_MONTH = r"^\s*(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\b"
_REGULAR = re.compile(
    r"(?:\d{4}(?P<iso>[-/])\d\d[-/]\d\d|\d\d(?P<mark>[-/.])\d\d[-/.]\d{4})"
    r"(?P<space>[T ])\d\d:\d\d(?P<seconds>:\d\d(?P<fraction>\.\d+)?)?"
)
_ELAPSED = rf"^(?:(?P<d>\d+) days?,? )?(?P<h>\d+):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d){_FRACTION})?$"


def is_elapsed(text: str) -> bool:
    """Whether it is a time with no date, such as 12:30:05."""
    return bool(re.match(_ELAPSED, text.strip()))


def elapsed(texts: pl.Series) -> Array:
    parts = texts.str.strip_chars().str.extract_groups(_ELAPSED).struct.unnest()
    return parts.select(_number("d").fill_null(0) * DAY + _time_of_day()).to_series().to_numpy()


def needs_order(text: str) -> bool:
    return bool(re.match(_DAY_AND_MONTH, text))


def proven_order(texts: pl.Series) -> str | None:
    """The order that the first day above 12 proves. A two-digit year proves nothing."""
    parts = texts.str.extract_groups(_DAY_AND_MONTH).struct.unnest().cast(pl.Int32)
    proof = parts.filter(pl.col("3") > 99, (pl.col("1") > 12) != (pl.col("2") > 12))
    if proof.is_empty():
        return None
    return "day-first" if proof["1"][0] > 12 else "month-first"


def parse_dates(texts: pl.Series, order: str | None) -> tuple[Array, Array | None]:
    """The time on the clock, NaN if unreadable; and its offset, NaN or None where there is none."""
    return _regular(texts, order) or _any(texts, order)


def _regular(texts: pl.Series, order: str | None) -> tuple[Array, Array | None] | None:
    """The quick path, if all dates have the format of the first, in fields of fixed width."""
    shape = re.match(_REGULAR, texts[0] or "")
    if not shape or (shape["mark"] and order not in ("day-first", "month-first")):
        return None
    fields = "Ymd" if shape["iso"] else "dmY" if order == "day-first" else "mdY"
    pattern = (shape["iso"] or shape["mark"]).join(f"%{field}" for field in fields)
    pattern += shape["space"] + ("%H:%M:%S" if shape["seconds"] else "%H:%M")
    whole, end = 19 if shape["seconds"] else 16, shape.end()
    lengths = texts.str.len_bytes()
    if texts.null_count() or not lengths.min() == lengths.max() == len(texts[0]):
        return None
    head = texts if len(texts[0]) == whole else texts.str.head(whole)
    stamps = head.str.to_datetime(pattern, time_unit="ms", strict=False, cache=False)
    seconds = stamps.to_physical().to_numpy() / 1e3
    if shape["fraction"]:
        seconds += texts.str.slice(whole, end - whole).cast(pl.Float64, strict=False).to_numpy()
    if np.isnan(seconds).any():
        return None
    if len(texts[0]) == end:
        return seconds, None
    runs = texts.str.slice(end).rle().struct.unnest()
    parts = runs["value"].str.extract_groups(f"^{_OFFSET}$").struct.unnest()
    offsets = parts.select(_offset()).to_series().to_numpy()
    return None if np.isnan(offsets).any() else (seconds, np.repeat(offsets, runs["len"]))


def _any(texts: pl.Series, order: str | None) -> tuple[Array, Array]:
    spelt = texts.str.strip_chars().str.replace_all(r"[\u00a0\u202f]", " ")
    spelt = spelt.str.replace(r"^(\d{4})(\d\d)(\d\d)[T_ ](\d\d):?(\d\d):?", "$1-$2-$3 $4:$5:")
    parts = spelt.str.extract_groups(_DATE).struct.unnest()
    a, b, c = pl.col("a"), pl.col("b"), pl.col("c")
    year_first = (a.str.contains(r"^\d{4}$")) | ((order == "year-first") & (c.str.len_bytes() < 4))
    month_first = _is_word(a) | ((order == "month-first") & ~_is_word(b))
    settled = year_first | _is_word(a) | _is_word(b) | (order in ("day-first", "month-first"))
    year = pl.when(year_first).then(a).otherwise(c).cast(pl.Int32, strict=False)
    year += pl.when(year < 70).then(2000).when(year < 100).then(1900).otherwise(0)
    month = pl.when(month_first & ~year_first).then(a).otherwise(b).str.to_lowercase().str.head(3)
    month = month.replace(_MONTHS, [str(number) for number in range(1, 13)])
    day = pl.when(year_first).then(c).when(month_first).then(b).otherwise(a)
    date = pl.format("{}-{}-{}", year, month, day).str.to_date("%Y-%m-%d", strict=False)

    hour, half = _number("h"), pl.col("half").str.to_lowercase()
    shift = pl.when(half == "pm").then(12).otherwise(0) - 12 * (half.is_not_null() & (hour == 12))
    of_day = (_time_of_day() + shift * HOUR).fill_null(0)
    possible = (of_day <= DAY) & (_number("m") < 60).fill_null(True)
    possible &= (_number("s") <= 60).fill_null(True)
    seconds = pl.when(settled & possible).then(date.to_physical() * DAY + of_day)
    frame = parts.select(seconds=seconds, offset=_offset())
    return frame["seconds"].to_numpy(), frame["offset"].to_numpy()


def _is_word(field: pl.Expr) -> pl.Expr:
    return field.str.contains(r"^\D")


def _number(name: str) -> pl.Expr:
    return pl.col(name).str.replace(",", ".").cast(pl.Float64, strict=False)


def _time_of_day() -> pl.Expr:
    seconds = _number("s").fill_null(0) + _number("fraction").fill_null(0)
    return _number("h") * HOUR + _number("m") * 60 + seconds


def _offset() -> pl.Expr:
    size = _number("oh") * HOUR + _number("om").fill_null(0) * 60
    signed = pl.when(pl.col("sign") == "-").then(-size).otherwise(size)
    return signed.fill_null(pl.when(pl.col("utc").is_not_null()).then(0.0))

"""Guesses the legacy code page of a file that is not Unicode.

Statistical detection fails on the commonest case, an ASCII file with one ° or ü in it. So Latin
code pages are tried first, by likelihood. One fits if all its letters are in one alphabet.
"""

import re

_WESTERN = ("äöüßé", "àâçéèêëîïôùûüœ", "àèéìòù", "áéíñóúü", "áàâãçéêíóôõú", "åäöæøé")
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıİöşü",),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
# Symbols in plausible places: an exponent ends a word, and a quotation mark is not inside one.
_SIGN = re.compile(
    r"[°ºµ±×·½¼¾€£§©®™–—’´…•\xa0]|[²³¹](?![^\W\d_])|\b[Øø](?![^\W\d_])"
    r"|(?<!\w)[“„‘«»¿]|[“”«»](?!\w)"
)
_DEGREE_SIGNS = {b"\xa1": "mac_roman", b"\xf8": "cp850"}
_CASED_WORD = re.compile(rb"[\xc0-\xff][\xe0-\xff]{2,}")  # lower case after the first letter
_SAMPLE_LINES = 2000


def guess_code_page(data: bytes) -> str:
    """The most likely codec for `data`, which may be only the beginning of a file."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(line[:1000] for line in lines[:_SAMPLE_LINES])
    words = re.findall(rb"[A-Za-z\x80-\xff]{2,}", sample)
    # Words in Latin script have some ASCII letters, and seldom four other letters in a row.
    foreign = sum(bool(re.search(rb"^[\xc0-\xff]{2,}$|[\x80-\xff]{4}", word)) for word in words)
    if 4 * foreign <= sum(not word.isascii() for word in words):
        degrees = re.search(rb"(?<![A-Za-z\x80-\xff])([\xa1\xf8])[CF]\b", sample)
        if degrees:
            return _DEGREE_SIGNS[degrees[1]]
        for code_page, alphabets in _ALPHABETS.items():
            letters = _letters(sample, code_page)
            if any(letters <= set(alphabet + alphabet.upper()) for alphabet in alphabets):
                return code_page
        if all(map(str.isalpha, _letters(sample, "cp1252"))):
            return "cp1252"  # several Western languages at once
        return _by_statistics(sample, [*_OTHER_SCRIPTS, "cp1252", "cp1250"], "cp1252")
    # On a few words, statistics can mistake Cyrillic or Greek for a script of two bytes a letter.
    is_cased = all(word.isascii() or _CASED_WORD.fullmatch(word) for word in words)
    return _by_statistics(sample, ["cp1251", "cp1253"] if is_cased else _OTHER_SCRIPTS, "cp1251")


def _letters(sample: bytes, code_page: str) -> set[str]:
    text = _SIGN.sub("", sample.decode(code_page, "replace"))
    return {character for character in text if not character.isascii()}


def _by_statistics(sample: bytes, candidates: list[str], fallback: str) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=candidates, preemptive_behaviour=False).best()
    return best.encoding if best else fallback

"""Tidying a date as written, so that the rest of the reader meets one spelling of each sign."""

import re
from typing import Final

from mapping.lexicon.folding import fold_label

# Longer values are sentences. The limit also bounds the work that any pattern can be made to do.
LONGEST: Final = 120

_DASH: Final = re.compile("[‐-―−]")
_QUOTE: Final = re.compile("[’‘`´ʼ΄ʹ′]")
# An apostrophe before three digits stays, and keeps the value from being read: Italian "'800" is the 1800s.
_WORD_BREAK: Final = re.compile(r"'(?!\d{3})|(?<=\w):(?=[a-z])")
_TIME: Final = re.compile(
    r"(?<=\d)(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?"
    r" ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?(?=$|/| -)"
    r"|(?<=-\d\d-\d\d)(?:z|\+\d\d:\d\d)$"
)
# In lower case these letters are "in" and the French "vers". In capitals they are Roman months.
_LEADING_IN: Final = re.compile(r"^(\W*)(?:i|v|ve) (?=\w)")
_VERS: Final = re.compile(r"(?<![\w.])v\. ?(?=\d{3})")
# Nobody sets a long dash between a year and its month, so 1910-11 written with one is two years.
_SHORT_RANGE: Final = re.compile(r"(?<!\d)(\d{4})[–—](?=\d\d?\W*$)")
_UNKNOWN_DIGITS: Final = re.compile(r"(?<=\d{3})u\b|(?<=[\d-])uu\b")  # MARC's way to write x
_BRACKETED_WORDS: Final = re.compile(r"\(((?:\d\. [a-z])?[^\d()]*)\)")  # "(ca.)", "(1. Hälfte)"


def normalise(text: str) -> str:
    """The text folded, with one kind of dash and with spaces for apostrophes."""
    folded = fold_label(_QUOTE.sub("'", text))
    return _WORD_BREAK.sub(" ", _DASH.sub("-", folded)).strip()


def prepare(value: str) -> str:
    """As `normalise`, after first settling what depends on letter case or on the kind of dash."""
    value = _VERS.sub("circa ", _LEADING_IN.sub(r"\1", value.strip()))
    return normalise(_SHORT_RANGE.sub(r"\1 - ", value))


def tidy(text: str) -> str:
    """Drop a cataloguer's brackets, times of day, and punctuation left from the sentence round the date."""
    text = re.sub(r"[\[\]]", "", text)
    text = _strip_punctuation(_BRACKETED_WORDS.sub(r" \1 ", text))
    if "(" not in text[1:] and ")" not in text[:-1]:
        text = _strip_punctuation(text.strip("()"))
    text = _UNKNOWN_DIGITS.sub(lambda match: "x" * len(match[0]), text)
    return _TIME.sub("", " ".join(text.split()))


def _strip_punctuation(text: str) -> str:
    text = text.strip(" ,;:")
    # Two full stops are unknown digits or an open end.
    return text if text.endswith("..") else text.removesuffix(".").strip(" ,")

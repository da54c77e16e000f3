"""Decades and centuries, read from text whose words `translate` has turned into keywords."""

import re
from typing import Final

from mapping.dates.days import ROMAN
from mapping.dates.point import LAST_YEAR, Era, Point

_NUMBER: Final = r"(?P<number>\d\d?|[ivx]+)\.?(?: TH)?"
_NAMED_CENTURY: Final = tuple(
    re.compile(pattern)
    for pattern in (
        rf"{_NUMBER} CENTURY",
        rf"CENTURY_FIRST {_NUMBER}",
        # Beside a plain number or a lone I, one letter is something else: "20 s", "s. 19", "s.i.".
        r"(?P<number>\d\d?|[ivx]+)(?:\.|\.? TH) SHORT_CENTURY",
        r"(?P<number>[ivx]{2,}|[vx]) SHORT_CENTURY",
        r"SHORT_CENTURY (?P<number>[ivx]{2,}|[vx])\.?(?: TH)?",
    )
)
_SHORT_FIRST_CENTURY: Final = re.compile(r"SHORT_CENTURY i|i SHORT_CENTURY")
_BARE_NUMBER: Final = re.compile(_NUMBER)
_UNKNOWN_YEAR_OF_CENTURY: Final = re.compile(r"(1\d|20)(?:\.\.|\?\?|--|xx|__)")
_UNKNOWN_YEAR_OF_DECADE: Final = re.compile(r"(1\d\d|20\d)[x_-]")
_HUNDREDS: Final = re.compile(r"([1-9]\d?00) HUNDREDS")

_PLURAL: Final = r"(?:DECADE|HUNDREDS|YEARS)(?: YEARS?)?"
# A year in 00 is not among these, because "1900s" is a decade to some and a century to others.
_DECADE: Final = re.compile(rf"(\d\d?[1-9]0)\.? {_PLURAL}|(?:DECADE_FIRST|YEARS) (\d\d[1-9]0)")
_TENS: Final = rf"(?:([1-9]0)\.?(?: TH)? (?:{_PLURAL}|YEAR)|(?:DECADE_FIRST|YEARS) ([1-9]0)\.?(?: TH)?)"
_TENS_THEN_CENTURY: Final = re.compile(rf"{_TENS},? (?P<century>.+)")
_CENTURY_THEN_TENS: Final = re.compile(rf"(?P<century>.+CENTURY),? {_TENS}")


def read_period(text: str, era: Era | None, *, is_century: bool) -> Point | None:
    """A decade or century. `is_century` says that the other end of a range is one, so a number is enough."""
    if century := _century_number(text, era, is_century=is_century):
        first_year = 1 - century * 100 if era is Era.BC else (century - 1) * 100
        return Point(first_year, unspecified=2) if first_year < LAST_YEAR or era is Era.BC else None
    if era is Era.BC:
        return None
    year = _first_year_of_decade(text)
    return Point(year, unspecified=1) if 0 < year < LAST_YEAR else None


def _century_number(text: str, era: Era | None = None, *, is_century: bool = False) -> int:
    """19 for the nineteenth century, and 0 if the text is no century."""
    if match := _UNKNOWN_YEAR_OF_CENTURY.fullmatch(text):
        return int(match[1]) + 1
    if match := _HUNDREDS.fullmatch(text):
        return int(match[1]) // 100 + 1
    for pattern in _NAMED_CENTURY:
        if match := pattern.fullmatch(text):
            return _value(match["number"])
    if (era or is_century) and _SHORT_FIRST_CENTURY.fullmatch(text):
        return 1
    if match := _BARE_NUMBER.fullmatch(text):
        # Up to XII a numeral may be a month, and "xx" may stand for unknown digits.
        is_plainly_century = ROMAN.get(match["number"], 0) > 12 and text != "xx"
        return _value(match["number"]) if is_century or is_plainly_century else 0
    return 0


def _value(number: str) -> int:
    return int(number) if number.isdigit() else ROMAN.get(number, 0)


def _first_year_of_decade(text: str) -> int:
    """1920 for the 1920s, and 0 if the text is no decade."""
    if match := _UNKNOWN_YEAR_OF_DECADE.fullmatch(text):
        return int(match[1]) * 10
    if match := _DECADE.fullmatch(text):
        return int(match[1] or match[2])
    # "lata 20. XX w.", "20. gs. 20. gadi"
    if match := _TENS_THEN_CENTURY.fullmatch(text):
        tens = match[1] or match[2]
    elif match := _CENTURY_THEN_TENS.fullmatch(text):
        tens = match[2] or match[3]
    else:
        return 0
    century = _century_number(match["century"])
    return (century - 1) * 100 + int(tens) if century else 0

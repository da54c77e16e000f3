"""Dates in attributes that promise ISO 8601, such as EAD's `normal`.

Such a value is less ambiguous than prose: here "1910-11" is November, and "-1850" is before Christ.
"""

import re
from functools import lru_cache
from typing import Final

from mapping.dates.placeholders import is_open_end, is_placeholder
from mapping.dates.point import Point, Span, calendar_point, ordered_span
from mapping.dates.span import read_date
from mapping.dates.text import LONGEST, normalise

_TIME: Final = re.compile(r"(?<=\d)(?:t\d\d| \d\d:)[\d:.,]*(?:z|[+-]\d\d(?::?\d\d)?)?$")
_FORMS: Final = (
    re.compile(r"(-\d{4,6}|\+?\d{4})(?:-(\d\d)(?:-(\d\d))?)?", re.ASCII),  # extended: 1910-11-05
    re.compile(r"(-?\d{4})(\d\d)(\d\d)?", re.ASCII),  # basic: 19101105
)
_FULL_START: Final = re.compile(r"\d{4}-\d\d(?:-\d\d)?")
_SHORT_END: Final = re.compile(r"\d\d(?:-\d\d)?")


@lru_cache(maxsize=16_000)
def read_iso(value: str) -> Span | None:
    """The span that ISO 8601 gives the value. Whatever else archives write here is read as prose."""
    if len(value) > LONGEST:
        return None
    text = normalise(value)
    if is_placeholder(text):
        return None
    ends = [_TIME.sub("", end.strip()) for end in text.split("/")]
    if len(ends) == 1 and (point := _point(ends[0])):
        return Span(point, point)
    if len(ends) == 2 and (span := _interval(*ends)):
        return span
    return read_date(value)


def _interval(left: str, right: str) -> Span | None:
    leaves_out_the_year = len(right) < len(left) - 4
    if _FULL_START.fullmatch(left) and _SHORT_END.fullmatch(right) and leaves_out_the_year:
        right = left[: -len(right)] + right  # the end may leave out what it shares: "1910-11-05/07"
    start, end = _point(left), _point(right)
    # Year 0 and year 1 are real where the range itself lies that early: "-0500/0000", "0001/0100".
    if start and end and _are_ancient(start, end):
        return ordered_span(start, end)
    starts_open, ends_open = (not text or is_open_end(text) for text in (left, right))
    start_is_understood = start or starts_open
    end_is_understood = end or ends_open
    if not (start_is_understood and end_is_understood):
        return None
    return ordered_span(None if starts_open else start, None if ends_open else end)


def _are_ancient(start: Point, end: Point) -> bool:
    return start.year not in (0, -9999) and end.year < 1000


def _point(text: str) -> Point | None:
    for form in _FORMS:
        if match := form.fullmatch(text):
            return calendar_point(*(int(part or 0) for part in match.groups()))
    return None

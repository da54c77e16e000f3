"""A whole date value: one point, or a range between two."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Final

from mapping.enrichment.dates import words
from mapping.enrichment.dates.point import (
    Point,
    calendar_point,
    era_of,
    names_century,
    parts_of,
    read_point,
    split_qualifiers,
)
from mapping.enrichment.folding import fold_label

_LONGEST: Final = 120
_SEPARATOR: Final = re.compile(rf"\s*(?:--|-|/)\s*|\s(?:{words.UNTIL})\s")
_PERIOD: Final = re.compile(
    r"(?:(?:name=)?([^;=]*);\s*)?start=(-?\d{4,6});\s*end=(-?\d{4,6});?\s*(?:name=([^;=]*);?)?", re.ASCII
)
_PLAIN: Final = re.compile(r"([12]\d{3})(?:-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01]))?", re.ASCII)
_OPEN: Final = ("?", "..")


@dataclass(frozen=True, slots=True)
class Span:
    start: Point | None
    end: Point | None
    name: str = ""

    @property
    def edtf(self) -> str:
        if self.start and self.start == self.end:
            return self.start.edtf
        return "/".join(point.edtf if point else ".." for point in (self.start, self.end))


@lru_cache(maxsize=16_000)
def read_date(value: str) -> Span | None:
    if len(value) > _LONGEST:
        return None
    if plain := _PLAIN.fullmatch(value):  # most dates, and quick to read
        point = calendar_point(*(int(part or 0) for part in plain.groups()))
        if point:
            return Span(point, point)
    if period := _PERIOD.fullmatch(value.strip()):
        name = (period[1] or period[4] or "").strip()
        return _ordered(Point(int(period[2])), Point(int(period[3])), name)
    text = _unwrap(re.sub("[‐-―−]", "-", fold_label(value)))
    if point := read_point(text):
        return Span(point, point)
    if match := re.fullmatch(rf"(?:({words.AFTER})|{words.BEFORE}) (.+)", text):
        point = read_point(match[2])
        return (Span(point, None) if match[1] else Span(None, point)) if point else None
    if match := re.fullmatch(rf"(?:{words.BETWEEN}) (.+) (?:{words.AND}) (.+)", text):
        return _range(match[1], match[2])
    text = re.sub(rf"^(?:{words.FROM}) ", "", text)
    # Any dash or slash may be the one between the ends; the reading counts only if it is the only one.
    readings = {_range(text[: cut.start()], text[cut.end() :]) for cut in _SEPARATOR.finditer(text)} - {None}
    return readings.pop() if len(readings) == 1 else None


def _unwrap(text: str) -> str:
    """Drop a cataloguer's brackets, and punctuation left over from the sentence round the date."""
    text = re.sub(r"[\[\]]", "", text).strip(" ,;:")
    if re.search(r"[^.]\.$", text) and not era_of(text)[1]:
        text = text[:-1]
    if text.endswith(")") and "(" not in text[1:]:
        text = text.strip("()")
    return text.removeprefix("(").strip(" ,") if ")" not in text else text


def _range(left: str, right: str) -> Span | None:
    if not left or not right:
        return None
    if left in _OPEN or right in _OPEN:
        start, end = read_point(left), read_point(right)
        return Span(start, end) if start or end else None
    centuries = names_century(left) or names_century(right)
    era = era_of(split_qualifiers(right)[0])[1]
    start, end = (
        read_point(left, era, centuries),
        read_point(right, "ad" * (era_of(left)[1] == "ad"), centuries),
    )
    if start and not end and re.fullmatch(r"\d\d", right) and re.search(r"(?<![\d-])\d{4}$", left):
        return _short_end(start, int(right))
    if not (start and end and (start.month or not end.month or left[-1].isdigit())):
        start, end = _shared_parts(left, right)
    if not start or not end:
        return None
    if start.approximate and not end.month and not start.month:
        end = replace(end, approximate=True)  # "ca. 1920-1930" qualifies both ends
    return _ordered(start, end)


def _short_end(start: Point, digits: int) -> Span | None:
    """ "2014/15". Up to 12 the digits could be a month, which `read_point` has ruled on."""
    if digits <= 12 or start.month or digits <= start.year % 100:
        return None
    return _ordered(start, replace(start, year=start.year // 100 * 100 + digits))


def _shared_parts(left: str, right: str) -> tuple[Point | None, Point | None]:
    """Ends that share their year or month: "3-5 May 1900", "1950, Apr.-June"."""
    one, other = parts_of(left), parts_of(right)
    if not one or not other or bool(one[2]) != bool(other[2]):
        return None, None
    year, month = one[0] or other[0], one[1] or other[1]
    if not (year and month) or (one[0] and not one[1]) or (other[0] and not other[1] and not other[2]):
        return None, None
    return calendar_point(year, month, one[2]), calendar_point(other[0] or year, other[1] or month, other[2])


def _ordered(start: Point, end: Point, name: str = "") -> Span | None:
    return Span(start, end, name) if start.first <= end.last else None

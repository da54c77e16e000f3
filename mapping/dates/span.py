"""Reading a date as a catalogue writes it.

The value is tidied (`text`), its words become keywords in every language that knows them (`translate`), and
each translation is read (`statement`). Only what all the readings agree on counts.
"""

import re
from functools import lru_cache
from typing import Final

from msgspec.structs import replace

from mapping.dates.placeholders import is_open_end, is_placeholder
from mapping.dates.point import Point, Span, calendar_point, ordered_span
from mapping.dates.statement import read_statement
from mapping.dates.text import LONGEST, prepare, tidy
from mapping.dates.translate import translations
from mapping.dates.undated import without_no_date

__all__ = ["Span", "read_date"]

# It leaves out the years from 2090 and one day, which may be placeholders.
_PLAIN: Final = re.compile(
    r"(?!1899-12-30)(1\d{3}|20[0-8]\d)(?:-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01]))?", re.ASCII
)
# Not with a slash, which may stand between a year of the Hijra and the same year of our era.
_PLAIN_YEARS: Final = re.compile(r"(1\d{3}|20[0-8]\d)-(1\d{3}|20[0-8]\d)", re.ASCII)
_DCMI_PERIOD: Final = re.compile(
    r"(?:(?:name=)?([^;=]*);\s*)?start=(-?\d{4,6});\s*end=(-?\d{4,6});?\s*(?:name=([^;=]*);?)?", re.ASCII
)
# Years of the French Republic, and years in other scripts' digits, which mostly count from the Hijra.
_OTHER_CALENDAR: Final = re.compile(r"\ban [ivx]+\b|(?![0-9])\d")
# "i.e. 1901" corrects a misprint. Hungarian "i. e. 1500", before Christ, has a space and mostly a round year.
_CORRECTION: Final = re.compile(r"\[i\.? ?e\b|\bi\.?e\.? ?[12]\d{3}|\bi\. e\. (?:1[4-9]|20)(?!00|50)\d\d")


@lru_cache(maxsize=16_000)
def read_date(value: str) -> Span | None:
    """The span that a value names. None if it is not understood, can be read in two ways, or is no date."""
    if len(value) > LONGEST:
        return None
    if plain := _PLAIN.fullmatch(value):  # most dates, and quick to read
        point = calendar_point(*(int(part or 0) for part in plain.groups()))
        return Span(point, point) if point else None
    if (years := _PLAIN_YEARS.fullmatch(value)) and years[1] < years[2]:
        return Span(Point(int(years[1])), Point(int(years[2])))
    if period := _DCMI_PERIOD.fullmatch(value.strip()):
        return _dcmi_period(period)
    text = prepare(value)
    if len(text) > LONGEST or is_placeholder(text.strip("[]() ")):
        return None
    if _OTHER_CALENDAR.search(text) or _CORRECTION.search(text):
        return None
    text = tidy(without_no_date(text))
    if is_open_end(text):
        return None
    readings = {span for keywords in translations(text) if (span := read_statement(keywords))}
    if len(readings) > 1:
        # "listopad 1918" is November in Polish and October in Croatian, but 1918 in both.
        readings = {Span(_year_of(span.start), _year_of(span.end)) for span in readings}
    return readings.pop() if len(readings) == 1 else None


def _dcmi_period(match: re.Match[str]) -> Span | None:
    start, end = match.group(2, 3)
    if is_open_end(start) and is_open_end(end):
        return None
    name = (match[1] or match[4] or "").strip()
    return ordered_span(Point(int(start)), None if end == "9999" else Point(int(end)), name)


def _year_of(point: Point | None) -> Point | None:
    return point and replace(point, month=0, day=0)

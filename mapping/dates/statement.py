"""A whole value whose words are keywords: one date, a date with "before" or "after", or a range."""

import re
from typing import Final

from mapping.dates.point import Point, Span
from mapping.dates.ranges import read_range
from mapping.dates.single import read_point, take_apart

_OPEN_START: Final = re.compile(r"(?:BEFORE |UNTIL |\.{2,3})(.+)|(.+) EARLIER")
_OPEN_END: Final = re.compile(r"(?:AFTER|SINCE) (.+)|(?:SINCE )?(.+) LATER|(\d{4})\.{2,3}")
_WORDED_RANGES: Final = tuple(
    re.compile(pattern)
    for pattern in (
        r"BETWEEN (.+) AND (.+)",
        r"(.+) AND (.+) BETWEEN",
        r"AFTER (.+?)(?: AND| ?-)? BEFORE (.+)",
        r"(.+) LATER (.+) EARLIER",
    )
)
# Words that only announce a range with a dash or "to" in it.
_ANNOUNCEMENT: Final = re.compile(r"^(?:SINCE|BETWEEN) | (?:BETWEEN|EARLIER)$")
_SEPARATOR: Final = re.compile(r" ?(?:--?|/|\.{2,3}) ?| (?:TO|UNTIL) ")
_MOST_SEPARATORS: Final = 8  # two full dates with minus signs have seven
# In "18---19--" and "192--193-" only one of the dashes separates. The others stand for digits.
_RANGE_WITH_UNKNOWN_DIGITS: Final = re.compile(r"(1\d--|1\d\d-) ?[-/] ?(\d\d--|\d{3}-|\d{4})")


def read_statement(text: str) -> Span | None:
    if point := _point(text):
        return Span(point, point)
    if (match := _OPEN_START.fullmatch(text)) and (point := _point(_only_group(match))):
        return Span(None, point)
    if (match := _OPEN_END.fullmatch(text)) and (point := _point(_only_group(match))):
        return Span(point, None)
    for pattern in _WORDED_RANGES:
        if match := pattern.fullmatch(text):
            return read_range(match[1], " TO ", match[2])
    if " AND " in text:
        return _neighbouring_centuries(text)
    return _range_at_any_separator(_ANNOUNCEMENT.sub("", text))


def _point(text: str) -> Point | None:
    return read_point(take_apart(text))


def _only_group(match: re.Match[str]) -> str:
    return next(group for group in match.groups() if group)


def _neighbouring_centuries(text: str) -> Span | None:
    """A list such as "19th and 20th centuries" has no gap, so it is a range. Other lists are not."""
    left, _, right = text.partition(" AND ")
    span = read_range(left, " TO ", right)
    if not span or not span.start or not span.end:
        return None
    are_centuries = span.start.unspecified == span.end.unspecified == 2
    return span if are_centuries and span.end.year - span.start.year <= 100 else None


def _range_at_any_separator(text: str) -> Span | None:
    """Try each dash or slash as the middle of a range. A reading counts only if it is the only one."""
    if text.startswith("-"):
        text = re.sub(r"(?<=\d)--(?=\d)", "/-", text)  # in "-500--400" the second dash is a minus
    cuts = list(_SEPARATOR.finditer(text))
    if len(cuts) > _MOST_SEPARATORS:
        return None
    if match := _RANGE_WITH_UNKNOWN_DIGITS.fullmatch(text):
        return read_range(match[1], " TO ", match[2])
    readings = {read_range(text[: cut.start()], cut[0], text[cut.end() :]) for cut in cuts} - {None}
    return readings.pop() if len(readings) == 1 else None

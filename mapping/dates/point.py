"""What a date is read into: points, from a day to a century, and the span between two."""

from calendar import monthrange
from enum import StrEnum
from typing import Final

from msgspec import Struct

# Later four-digit numbers are inventory numbers, other calendars or placeholders.
LAST_YEAR: Final = 2100


class Era(StrEnum):
    """The era that is written beside a date."""

    BC = "BC"
    AD = "AD"


class Point(Struct, frozen=True, gc=False):
    """A day, month, year, decade or century. A month or day of 0 is not given."""

    year: int  # astronomical: 1 BC is 0
    month: int = 0
    day: int = 0
    unspecified: int = 0  # trailing digits of the year: 1 for a decade, 2 for a century
    approximate: bool = False
    uncertain: bool = False

    @property
    def edtf(self) -> str:
        text = f"Y{self.year}" if abs(self.year) > 9999 else _year(self.year)
        if self.unspecified:
            text = text[: -self.unspecified] + "X" * self.unspecified
        text += "".join(f"-{part:02}" for part in (self.month, self.day) if part)
        # EDTF has no way to qualify a year of five digits or one with unspecified ones.
        plain = self.unspecified or abs(self.year) > 9999
        return text if plain else text + self._qualifier

    @property
    def _qualifier(self) -> str:
        """EDTF's sign for an approximate date, an uncertain one, or one that is both."""
        if self.approximate:
            return "%" if self.uncertain else "~"
        return "?" if self.uncertain else ""

    @property
    def first(self) -> tuple[int, int, int]:
        """The year, month and day on which it begins."""
        return self.year, self.month or 1, self.day or 1

    @property
    def last(self) -> tuple[int, int, int]:
        """The year, month and day on which it ends."""
        year = self.year + 10**self.unspecified - 1
        month = self.month or 12
        return year, month, self.day or _days_in(year, month)


def _year(year: int) -> str:
    return f"{'-' if year < 0 else ''}{abs(year):04}"


def iso_day(day: tuple[int, int, int]) -> str:
    return f"{_year(day[0])}-{day[1]:02}-{day[2]:02}"


def _days_in(year: int, month: int) -> int:
    return monthrange(2000 + year % 400, month)[1]


def calendar_point(year: int, month: int = 0, day: int = 0) -> Point | None:
    """The year, month or day, if the calendar has it. 0 stands for a part that is not given."""
    if year > LAST_YEAR or month > 12:
        return None
    if not month:
        return Point(year)  # a day says nothing without its month
    return Point(year, month, day) if day <= _days_in(year, month) else None


class Span(Struct, frozen=True, gc=False):
    """From one point to another. A single date has the same point at both ends, and an open end is None."""

    start: Point | None
    end: Point | None
    name: str = ""

    @property
    def edtf(self) -> str:
        if self.start and self.start == self.end:
            return self.start.edtf
        return "/".join(point.edtf if point else ".." for point in (self.start, self.end))


def ordered_span(start: Point | None, end: Point | None, name: str = "") -> Span | None:
    """The span, unless it runs backwards or is open at both ends."""
    if start and end and start.first > end.last:
        return None
    return Span(start, end, name) if start or end else None

"""One date whose words are keywords (see `translate`), with its "circa", its question mark and its era."""

import re
from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from mapping.dates.days import LAST_CUT_YEAR, read_day
from mapping.dates.periods import read_period
from mapping.dates.point import LAST_YEAR, Era, Point, calendar_point

# In "192?" and "19??" the marks stand for digits.
_MARKS_FOR_DIGITS: Final = re.compile(r"(?<!\d)(?:\d\d?|1\d\d|20\d)\?$|\?\?$")
_CIRCA: Final = re.compile(r"^CIRCA |,? ROUGHLY$|(?<=\d)%$")
_BEFORE_CHRIST: Final = re.compile(r"^BC_FIRST |,? BC$")
_AFTER_CHRIST: Final = re.compile(r"^AD |,? AD$")
# A part of a period, such as "early 1920s", is read as the whole period. That is less exact but never wrong.
_PART: Final = re.compile(r"^PART,? |,? PART$")
_YEAR_WORD: Final = re.compile(r"\bYEAR\b(?! [ivx]+\b)")  # "an XII" and "anno XII" count from another start
_THOUSANDS: Final = re.compile(r"[1-9]\d{0,2}[., ]\d00")
_NEGATIVE: Final = re.compile(r"-(\d{1,6})(?:-(\d\d?)-(\d\d?))?")


class Written(Struct, frozen=True, gc=False):
    """A date's text, with what qualifies it taken off."""

    text: str
    approximate: bool
    uncertain: bool
    era: Era | None

    def qualify(self, point: Point | None) -> Point | None:
        """The point, marked as approximate or uncertain if this date is."""
        return point and replace(point, approximate=self.approximate, uncertain=self.uncertain)


def take_apart(text: str) -> Written:
    """Take "circa", a question mark, the era and words such as "early" off a date."""
    text = text.strip(" ,")
    uncertain = text.endswith("%")
    if text.endswith("?") and not _MARKS_FOR_DIGITS.search(text):
        text = text.rstrip("? ")
        uncertain = True
    approximate = False
    era = None
    # These come in either order: "ca. AD 50", "AD ca. 50", "late 3rd century BC", "Kr. e. 3. század vége".
    for _ in range(2):
        text, circa = _CIRCA.subn("", text)
        text, before_christ = _BEFORE_CHRIST.subn("", _PART.sub("", text))
        approximate = approximate or bool(circa)
        if before_christ:
            era = Era.BC
        elif era is None:
            text, after_christ = _AFTER_CHRIST.subn("", text)
            era = Era.AD if after_christ else None
    return Written(text, approximate, uncertain, era)


def read_point(written: Written, *, is_century: bool = False) -> Point | None:
    """The date, decade or century. `is_century` says that the other end of a range is a century."""
    point = read_period(written.text, written.era, is_century=is_century) or _exact(written)
    return written.qualify(point)


def negative_point(text: str) -> Point | None:
    """A year or day with a minus, counted as in ISO 8601."""
    match = _NEGATIVE.fullmatch(text)
    if not match or int(match[1]) == 0:
        return None
    return calendar_point(-int(match[1]), int(match[2] or 0), int(match[3] or 0))


def _exact(written: Written) -> Point | None:
    """A year, month or day, as opposed to a decade or century."""
    text, year_words = _YEAR_WORD.subn("", written.text)
    text = " ".join(text.split()).strip(" ,")
    if written.era:
        return _in_era(text, written.era)
    if text.startswith("-"):
        return None if _minus_may_mean_until(text) else negative_point(text)
    if match := re.fullmatch(r"(\d{3,4})(\.?)", text):
        may_be_cut = len(match[1]) == 3 and int(match[1]) <= LAST_CUT_YEAR and not year_words
        return None if may_be_cut or int(match[1]) == 0 else calendar_point(int(match[1]))
    is_year_and_month = re.fullmatch(r"\d{4}-\d\d?", text)
    if is_year_and_month and (written.approximate or year_words):
        return None  # nobody writes "circa" before ISO 8601, so this is a range
    return read_day(text)


def _minus_may_mean_until(text: str) -> bool:
    """Whether a leading minus may mean "until", as catalogues use it in "-1850" and even "-50"."""
    match = re.fullmatch(r"-([1-9]\d*)(-\d\d-\d\d)?", text)
    return match is not None and (int(match[1]) < 100 or 1000 <= int(match[1]) <= LAST_YEAR)


def _in_era(text: str, era: Era) -> Point | None:
    """A date that has an era beside it. The era shows that any number is a year, however short or long."""
    text = text.removesuffix(".")
    if _THOUSANDS.fullmatch(text):
        text = re.sub(r"\D", "", text)
    if re.fullmatch(r"\d{1,6}", text):
        year, month, day = int(text), 0, 0
    elif point := read_day(re.sub(r"(?<= )\d{1,3}$", lambda digits: digits[0].zfill(4), text)):
        year, month, day = point.year, point.month, point.day
    else:
        return None
    return calendar_point(1 - year if era is Era.BC else year, month, day) if year else None

"""Days, months and years, in digits or with the month as a keyword or a Roman numeral."""

import re
from typing import Final, NamedTuple

from mapping.dates.point import Point, calendar_point
from mapping.dates.words import MONTHS

_UNITS: Final = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN: Final = {"x" * (number // 10) + _UNITS[number % 10]: number for number in range(1, 22)}
# Three digits up to this may be a year that has lost its last digit, as in "[195]".
LAST_CUT_YEAR: Final = 210

_MONTH_NUMBERS: Final = {name: number for number, name in enumerate(MONTHS, 1)}
_ROMAN_MONTHS: Final = {numeral: number for numeral, number in ROMAN.items() if number <= 12}
_PART: Final = r"(\d\d?|\?\?|xx)"  # a month or day, perhaps unknown

_BASIC: Final = re.compile(r"(1[5-9]\d\d|20\d\d)(0[1-9]|1[0-2]|00(?=00))(\d\d)")
_YEAR_FIRST: Final = re.compile(rf"(\d{{3,4}})([-./ ]) ?{_PART}\2 ?{_PART}")
_YEAR_LAST: Final = re.compile(rf"{_PART}([-./ ]) ?{_PART}\2 ?(\d{{4}})")
_NORDIC: Final = re.compile(r"(\d\d?)(/)(\d\d?)[ -](\d{4})")  # "17/5 1814"
_YEAR_MONTH: Final = re.compile(r"(\d{4})(?:-(\d\d?|xx)|\. ?(\d\d))")
_MONTH_YEAR: Final = re.compile(r"(\d\d?(?=[./])|\d\d(?=-))[-./] ?(\d{4})")
# Dashes and slashes that join the parts of one date, and so are not the middle of a range.
_JOINED: Final = re.compile(
    r"\d\d? ?[-/] ?[A-Za-z]+ ?[-/ ] ?\d{4}|\d{4} ?[-/] ?[A-Za-z]+ ?[-/] ?\d\d?"
    r"|[A-Za-z]+ ?[-/]\d{4}|\d{4}[-/] [A-Z]+"
)
# After a year, a Roman numeral is a month only in the Hungarian "1848. III.". "1934 XII" is Fascist year 12.
_YEAR_THEN_NUMERAL: Final = re.compile(r"\d{4},? [ivx]+\.?")


class Parts(NamedTuple):
    """What a text gives of a date, with 0 for the rest."""

    year: int
    month: int
    day: int


def read_day(text: str) -> Point | None:
    """A year with its month, and perhaps its day."""
    has_ordinal = "TH" in text
    text = " ".join(text.replace("TH", " ").split()).strip(" ,").removesuffix(".")
    point = _in_digits(text) or _with_named_month(text)
    if point and has_ordinal and not point.day:
        return None
    return point


def could_be_two_years(text: str) -> bool:
    """Whether a year and month, as in "1910-11" or "1921-3", may as well be a range with a short end."""
    match = re.fullmatch(r"(\d{4})-(\d\d?)", text)
    if not match:
        return False
    year, digits = int(match[1]), int(match[2])
    if len(match[2]) == 1:
        return digits > year % 10
    is_next_year = digits == (year + 1) % 100
    # Since 2000 such values mostly come from programs, which mean ISO 8601.
    return is_next_year or (digits > year % 100 and year < 2000)


def parts_of(text: str) -> Parts | None:
    """Year, named month and day, of which any may be absent."""
    found: dict[str, int] = {}
    for word in re.findall(r"[^\s.,]+", text):
        if word in ("TH", "YEAR"):
            continue
        part, number = _part_named_by(word)
        if not part or part in found:
            return None
        found[part] = number
    if len(found) == 3 and list(found)[1] == "year":
        return None  # in "May 1900, 3" the last number is something else
    return Parts(found.get("year", 0), found.get("month", 0), found.get("day", 0))


def _part_named_by(word: str) -> tuple[str, int]:
    if month := _MONTH_NUMBERS.get(word) or _ROMAN_MONTHS.get(word):
        return "month", month
    if re.fullmatch(r"\d{3,4}", word) and _is_whole_year(word):
        return "year", int(word)
    if re.fullmatch(r"0?[1-9]|[123]\d", word):
        return "day", int(word)
    return "", 0


def _is_whole_year(digits: str) -> bool:
    """Whether the digits are a year, and not one that has lost its last digit."""
    return int(digits) > (0 if len(digits) == 4 else LAST_CUT_YEAR)


def _with_named_month(text: str) -> Point | None:
    if _YEAR_THEN_NUMERAL.fullmatch(text):
        return None
    parts = parts_of(re.sub("[-/]", " ", text) if _JOINED.fullmatch(text) else text)
    return calendar_point(*parts) if parts and parts.year and parts.month else None


def _in_digits(text: str) -> Point | None:
    if match := _BASIC.fullmatch(text):
        return _point(*match.groups())
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = match.groups()
        are_swapped = _number(month) > 12 and 0 < _number(day) <= 12
        if are_swapped:
            month, day = day, month
        return _point(year, month, day)
    if match := _YEAR_LAST.fullmatch(text) or _NORDIC.fullmatch(text):
        return _day_and_month_in_either_order(*match.groups())
    if match := _YEAR_MONTH.fullmatch(text):
        return None if could_be_two_years(text) else _point(match[1], match[2] or match[3])
    if match := _MONTH_YEAR.fullmatch(text):
        return _point(match[2], match[1])
    return None


def _day_and_month_in_either_order(first: str, separator: str, second: str, year: str) -> Point | None:
    one, other = _number(first), _number(second)
    if other > 12 >= one:
        return _point(year, month=first, day=second)
    day_comes_first = separator == "." or one > 12
    if day_comes_first or one == other:
        return _point(year, month=second, day=first)
    if not one or not other:
        return _point(year)
    return None  # 01/02/1900 is January in Boston and February in Bristol


def _point(year: str, month: str = "", day: str = "") -> Point | None:
    if not _is_whole_year(year) or _number(day) > 31:
        return None
    return calendar_point(int(year), _number(month), _number(day))


def _number(digits: str) -> int:
    """0 for a month or day that is marked as unknown."""
    return int(digits) if digits.isdigit() else 0

"""The two ends of a range, in keywords. One end often leaves out what the other says."""

import re
from typing import Final

from msgspec.structs import replace

from mapping.dates.days import LAST_CUT_YEAR, Parts, could_be_two_years, parts_of
from mapping.dates.placeholders import is_open_end
from mapping.dates.point import Era, Point, Span, calendar_point, ordered_span
from mapping.dates.single import Written, negative_point, read_point, take_apart

_YEAR: Final = re.compile(r"(?:YEARS? )?(\d{3,4})\.?(?: YEARS?)?")
_SHORT_YEAR: Final = re.compile(r"(\d\d?)\.?(?: YEARS?)?")
_ISO_MONTH_OR_DAY: Final = re.compile(r"\d{4}-\d\d(?:-\d\d)?")
_DOTTED_START: Final = re.compile(r"(\d\d?)\.(?: ?(\d\d?)\.?)?")  # "3." or "3.5." before "7.6.1900"


def read_range(left: str, separator: str, right: str) -> Span | None:
    """The span between two ends. `separator` keeps its spaces, since "1910-11" and "1910 - 11" differ."""
    first, last = take_apart(left), take_apart(right)
    if not first.text and not first.uncertain:
        return None
    if _is_open(right):
        return ordered_span(_read_alone(first), None)
    if _is_open(left):
        return ordered_span(None, _read_alone(last))
    if first.text.startswith("-"):
        return _from_negative_year(first, separator, last)
    if last.text.startswith("-"):
        return None
    has_short_end = _YEAR.fullmatch(first.text) and _SHORT_YEAR.fullmatch(last.text)
    if has_short_end and Era.BC not in (first.era, last.era):
        return _with_short_end(first, separator, last)
    first, last = _share_era(first, last, era_leads="BC_FIRST" in left)
    start, end = _both_ends(first, last)
    if not start or not end or _is_one_year_in_two_calendars(start, separator, end):
        return None
    if start.approximate and not start.month and not end.month:
        end = replace(end, approximate=True)  # "ca. 1920-1930" qualifies both ends
    return ordered_span(start, end)


def _is_open(text: str) -> bool:
    """Whether this end of a range says that there is no end, as "ongoing" and "9999" do."""
    text = text.strip()
    # A stray dash or full stop is no statement, and "00" is the short end of "1999/00".
    is_stray = re.fullmatch(r"[-/ ]*\.?|0{1,3}", text)
    return text == "ONGOING" or (is_open_end(text) and not is_stray)


def _read_alone(written: Written) -> Point | None:
    """The one end of an open range. "850-?" may as well be a year with a digit missing."""
    return None if re.fullmatch(r"\d{3}", written.text) and not written.era else read_point(written)


def _from_negative_year(first: Written, separator: str, last: Written) -> Span | None:
    """A range that starts with a minus, unless the minus or the dash can be read in another way."""
    start = first.qualify(negative_point(first.text))
    if not start or first.era:
        return None
    if end := last.qualify(negative_point(last.text)):
        return None if last.era else ordered_span(start, end)
    end = read_point(replace(last, era=last.era or Era.AD))
    if not end:
        return None
    dash_may_be_minus = separator.endswith("-") and end.year <= -start.year  # "-500-400"
    minus_may_mean_until = start.year <= -1000 and end.year >= -start.year  # "-1850/1860"
    return None if dash_may_be_minus or minus_may_mean_until else ordered_span(start, end)


def _with_short_end(first: Written, separator: str, last: Written) -> Span | None:
    """A range such as "1914-18", unless its end may be a month."""
    start = read_point(first)
    digits = re.sub(r"\D", "", last.text)
    if not start or int(digits) == 0:
        return None
    has_era = first.era or last.era
    if start.year < 1000 and not has_era:
        return None
    step = 10 ** len(digits)
    year = start.year // step * step + int(digits)
    if year <= start.year:
        year += step  # "1899/01"
        if year - start.year > 2:
            return None
    may_be_month = int(digits) <= 12 and not first.approximate
    if may_be_month and separator == "-":
        return None
    runs_into_next_century = year // 100 > start.year // 100
    reads_as_years = year <= start.year + 1 or runs_into_next_century  # "1910/11", "1899/01"
    if may_be_month and separator == "/" and not reads_as_years:
        return None
    end = calendar_point(year)
    if not end:
        return None
    return Span(start, replace(end, approximate=start.approximate, uncertain=last.uncertain))


def _share_era(first: Written, last: Written, *, era_leads: bool) -> tuple[Written, Written]:
    """An era written once counts for both ends: "300-200 BC", "AD 43-410", "i. e. 300-200"."""
    if not first.era:
        return replace(first, era=last.era), last
    if last.era:
        return first, last
    if first.era is Era.AD or era_leads:
        return first, replace(last, era=first.era)
    # In "300 BC - 200" the era of the end is unknown. It can only be AD where BC would run backwards.
    start = read_point(first)
    end = read_point(replace(last, era=Era.BC), is_century="CENTURY" in first.text)
    runs_backwards = start and end and start.year > end.year
    return first, replace(last, era=Era.AD) if runs_backwards else replace(last, text="")


def _both_ends(first: Written, last: Written) -> tuple[Point | None, Point | None]:
    """The two points of a range, each completed by what only the other end says."""
    first, last = _share_plural(first, last)
    if _are_iso_months(first.text, last.text):
        return first.qualify(_iso_point(first.text)), last.qualify(_iso_point(last.text))
    start, end = read_point(first), read_point(last)
    if _is_century(start) or _is_century(end):
        return _with_century(first, start, last, end)
    if start and end:
        return start, end
    if _are_early_years(first.text, last.text):
        return first.qualify(Point(int(first.text))), last.qualify(Point(int(last.text)))
    if first.era is Era.BC:
        return None, None
    start, end = _share_year_and_month(first.text, last.text, end)
    return first.qualify(start), last.qualify(end)


def _share_plural(first: Written, last: Written) -> tuple[Written, Written]:
    """Settle words for years, decades and hundreds that stand once for both ends."""
    one, other = _YEAR.fullmatch(first.text), _YEAR.fullmatch(last.text)
    if one and other and "YEARS" in first.text + last.text:  # "w latach 1920-1930" are years, not decades
        return replace(first, text=f"YEAR {one[1]}"), replace(last, text=f"YEAR {other[1]}")
    if other and (decade := re.fullmatch(r"DECADE_FIRST (\d{4})", first.text)):
        word = "DECADE_FIRST" if decade[1].endswith("0") and other[1].endswith("0") else "YEAR"
        return replace(first, text=f"{word} {decade[1]}"), replace(last, text=f"{word} {other[1]}")
    if re.match(r"\d{3}0\b", first.text) and re.fullmatch(r"[1-9]0 (?:DECADE|HUNDREDS)", last.text):
        return first, replace(last, text=first.text[:2] + last.text)  # "1920s-30s"
    if re.fullmatch(r"\d\d?00", first.text) and re.fullmatch(r"\d\d?00 HUNDREDS", last.text):
        return replace(first, text=f"{first.text} HUNDREDS"), last
    return first, last


def _is_century(point: Point | None) -> bool:
    return point is not None and point.unspecified == 2


def _with_century(
    first: Written, start: Point | None, last: Written, end: Point | None
) -> tuple[Point | None, Point | None]:
    """The ends of a range of which one is a century. In "3rd-2nd century BC" the other is one too."""
    both = first.text + " " + last.text
    is_named = "CENTURY" in both
    are_numerals = not re.search(r"\d", both)
    if is_named or are_numerals:
        return read_point(first, is_century=True), read_point(last, is_century=True)
    has_bare_numeral = re.search(r"(?<!\w)[ivx]+\b", both)  # "1935-XIII" is a year and its Fascist number
    return (None, None) if has_bare_numeral else (start, end)


def _are_iso_months(left: str, right: str) -> bool:
    """In "1910-11/1911-03" the end, which can only be a month, shows that the start is one."""
    if not (_ISO_MONTH_OR_DAY.fullmatch(left) and _ISO_MONTH_OR_DAY.fullmatch(right)):
        return False
    return could_be_two_years(left) != could_be_two_years(right)


def _iso_point(text: str) -> Point | None:
    return calendar_point(*map(int, text.split("-")))


def _are_early_years(left: str, right: str) -> bool:
    """Whether these are years, like "100-200" and "150-300". "192-195" may be two that lost a digit."""
    if not (re.fullmatch(r"[1-9]\d\d", left) and re.fullmatch(r"[1-9]\d\d", right)):
        return False
    return int(right) > LAST_CUT_YEAR or (int(left) % 50 == 0 and int(right) % 50 == 0)


def _share_year_and_month(left: str, right: str, end: Point | None) -> tuple[Point | None, Point | None]:
    """Ends such as "3-5 May 1900", "1950, Apr.-June" and "3.5.-7.6.1900"."""
    if end and end.day and (dotted := _DOTTED_START.fullmatch(left)):
        day, month = int(dotted[1]), int(dotted[2] or end.month)
        return (calendar_point(end.year, month, day) if day and month else None), end
    one, other = parts_of(left), parts_of(right)
    if not one or not other or not _can_share(one, other):
        return None, None
    if not other.month and not other.year and re.search(r"\d{4}$", left):
        return None, None  # "3 May 1900-10" may end in 1910
    return (
        calendar_point(one.year or other.year, one.month or other.month, one.day),
        calendar_point(other.year or one.year, other.month or one.month, other.day),
    )


def _can_share(one: Parts, other: Parts) -> bool:
    """Whether two incomplete dates can complete each other, as "3" and "5 May 1900" can."""
    has_year = bool(one.year or other.year)
    if one.month and other.month:
        return has_year
    starts_with_year_alone = one.year and not one.month
    has_month = bool(one.month or other.month)
    are_days_of_one_month = has_month and bool(one.day and other.day)
    return has_year and are_days_of_one_month and not starts_with_year_alone


def _is_one_year_in_two_calendars(start: Point, separator: str, end: Point) -> bool:
    """A year of the Hijra with ours beside it, as in "1320/1902". Round numbers are more likely a range."""
    are_two_years = separator.strip() == "/" and not (start.month or end.month)
    if not are_two_years or end.year % 50 == 0:
        return False
    ours = start.year * 0.970224 + 621.57  # the lunar year is shorter, and the count starts in 622
    return start.year > 0 and not start.unspecified and -1 <= end.year - ours <= 1

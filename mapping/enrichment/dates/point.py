"""One end of a date: a day, month, year, decade or century."""

import re
from calendar import monthrange
from dataclasses import dataclass, replace
from typing import Final

from mapping.enrichment.dates import words

# Later four-digit numbers are inventory numbers, other calendars or placeholders.
_LAST_YEAR: Final = 2100
_ROMAN: Final = {
    ("x" * (n // 10) + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[n % 10]): n
    for n in range(1, 22)
}
_CIRCA: Final = re.compile(rf"^(?:{words.CIRCA})(?:\.\s*|\s+|(?=\d))|\s\(?(?:circa|ca|c)\.?\)?$")
_ERA: Final = re.compile(
    rf"(?<=[\d ])\s*(?:({words.BEFORE_CHRIST})|{words.AFTER_CHRIST})$|^(?:a\.? ?d\.?|anno) ?(?=\d)"
)
_TIME: Final = re.compile(r"[t ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$")
_NUMBER: Final = rf"(\d\d?|[ivx]+) ?(?:{words.ORDINAL})?\.?"
_CENTURY: Final = re.compile(
    rf"(?:{words.PART_OF}[ -])?(?:{_NUMBER}[ -]?(?:{words.CENTURY})|(?:{words.CENTURY})\.? ?{_NUMBER}"
    rf"|(\d\d?(?={words.ORDINAL})|[ivx]{{2,}})(?:{words.ORDINAL})? (?:{words.SHORT_CENTURY})"
    r"|s\.? ?([ivx]{2,}))\.?"
)
_BARE_CENTURY: Final = re.compile(rf"(?:{words.PART_OF}[ -])?{_NUMBER}")
_DECADE: Final = re.compile(
    r"(?:the )?(\d\d[1-9])0(?:'?s|er(?: jahre)?|-talet)|(?:annees|jaren|anni|anos) (\d\d[1-9])0"
)
_FILLERS: Final = frozenset({"de", "of", "del", "the", "le", "den"})


@dataclass(frozen=True, slots=True)
class Point:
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
        return text + ("" if plain else ("", "~", "?", "%")[self.approximate + 2 * self.uncertain])

    @property
    def first(self) -> tuple[int, int, int]:
        return self.year, self.month or 1, self.day or 1

    @property
    def last(self) -> tuple[int, int, int]:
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
    if year > _LAST_YEAR or month > 12 or (day and not (month and day <= _days_in(year, month))):
        return None
    return Point(year, month, day)


def split_qualifiers(text: str) -> tuple[str, bool, bool]:
    """The text without brackets, "circa" and "?", and whether it had the last two."""
    text = text.strip(" ,")
    uncertain = text.endswith(("(?)", "?")) and not re.search(r"(?<!\d)\d{1,3}\?$|\?\?$", text)
    if uncertain:
        text = text.removesuffix("(?)").rstrip("? ")
    if text[-1:] in "~%" and text[-2:-1].isdigit():
        return text[:-1], True, text[-1] == "%"
    if (_ERA.search(text) or _CENTURY.fullmatch(text)) and not _CIRCA.match(text):
        return text, False, uncertain
    bare = _CIRCA.sub("", text)
    return bare.strip(), bare != text, uncertain


def era_of(text: str) -> tuple[str, str]:
    """The text without its era, and "bc", "ad" or ""."""
    match = _ERA.search(text)
    return (_ERA.sub("", text).strip(), "bc" if match[1] else "ad") if match else (text, "")


def read_point(text: str, era: str = "", centuries: bool = False) -> Point | None:
    """`era` and `centuries` say what the other end of a range implies for this one."""
    text, approximate, uncertain = split_qualifiers(text)
    text, own_era = era_of(text)
    era = own_era or era
    if era and re.fullmatch(r"[1-9]\d{0,5}", text):
        point = Point(1 - int(text)) if era == "bc" else calendar_point(int(text))
    elif era == "bc":
        return None
    else:
        point = _rough(text, centuries) or _numeric(_TIME.sub("", text).rstrip(".")) or _worded(text)
    return point and replace(point, approximate=approximate, uncertain=uncertain)


def names_century(text: str) -> bool:
    return _CENTURY.fullmatch(split_qualifiers(text)[0]) is not None


def _rough(text: str, centuries: bool) -> Point | None:
    if match := re.fullmatch(r"([12]\d)(?:\.\.|\?\?|--|xx|uu)", text):
        return Point(int(match[1]) * 100, unspecified=2) if int(match[1]) <= 20 else None
    if match := re.fullmatch(r"(1\d\d|20\d)[ux]", text) or _DECADE.fullmatch(text):
        return Point(int(match[match.lastindex or 1]) * 10, unspecified=1)
    if match := _CENTURY.fullmatch(text):
        number = match[match.lastindex or 1]
    elif (match := _BARE_CENTURY.fullmatch(text)) and (
        centuries or (len(match[1].strip("0123456789")) > 1 and text != "xx")
    ):
        number = match[1]
    else:
        return None
    century = int(number) if number.isdigit() else _ROMAN.get(number, 0)
    return Point((century - 1) * 100, unspecified=2) if 1 <= century <= 21 else None


def _numeric(text: str) -> Point | None:
    if re.fullmatch(r"-\d{4,6}", text):
        # "-1850" is also how catalogues write "until 1850".
        return None if 1000 <= -int(text) <= _LAST_YEAR else Point(int(text))
    if match := re.fullmatch(r"(1[5-9]\d\d|20\d\d)(0[1-9]|1[0-2])(\d\d)", text):
        return calendar_point(*map(int, match.groups()))
    if match := re.fullmatch(r"(\d{4})(?:([-./ ])(\d\d?|\?\?|xx)(?:\2(\d\d?|\?\?|xx))?)?", text):
        year, month, day = (int(part) if part and part.isdigit() else 0 for part in match.group(1, 3, 4))
        # "1910-11" may be November or two years; with a zero, as in "1905-06", ISO 8601 is meant.
        if not match[4] and month > year % 100 and (match[2] != "-" or month == year % 100 + 1 > 9):
            return None
        if match[3] and not match[4] and not month and match[2] == "/":
            return None  # "1999/00" is two years
        if month > 12 >= day > 0:
            month, day = day, month
        return calendar_point(year, month, day) if year else None
    if match := re.fullmatch(r"(\d\d?)([-./ ]) ?(\d\d?|[ivx]+)\2 ?(\d{4})", text):
        day, year = int(match[1]), int(match[4])
        month = int(match[3]) if match[3].isdigit() else _ROMAN.get(match[3], 99)
        if match[3].isdigit() and month > 12 >= day:
            day, month = month, day
        elif match[2] != "." and match[3].isdigit() and 0 < day <= 12 and day != month:
            return None  # 01/02/1900 is January in Boston and February in Bristol
        return calendar_point(year, month, day) if month else None
    if match := re.fullmatch(r"(\d\d?)[./](\d{4})", text):
        return calendar_point(int(match[2]), int(match[1]))
    return None


def parts_of(text: str) -> tuple[int, int, int] | None:
    """Year, named month and day in any order, with 0 for those that are absent."""
    found = {"year": 0, "month": 0, "day": 0}
    for word in re.split(r"[\s.,]+", text.strip(" .,")):
        if word in _FILLERS:
            continue
        if word in words.MONTHS:
            part, number = "month", words.MONTHS[word]
        elif re.fullmatch(r"[1-9]\d{3}", word):
            part, number = "year", int(word)
        elif match := re.fullmatch(rf"(0?[1-9]|[123]\d)(?:{words.ORDINAL})?", word):
            part, number = "day", int(match[1])
        else:
            return None
        if found[part]:
            return None
        found[part] = number
    return found["year"], found["month"], found["day"]


def _worded(text: str) -> Point | None:
    parts = parts_of(re.sub(r"^(\d\d?)-([a-z]+)-(\d{4})$", r"\1 \2 \3", text))
    return calendar_point(*parts) if parts and parts[0] and parts[1] else None

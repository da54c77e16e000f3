"""The dates of a unit: as they are written, and as ISO 8601."""

import re
from collections.abc import Iterator
from typing import Final

from lxml.etree import _Element

from mapping.dates.iso import read_iso
from mapping.dates.span import read_date
from mapping.dates.undated import says_no_date
from mapping.model import TEXT
from mapping.schemas.crosswalk import Value
from mapping.schemas.ead.text import attribute, text_of

# What `datechar` may say, other than that the date is that of creation.
_NOT_OF_THE_OBJECT: Final = re.compile(
    r"digiti|numéris|scan|deposit|acqui|accession|process|record.?keeping|copyright", re.IGNORECASE
)
_PUBLISHED: Final = re.compile(r"publi|issue|broadcast|veröffentl|uitgave", re.IGNORECASE)
_NOT_OF_CREATION: Final = re.compile(r"accumul|modif|usage|event|other|existence|coverage", re.IGNORECASE)
_OUR_CALENDARS: Final = ("", "greg", "grég", "juli")


def _is_of_the_object(date: _Element) -> bool:
    return not _NOT_OF_THE_OBJECT.search(date.get("datechar", ""))


def _is_before_our_era(date: _Element) -> bool:
    return date.get("era", "").lower().replace(".", "").startswith(("b", "v", "av"))


def written_dates(element: _Element) -> Iterator[str]:
    """the text of each date and range, with its era or calendar if that is not ours"""
    if not _is_of_the_object(element):
        return
    for single in element.iter("{*}unitdate", "{*}datesingle"):
        yield _with_reckoning(text_of(single), element)
    for span in element.iter("{*}daterange"):
        ends = [
            "" if (end := span.find(f"{{*}}{name}")) is None else text_of(end)
            for name in ("fromdate", "todate")
        ]
        if any(ends):
            yield _with_reckoning(" - ".join(end or "?" for end in ends), element)


def _with_reckoning(text: str, date: _Element) -> str:
    """The text with its era or calendar added, where it would otherwise be read as a year of our era."""
    calendar = date.get("calendar", "").strip()
    is_ours = calendar.lower()[:4] in _OUR_CALENDARS
    if not text or (is_ours and not _is_before_our_era(date)):
        return text
    span, normal = read_date(text), read_iso(date.get("normal", ""))
    if not is_ours:
        return f"{text} ({calendar})" if span and span != normal else text
    point = span and (span.start or span.end)
    would_read_as_our_era = point.year > 0 if point else re.fullmatch(r"[\d -]+", text)
    return f"{text} BC" if would_read_as_our_era else text


def normal_dates(element: _Element) -> Iterator[Value]:
    """`@normal`, or `@standarddate` of each date and range; `@datechar` may make it another property"""
    if not _is_of_the_object(element):
        return
    target = _property_of(element.get("datechar", ""))
    for date in _normals(element):
        if not says_no_date(date):
            yield Value(date, TEXT, target)


def _property_of(datechar: str) -> str:
    """The property for a date of this character, or "" for a date of creation, which is the rule's own."""
    if _PUBLISHED.search(datechar):
        return "dcterms:issued"
    return "dc:date" if _NOT_OF_CREATION.search(datechar) else ""


def _normals(element: _Element) -> Iterator[str]:
    if normal := "".join(element.get("normal", "").split()):
        # With era="bce" the digits are not ISO years, and would be read as ours.
        if normal[0] == "-" or not _is_before_our_era(element):
            yield normal
        return
    for single in element.iter("{*}datesingle"):
        yield attribute(single, "standarddate")
    for span in element.iter("{*}daterange"):
        ends = [span.find(f"{{*}}{name}") for name in ("fromdate", "todate")]
        written = [".." if end is None else attribute(end, "standarddate") for end in ends]
        if all(written):
            yield "/".join(written)

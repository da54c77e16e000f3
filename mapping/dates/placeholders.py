"""What people and programs put in a date field when they have no date."""

import re
from typing import Final

# These are no date wherever they stand, so at one end of a range they leave that end open.
_FILLED_IN: Final = re.compile(
    r"""
      (?:[-0?./_*\ ]|[xu]{4}(?:[-./][xu]{2}){0,2}|[xu]{2}[-./][xu]{2}[-./][xu]{4})+   # 0000-00-00, ----, uuuu
    | (?:-?9999|[23]999|2099|000[01])(?:([-./]?)\d\d\1\d\d)?
    | 9999-\d\d | 999 | 9{5,8}
    | \d\d?[-./]\d\d?[-./](?:0000|0001|9999)
    | yyyy(?:-?mm-?dd)?
    """,
    re.VERBOSE,
)
_MIDNIGHT: Final = r"[t ]00:00(?::00(?:\.0+)?)? ?(?:z|utc|gmt|[+-]00:?00)?"
_TIME: Final = re.compile(r"(?<=\d)[t ]\d\d?:\d\d[\d:.+ -]*(?:z|utc|gmt|am)?$")
# Day zero of spreadsheets, as several countries write it.
_SPREADSHEET_ZERO: Final = re.compile(r"1899-?12-?30|30[-./]12[-./]1899|12/30/1899")
# Day zero of Unix in any time zone, and those of Windows and SQL Server. Without a time they are real days.
_CLOCK_ZERO: Final = re.compile(
    r"(?:1970-01-01|01[./]01[./]1970)[t ]0[0-3]:00(?::00(?:\.0+)?)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?"
    r"|1969-12-31[t ](?:23:59:59z?|(?:1[6-9]|2\d):00:00-\d\d:?\d\d)"
    rf"|(?:1601|1753)-01-01{_MIDNIGHT}"
)


def is_open_end(text: str) -> bool:
    """Whether this end of a range, in lower case, only fills the place of a date."""
    return _FILLED_IN.fullmatch(_TIME.sub("", text)) is not None


def is_placeholder(text: str) -> bool:
    """Whether a whole value, in lower case, only fills the place of a date."""
    halves = re.split(r" ?/ ?| - |(?<=^\d{4})-(?=\d{4}$)", text)
    return _is_filler(text) or all(map(_is_filler, halves))


def _is_filler(text: str) -> bool:
    is_day_zero = _CLOCK_ZERO.fullmatch(text) or _SPREADSHEET_ZERO.fullmatch(_TIME.sub("", text))
    return bool(is_day_zero) or is_open_end(text)

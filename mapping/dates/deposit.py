"""The moments at which a repository took a record in. Dublin Core gives them as dates like any other."""

import re
from typing import Final

from mapping.dates.undated import says_no_date

# No cataloguer dates an object to the second. Midnight and noon are what programs add to a plain day.
_MOMENT: Final = re.compile(
    r"((?:199|20\d)\d-\d\d-\d\d)[T ](?!(?:00|12):00:00)\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?",
    re.ASCII,
)
_RECENT_DAY: Final = re.compile(r"(?:199|20\d)\d-\d\d-\d\d", re.ASCII)


def deposit_moments(dates: list[str]) -> set[str]:
    """Those of a record's dates that are a moment of deposit, or the day of one.

    The day counts because DSpace fills an empty date with it.
    """
    matches = [match for date in dates if len(date) > 18 and (match := _MOMENT.fullmatch(date))]
    moments = {text for match in matches for text in match.group(0, 1)}
    days = set(filter(_RECENT_DAY.fullmatch, dates)) if len(dates) > 1 else set()
    # If the record also calls the object undated, a recent day cannot be the object's date either.
    return moments | days if days and any(map(says_no_date, dates)) else moments

"""Datestamps as repositories write them, and as requests must."""

import re
from datetime import UTC, datetime


def read_datestamp(text: str) -> datetime | None:
    """A datestamp as a time in UTC, or None if it is unreadable.

    It may have fractions or an offset, and may lack its dashes. One without a zone is taken as UTC.
    """
    try:
        moment = datetime.fromisoformat(re.sub(r"\s", "", re.sub(r"(?<=\d) (?=\d\d:)", "T", text.strip())))
        return moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)
    except (ValueError, OverflowError):
        return None


def write_datestamp(moment: datetime, *, seconds: bool = True) -> str:
    text = moment.replace(tzinfo=None).isoformat(timespec="seconds")
    return text + "Z" if seconds else text[:10]

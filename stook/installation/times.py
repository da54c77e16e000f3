"""Times as the operator reads and types them."""

import time
from datetime import timedelta

from stook.installation.errors import UsageError


def iso(seconds: float | None) -> str | None:
    return None if seconds is None else time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def typed_moment(text: str | None, *, end: bool = False) -> float | None:
    """A typed date or time. With `end`, a date stands for its last second."""
    from harvester.oai.dates import read_datestamp

    if not text:
        return None
    moment = read_datestamp(text)
    if moment is None:
        raise UsageError(f"{text!r} is not a date; write 2024-05-31 or 2024-05-31T12:00:00Z")
    if end and len(text.strip()) <= 10:
        moment += timedelta(seconds=86399)
    return moment.timestamp()

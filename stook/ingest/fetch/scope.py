"""What a harvest is asked to list."""

from dataclasses import dataclass

from stook.installation.errors import UsageError
from stook.installation.times import iso, typed_moment


@dataclass(frozen=True, kw_only=True)
class Scope:
    full: bool = False
    since: str = ""
    until: str = ""
    limit: int = 0

    @property
    def is_partial(self) -> bool:
        """A partial harvest stores what it gets, but neither moves the watermark nor infers deletions."""
        return bool(self.since or self.until or self.limit)


def checked_scope(
    *, full: bool = False, since: str | None = None, until: str | None = None, limit: int | None = None
) -> Scope:
    start = iso(typed_moment(since)) or ""
    end = iso(typed_moment(until, end=True)) or ""
    if start and end and start > end:
        raise UsageError("--from is later than --until")
    if full and (start or end):
        raise UsageError("--full lists everything, so it cannot go with --from or --until")
    return Scope(full=full, since=start, until=end, limit=limit or 0)

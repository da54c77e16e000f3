"""What a harvest is asked to list."""

from collections.abc import Iterator
from dataclasses import dataclass

from harvester.records import Page
from stook.ingest.running import Running
from stook.ingest.triage import Listed
from store import problems, sources


@dataclass(frozen=True)
class Scope:
    full: bool = False
    since: str = ""
    until: str = ""
    limit: int = 0

    @property
    def is_trial(self) -> bool:
        """A trial neither moves the watermark nor infers deletions."""
        return bool(self.since or self.until or self.limit)


def begin_list(run: Running, full: bool, keep_problems: bool = False) -> Listed:
    with run.transaction() as connection:
        number = sources.by_id(connection, run.source.id).listing + 1
        sources.change(connection, run.source.id, listing=number)
        if not keep_problems:
            problems.clear_lists(connection, run.source.id)
    return Listed(number, full)


def limited(pages: Iterator[Page], limit: int) -> Iterator[Page]:
    left = limit
    for page in pages:
        if limit:
            page.records = page.records[:left]
            left -= len(page.records)
        yield page
        if limit and not left:
            return

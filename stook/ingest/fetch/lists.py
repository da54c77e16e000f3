"""What all lists have in common, whether of a repository or of files."""

from collections.abc import Iterator

from harvester.records import Page
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.checkpoint import Listed
from store import problems, sources

# Only a full list can show these, so they hold until the next one.
_OF_FULL_LISTS = ("format.partial",)


def begin_list(run: ActiveRun, *, full: bool, keep_problems: bool = False) -> Listed:
    """Give a new list its number, and drop the problems of earlier lists."""
    with run.transaction() as connection:
        number = sources.by_id(connection, run.source.id).listing + 1
        sources.change(connection, run.source.id, listing=number)
        if not keep_problems:
            problems.clear_lists(connection, run.source.id, () if full else _OF_FULL_LISTS)
    return Listed(number, full=full)


def limited(pages: Iterator[Page], limit: int) -> Iterator[Page]:
    """The pages up to so many records. A limit of 0 is none."""
    left = limit
    for page in pages:
        if limit:
            page.records = page.records[:left]
            left -= len(page.records)
        yield page
        if limit and not left:
            return

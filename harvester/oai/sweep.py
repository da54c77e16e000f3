"""Fetch records one by one: to get round a page that always fails, and to fill the gaps in a list."""

from collections.abc import Callable, Iterable, Iterator
from typing import Final

from harvester.errors import ForgetsFormat, HarvestError, ProtocolError, Refused, RequestFailed, Unreachable
from harvester.oai.client import Client
from harvester.oai.listing import Listing, TokensKeepDying
from harvester.records import Finding, Page, Position, Record

_MOST_FAILURES: Final = 10
_RETRIES: Final = 2
_BATCH: Final = 50


def can_get_round(error: HarvestError) -> bool:
    """Whether the fault may lie in one page, rather than in a repository that is down or busy."""
    if isinstance(error, RequestFailed):
        return not isinstance(error, Unreachable) and error.status in (0, 500, 502, 504)
    return isinstance(error, TokensKeepDying | ForgetsFormat)


def fetched(client: Client, prefix: str, identifiers: Iterable[str]) -> Iterator[Page]:
    """Get these records by GetRecord, in pages.

    A record that cannot be fetched comes with a fault. Many failures in a row mean that the repository is
    down, so the last one is raised.
    """
    records: list[Record] = []
    failures = 0
    for identifier in identifiers:
        try:
            records.append(client.get_record(identifier, prefix, _RETRIES))
            failures = 0
        except (ProtocolError, RequestFailed, Refused) as error:
            failures += 1
            unsupported = isinstance(error, ProtocolError) and error.code == "badVerb"
            if failures >= _MOST_FAILURES or unsupported or isinstance(error, Unreachable):
                yield Page(records[: len(records) - failures + 1])
                raise
            records.append(Record(identifier, fault=f"GetRecord failed: {error}"))
        if len(records) >= _BATCH and not failures:
            yield Page(records)
            records = []
    yield Page(records)


def swept(listing: Listing, position: Position, wanted: Callable[[list[str]], set[str]]) -> Iterator[Page]:
    """List the identifiers, and fetch those that are `wanted`. The last page carries the list's position."""
    for page in listing.pages(position):
        position = page.position or position
        headers = {record.identifier: record for record in page.records}
        missing = wanted([record.identifier for record in page.records])
        yield Page([record for name, record in headers.items() if name in missing and record.deleted])
        live = [name for name, record in headers.items() if name in missing and not record.deleted]
        for result in fetched(listing.client, listing.prefix, live):
            for record in result.records:
                if record.deleted:  # listed as live a moment ago, so this is no deletion to act on
                    record.deleted = False
                    record.fault = "it is listed, but GetRecord does not know it"
            yield result
        if len(headers) < len(page.records) and live:
            yield Page(
                [], findings=[Finding("list.incomplete", "GetRecord cannot tell shared identifiers apart")]
            )
    yield Page([], position)

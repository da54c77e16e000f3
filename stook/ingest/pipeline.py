"""Carry fetched pages through the other stages.

A thread fetches the next page while this one is mapped, in worker processes if the run is large.
Pages whose mapping has ended are decided and written in order, several to a transaction.
"""

import time
from collections import deque
from collections.abc import Iterator, Sequence, Set
from itertools import count, takewhile
from typing import Final

from harvester.errors import HarvestError, Stopped
from harvester.oai.client import OfferedSet
from harvester.records import Page, Record
from mapping.model import Problem
from stook.ingest.decide.arrival import Arrival, ThisList
from stook.ingest.decide.erased import Erased
from stook.ingest.decide.keys import Keys
from stook.ingest.fetch.fallbacks import refuse_fallbacks
from stook.ingest.fetch.prefetch import prefetched
from stook.ingest.fetch.receiver import OnCommit, Step
from stook.ingest.map.ahead import PreparedPage, map_ahead
from stook.ingest.run.checkpoint import Listed
from stook.ingest.run.result import Outcome
from stook.ingest.write.arrivals import ArrivalWriter
from stook.ingest.write.sets import keep_set_collections
from stook.ingest.write.writer import Writer
from store import erasures, records
from store.database import chunks
from store.records import StoredRecord

# These bound the pages that wait to be written, and so the memory in use.
_MOST_PAGES: Final = 16
_MOST_BYTES: Final = 6 * 2**20
_LONGEST_WAIT: Final = 1.0  # seconds
_PAGE_OF_PUT_OFF: Final = 200


class Pipeline:
    """The `Receiver` of what a run fetches; `fetch/receiver.py` describes the public methods."""

    def __init__(self, writer: Writer, *, map_unchanged: bool = False) -> None:
        self._writer = writer
        self._run = writer.run
        self._map_unchanged = map_unchanged
        self._page_numbers = count(1)
        with self._run.app.db.read() as connection:
            shared = records.shared_identifiers(connection, self._run.source.id)
            erased = erasures.listed(connection, self._run.source.id)
        self._erased = Erased(
            {row.key for row in erased}, {bytes.fromhex(d) for row in erased for d in row.digests}
        )
        self._keys = Keys(shared, self._run.settings.identity_field)

    @property
    def shared_identifiers(self) -> Set[str]:
        return self._keys.shared

    def take(self, pages: Iterator[Page | Step], listed: Listed, on_commit: OnCommit | None = None) -> None:
        for group in self._mapped_groups(pages):
            self._write(group, listed, on_commit)
            group.clear()  # or these pages would stay in memory while the next ones gather

    def take_files(self, pages: Iterator[Page], listed: Listed) -> None:
        # A state that is older than the stored one counts only if no later state comes from another file.
        put_off: list[Record] = []
        for group in self._mapped_groups(pages):
            put_off += self._write(group, listed, puts_off_older=True)
            group.clear()
        self.take((Page(part) for part in chunks(put_off, _PAGE_OF_PUT_OFF)), listed)

    def stage_deletions(self, gone: Sequence[StoredRecord], problems: Sequence[Problem] = ()) -> None:
        with self._writer.transaction() as transaction:
            transaction.stage_deletion(gone)
            transaction.report((None, problem) for problem in problems)
            self._run.count_unseen(Outcome.DELETED, [record.id for record in gone])

    def keep_sets(self, offered: list[OfferedSet]) -> None:
        keep_set_collections(self._writer, offered)

    def _mapped_groups(self, pages: Iterator[Page | Step]) -> Iterator[list[PreparedPage]]:
        """Start mapping each page as it comes, and hand on the pages that are due to be written."""
        waiting: deque[PreparedPage] = deque()
        try:
            for fetched in prefetched(pages, self._run.check_stop):
                if self._writer.run_mapper.is_behind:
                    yield from _first_of(waiting, len(waiting))
                    self._writer.run_mapper.reload()
                if isinstance(fetched, Page):
                    waiting.append(self._start_mapping(fetched))
                elif fetched is not None:
                    yield from _first_of(waiting, len(waiting))
                    fetched()
                yield from _first_of(waiting, _number_due(waiting, source_is_idle=fetched is None))
        except Stopped:
            raise
        except HarvestError:
            yield from _first_of(waiting, len(waiting))  # what arrived before the fault is kept
            raise
        yield from _first_of(waiting, len(waiting))

    def _start_mapping(self, page: Page) -> PreparedPage:
        number = next(self._page_numbers)
        refuse_fallbacks(self._run, page)
        screened = (self._erased.screened(record, self._keys) for record in page.records)
        arrivals = [Arrival(record, self._keys.of(record), number) for record in screened]
        return map_ahead(
            self._run, self._writer.run_mapper, page, arrivals, even_unchanged=self._map_unchanged
        )

    def _write(
        self,
        group: list[PreparedPage],
        listed: Listed,
        on_commit: OnCommit | None = None,
        *,
        puts_off_older: bool = False,
    ) -> list[Record]:
        """One transaction stores the pages and the checkpoint. Returns the records that were put off."""
        run = self._run
        pages = [prepared.page for prepared in group]
        arrivals = [one for prepared in group for one in prepared.finished()]
        findings = dict.fromkeys(finding for page in pages for finding in page.findings)
        this_list = ThisList(
            number=listed.number,
            run_id=run.id,
            full=listed.full,
            from_files=not run.source.is_remote,
            puts_off_older=puts_off_older,
            identity_field=run.settings.identity_field,
        )
        with self._writer.transaction() as transaction:
            put_off = ArrivalWriter(transaction, arrivals, self._keys, listed, this_list).write()
            listed.doubtful |= any(finding.code == "list.incomplete" for finding in findings)
            transaction.report((None, Problem(finding.code, detail=finding.detail)) for finding in findings)
            if on_commit:
                with_position = [page for page in pages if page.position]
                on_commit(transaction.connection, (with_position or pages)[-1])
        return put_off


def _number_due(waiting: deque[PreparedPage], *, source_is_idle: bool) -> int:
    """How many pages to write now. Few large transactions are faster than many small ones."""
    mapped = len(list(takewhile(lambda prepared: prepared.mapping.done(), waiting)))
    if len(waiting) >= _MOST_PAGES or sum(prepared.size for prepared in waiting) > _MOST_BYTES:
        return max(mapped, len(waiting) // 2)
    has_waited_long = bool(waiting) and time.monotonic() - waiting[0].arrived_at > _LONGEST_WAIT
    return mapped if source_is_idle or has_waited_long else 0


def _first_of(waiting: deque[PreparedPage], number: int) -> Iterator[list[PreparedPage]]:
    """Take so many pages off the queue, as one group; or as none, if there are none."""
    if number:
        yield [waiting.popleft() for _ in range(number)]

"""Pages in, committed items out: guess what needs mapping, map it ahead, and write pages in order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Final

from harvester.errors import HarvestError, Refused, RequestFailed, Stopped
from harvester.http.transport import Transport
from harvester.records import Page, Record
from mapping.model import Problem
from stook.ingest.ahead import ahead, interruptibly
from stook.ingest.keys import Keys
from stook.ingest.mapper import Mapper, Task
from stook.ingest.pool import Pool, Result
from stook.ingest.recipe import read_recipe
from stook.ingest.running import Running
from stook.ingest.triage import Arrival, Listed, Triage, joined_sets
from stook.ingest.writing import Writing
from store import records, sources
from store.codec import decompress
from store.database import Connection

# Pages that are ready together are committed together; these bound that, and so the memory in use.
_MOST_PAGES: Final = 16
_MOST_BYTES: Final = 6 * 2**20
_LONGEST_WAIT: Final = 1.0
OnCommit = Callable[[Connection, Page], None]
# Among the pages: something to do once all before it are written, and before any after it is mapped.
Step = Callable[[], None]


@dataclass
class _Prepared:
    page: Page
    arrivals: list[Arrival]
    result: Result
    size: int
    since: float


class Intake:
    def __init__(self, run: Running) -> None:
        self.run = run
        self.always_map = False
        # If a list, it gets the records that are older than their stored state, in place of the store.
        self.deferred: list[Record] | None = None
        self._pages = 0
        with run.app.db.read() as connection:
            self.keys = Keys(
                records.shared_identifiers(connection, run.source.id), run.settings.identity_field
            )
            delivered = sources.census(connection, run.source.id)["valid"]
        # The guard measures against the source as it was when nothing was staged, however many runs ago:
        # a flood of new rubbish must not dilute the loss.
        guard = (run.source.checkpoint or {}).get("guard") or {"delivered": delivered}
        self.delivered_before: int = guard["delivered"]
        # Deletions that a failed harvest has staged wait for a run that asks the source.
        self.deletes = run.kind not in ("reingest", "check-media") or bool(run.source.hold)
        self.pool = self._new_pool()
        run.exit_stack.callback(lambda: self.pool.close())
        with run.transaction() as connection:
            run.keep_checkpoint(connection, "guard", guard if delivered else None)
            if run.source.settled not in (None, self.fingerprint):
                sources.change(connection, run.source.id, settled=None)

    def _new_pool(self) -> Pool:
        app = self.run.app
        with app.db.read() as connection:
            recipe = read_recipe(connection, self.run.source, app.settings)
        self.fingerprint = recipe.fingerprint
        return Pool(Mapper(recipe, app.db), app.db.location, app.settings.workers)

    def reload(self) -> None:
        """After a change to what mapping looks up. Nothing may be in flight."""
        self.pool.close()
        self.pool = self._new_pool()

    @cached_property
    def transport(self) -> Transport:
        run = self.run
        transport = Transport(run.source.location, run.settings, run.stop, run.app.settings.admin_email)
        return run.exit_stack.enter_context(closing(transport))

    @contextmanager
    def writing(self) -> Iterator[Writing]:
        with self.run.transaction() as connection:
            writing = Writing(self.run, connection, self.pool.mapper)
            yield writing
            writing.items.flush()
            self.run.counts["rewritten"] += writing.items.written

    def consume(
        self, pages: Iterator[Page | Step], listed: Listed, on_commit: OnCommit = lambda _c, _p: None
    ) -> None:
        waiting: deque[_Prepared] = deque()

        def write(count: int) -> None:
            if count:
                self._write([waiting.popleft() for _ in range(count)], listed, on_commit)

        try:
            for page in ahead(pages, self.run.check_stop):
                if isinstance(page, Page):
                    waiting.append(self._prepare(page))
                elif page:
                    write(len(waiting))
                    page()
                ready = next(
                    (n for n, prepared in enumerate(waiting) if not prepared.result.done()), len(waiting)
                )
                if len(waiting) >= _MOST_PAGES or sum(prepared.size for prepared in waiting) > _MOST_BYTES:
                    write(max(ready, len(waiting) // 2))
                elif ready and (not page or time.monotonic() - waiting[0].since > _LONGEST_WAIT):
                    write(ready)
        except HarvestError as error:
            if not isinstance(error, Stopped):
                write(len(waiting))  # what arrived before the fault is kept
            raise
        write(len(waiting))

    def _prepare(self, page: Page) -> _Prepared:
        self._pages += 1
        arrivals = [Arrival(record, self.keys.of(record), self._pages) for record in page.records]
        fetch_mets = self.run.settings.fetch_mets
        with self.run.app.db.read() as connection:
            # Where METS is wanted, a record that was mapped without it is due too.
            current = [~records.stale(self.fingerprint)] * fetch_mets
            digests = records.digests(connection, self.run.source.id, [a.key for a in arrivals], *current)
        tasks = []
        for arrival in arrivals:
            record = arrival.record
            if record.content and (self.always_map or digests.get(arrival.key) != record.digest):
                arrival.task = Task(
                    arrival.key, record.content, tuple(joined_sets(record.sets).split()), compress=True
                )
                tasks.append(arrival.task)
                if fetch_mets:
                    arrival.mets_missing = self._attach_mets(arrival.task)
        size = sum(len(record.content) for record in page.records)
        return _Prepared(page, arrivals, self.pool.submit(tasks), size, time.monotonic())

    def _attach_mets(self, task: Task) -> bool:
        """Returns whether any is missing. One that cannot be fetched now keeps its stored copy."""
        missing = False
        for address in self.pool.mapper.linked_mets(task.content):
            try:
                task.attachments[address] = interruptibly(
                    partial(self.transport.fetch_whole, address), self.run.check_stop
                )
            except (RequestFailed, Refused):
                missing = True
        if missing:
            with self.run.app.db.read() as connection:
                ids = [
                    record.id
                    for record in records.by_keys(connection, self.run.source.id, [task.key]).values()
                ]
                stored = {
                    address: decompress(content)
                    for _, address, content in records.attachments(connection, ids)
                }
            task.attachments = stored | task.attachments
        return missing

    def _write(self, group: list[_Prepared], listed: Listed, on_commit: OnCommit) -> None:
        for prepared in group:
            mapped = (arrival for arrival in prepared.arrivals if arrival.task)
            for arrival, packed in zip(mapped, prepared.result.result(), strict=True):
                arrival.packed = packed
        with self.writing() as writing:
            Triage(writing, self.keys, listed, self.deferred).take(
                [arrival for prepared in group for arrival in prepared.arrivals]
            )
            findings = list(
                dict.fromkeys(finding for prepared in group for finding in prepared.page.findings)
            )
            listed.doubtful |= any(finding.code == "list.incomplete" for finding in findings)
            writing.report((None, Problem(f.code, detail=f.detail)) for f in findings)
            placed = [prepared.page for prepared in group if prepared.page.position]
            on_commit(writing.connection, placed[-1] if placed else group[-1].page)

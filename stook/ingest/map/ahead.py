"""Map a page's records while earlier pages are still being written.

The decision on a record is made in the transaction that stores it, which is too late to start mapping.
So every record whose digest is not the stored one is mapped now. A wrong guess only costs time.
"""

import time
from dataclasses import dataclass, field
from functools import partial

from harvester.errors import Refused, RequestFailed
from harvester.records import Page
from stook.ingest.decide.arrival import Arrival
from stook.ingest.fetch.prefetch import interruptibly
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.pool import Mapping
from stook.ingest.map.run_mapper import RunMapper
from stook.ingest.map.tasks import Task, arrived_task
from stook.ingest.run.active import ActiveRun
from store import known_ids, records
from store.codec import decompress
from store.packed import PackedRecord


@dataclass(slots=True)
class Prepared:
    """An arrival, with whatever has been mapped for it."""

    arrival: Arrival
    task: Task | None = None
    packed: PackedRecord | None = None
    lacks_mets: bool = False

    def mapped(self, mapper: Mapper) -> PackedRecord:
        """Maps it now if that was not done ahead, or was done under a key that it no longer has."""
        if self.packed is None or self.task is None or self.task.key != self.arrival.key:
            attachments = self.task.attachments if self.task else {}
            self.task = arrived_task(self.arrival.key, self.arrival.record)
            self.task.attachments = attachments
            self.packed = mapper.packed(self.task)
        return self.packed


@dataclass
class PreparedPage:
    page: Page
    prepared: list[Prepared]
    mapping: Mapping
    size: int  # bytes of XML
    arrived_at: float = field(default_factory=time.monotonic)

    def finished(self) -> list[Prepared]:
        """Waits for the mapping."""
        with_tasks = (one for one in self.prepared if one.task)
        for one, packed in zip(with_tasks, self.mapping.result(), strict=True):
            one.packed = packed
        return self.prepared


def map_ahead(
    run: ActiveRun, run_mapper: RunMapper, page: Page, arrivals: list[Arrival], *, even_unchanged: bool
) -> PreparedPage:
    digests = {} if even_unchanged else _digests_needing_no_mapping(run, run_mapper.fingerprint, arrivals)
    prepared = [Prepared(arrival) for arrival in arrivals]
    for one in prepared:
        arrival = one.arrival
        record = one.arrival.record
        if record.content and digests.get(arrival.key) != record.digest:
            arrival.mapped_ahead = True
            one.task = arrived_task(arrival.key, record)
            if run.settings.fetch_mets:
                one.lacks_mets = not _attach_mets(run, run_mapper.mapper, one.task)
    tasks = [one.task for one in prepared if one.task]
    _expect_kept_ids(run, [task for task in tasks if even_unchanged or task.key in digests])
    mapping = run_mapper.pool.submit(tasks)
    return PreparedPage(page, prepared, mapping, sum(len(record.content) for record in page.records))


def _digests_needing_no_mapping(
    run: ActiveRun, fingerprint: str, arrivals: list[Arrival]
) -> dict[str, bytes]:
    # A re-ingest cannot fetch METS, so where that is wanted, a harvest maps the stale records too.
    conditions = [~records.stale(fingerprint)] if run.settings.fetch_mets else []
    with run.app.db.read() as connection:
        return records.digests(connection, run.source.id, [arrival.key for arrival in arrivals], *conditions)


def _expect_kept_ids(run: ActiveRun, tasks: list[Task]) -> None:
    """Without this, a stored record whose items have kept older ids would be mapped twice at every change."""
    if tasks:
        with run.app.db.read() as connection:
            stored = records.by_keys(connection, run.source.id, [task.key for task in tasks])
            kept = known_ids.unlike_made(connection, [record.id for record in stored.values()])
        for task in tasks:
            task.ids = kept[stored[task.key].id] if task.key in stored else {}


def _attach_mets(run: ActiveRun, mapper: Mapper, task: Task) -> bool:
    """Returns whether every linked METS file was fetched. For one that was not, the stored copy is used."""
    has_all = True
    for address in mapper.linked_mets(task.content):
        try:
            task.attachments[address] = interruptibly(
                partial(run.transport.fetch_whole, address), run.check_stop
            )
        except (RequestFailed, Refused):
            has_all = False
    if not has_all:
        with run.app.db.read() as connection:
            ids = [record.id for record in records.by_keys(connection, run.source.id, [task.key]).values()]
            stored = {
                address: decompress(content) for _, address, content in records.attachments(connection, ids)
            }
        task.attachments = stored | task.attachments
    return has_all

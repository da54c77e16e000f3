"""A task is one record as the mapper takes it. It can be sent to a worker process."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct, field

from harvester.records import Record
from store import items, known_ids, records
from store.codec import Corrupt, decompress
from store.database import Connection
from store.records import StoredRecord, joined_sets
from store.states import Fault

LARGE_RECORD = 2**22  # bytes; about 12,000 units of a finding aid


class Task(Struct, array_like=True):
    key: str
    content: bytes
    sets: tuple[str, ...] = ()
    attachments: dict[str, bytes] = field(default_factory=dict)  # METS files, by address
    # Local ids to use in place of made ones. They are a guess, which is checked when the items are written.
    ids: dict[str, str] = field(default_factory=dict)
    compress: bool = False  # also compress the content, for a new version

    @property
    def is_large(self) -> bool:
        """Such a record is mapped so as to save memory rather than time."""
        return len(self.content) > LARGE_RECORD


def arrived_task(key: str, record: Record) -> Task:
    return Task(key, record.content, tuple(joined_sets(record.sets).split()), compress=True)


def stored_tasks(connection: Connection, batch: Sequence[StoredRecord]) -> dict[int, Task]:
    """By record id. A record has none if it has never been readable, or if its original is lost."""
    ids = [record.id for record in batch]
    versions = records.newest_readable(connection, ids)
    twins = items.twin_ids(connection, ids)
    kept = known_ids.unlike_made(connection, ids)
    attached: dict[int, dict[str, bytes]] = defaultdict(dict)
    for record_id, address, content in records.attachments(connection, versions):
        attached[record_id][address] = content
    tasks = {}
    for record in batch:
        if record.id in versions and (content := versions[record.id].content):
            try:
                tasks[record.id] = Task(
                    record.key,
                    decompress(content),
                    tuple(record.sets.split()),
                    {address: decompress(file) for address, file in attached[record.id].items()},
                    twins.get(record.id, {}) | kept[record.id],
                )
            except Corrupt:
                if record.fault is not Fault.FETCH:  # else `db check --repair` has asked for it again
                    raise
    return tasks

"""A task is one record as the mapper takes it. It can be sent to a worker process."""

from collections.abc import Sequence

from msgspec import Struct, field

from harvester.records import Record
from store import items, known_ids, records
from store.codec import decompress
from store.database import Connection
from store.records import StoredRecord, joined_sets


class Task(Struct, array_like=True):
    key: str
    content: bytes
    sets: tuple[str, ...] = ()
    attachments: dict[str, bytes] = field(default_factory=dict)  # METS files, by address
    # Local ids to use in place of made ones. They are a guess, which is checked when the items are written.
    ids: dict[str, str] = field(default_factory=dict)
    compress: bool = False  # also compress the content, for a new version


def arrived_task(key: str, record: Record) -> Task:
    return Task(key, record.content, tuple(joined_sets(record.sets).split()), compress=True)


def stored_tasks(connection: Connection, batch: Sequence[StoredRecord]) -> dict[int, Task]:
    """By record id. A record that has never been readable has none."""
    ids = [record.id for record in batch]
    versions = records.newest_readable(connection, ids)
    twins = items.twin_ids(connection, ids)
    kept = known_ids.unlike_made(connection, ids)
    tasks = {
        record.id: Task(
            record.key,
            decompress(content),
            tuple(record.sets.split()),
            ids=twins.get(record.id, {}) | kept[record.id],
        )
        for record in batch
        if record.id in versions and (content := versions[record.id].content)
    }
    for record_id, address, content in records.attachments(connection, tasks):
        tasks[record_id].attachments[address] = decompress(content)
    return tasks

"""Map many stored records again, with no network, and write their items."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final, NamedTuple

from stook.ingest.map.pool import Mapping
from stook.ingest.map.tasks import stored_tasks
from stook.ingest.run.result import Outcome
from stook.ingest.write.writer import Writer
from store import records
from store.database import Connection
from store.records import StoredRecord

_MOST_WAITING: Final = 4
# A finding aid may be a thousand times the size of an EDM record, so batches follow the bytes.
_BATCH_BYTES: Final = 2**20
_FIRST_BATCH: Final = 10
_LARGEST_BATCH: Final = 400
# Called inside the transaction that stores a batch, with each record's outcome by its id.
OnCommit = Callable[[Connection, dict[int, Outcome]], None]


class _Submitted(NamedTuple):
    batch: list[StoredRecord]
    mapped_ids: list[int]  # a record that has never been readable is not mapped
    mapping: Mapping


def remap(
    writer: Writer, conditions: Sequence[Any], after: int = 0, on_commit: OnCommit | None = None
) -> None:
    """Those that meet the conditions, and whose id is above `after`."""
    waiting: deque[_Submitted] = deque()
    for submitted in _submit_batches(writer, conditions, after):
        waiting.append(submitted)
        if len(waiting) >= _MOST_WAITING or waiting[0].mapping.done():
            _write(writer, waiting.popleft(), on_commit)
        while waiting and writer.run_mapper.is_behind:
            _write(writer, waiting.popleft(), on_commit)
        writer.run_mapper.keep_up()
    for submitted in waiting:
        _write(writer, submitted, on_commit)


def _submit_batches(writer: Writer, conditions: Sequence[Any], after: int) -> Iterator[_Submitted]:
    run = writer.run
    size = _FIRST_BATCH
    while batch := next(run.walk(records.REMAPPABLE, *conditions, after=after, size=size), []):
        with run.app.db.read() as connection:
            tasks = stored_tasks(connection, batch)
        average_bytes = sum(len(task.content) for task in tasks.values()) // len(batch) + 1
        after = batch[-1].id
        size = max(1, min(_LARGEST_BATCH, _BATCH_BYTES // average_bytes))
        yield _Submitted(batch, list(tasks), writer.run_mapper.pool.submit(list(tasks.values())))


def _write(writer: Writer, submitted: _Submitted, on_commit: OnCommit | None) -> None:
    batch = submitted.batch
    packed = dict(zip(submitted.mapped_ids, submitted.mapping.result(), strict=True))
    with writer.transaction() as transaction:
        staged = transaction.write_items(
            [(record, packed[record.id]) for record in batch if record.id in packed]
        )
        for record in batch:
            record.fingerprint = transaction.fingerprint
        records.save(transaction.connection, batch)
        if on_commit:
            changed = staged | transaction.items.rewritten_records
            on_commit(transaction.connection, {record.id: _outcome(record, changed) for record in batch})


def _outcome(record: StoredRecord, changed: set[int]) -> Outcome:
    if record.fault:
        return Outcome.QUARANTINED
    return Outcome.CHANGED if record.id in changed else Outcome.UNCHANGED

"""Map stored records again, with no network."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from stook.ingest.intake import Intake
from stook.ingest.pool import Result
from stook.ingest.writing import stored_tasks
from store import records
from store.database import Connection
from store.records import StoredRecord

_IN_FLIGHT = 4
# A finding aid may be a thousand times the size of an EDM record, so batches follow the bytes.
_BATCH_BYTES = 2**20
OnCommit = Callable[[Connection, int], None]


def remap(
    intake: Intake, conditions: Sequence[Any], after: int = 0, on_commit: OnCommit | None = None
) -> None:
    """With `on_commit`, which gets the last record's id, the records count as the run's own."""
    run = intake.run
    waiting: deque[tuple[list[StoredRecord], list[int], Result]] = deque()

    def write() -> None:
        batch, ids, result = waiting.popleft()
        packed = dict(zip(ids, result.result(), strict=True))
        with intake.writing() as writing:
            changed = writing.apply(
                [(record, packed[record.id]) for record in batch if record.id in packed], set()
            )
            for record in batch:
                record.fingerprint = writing.fingerprint
            records.save(writing.connection, batch)
            if on_commit:
                for record in batch:
                    differs = record.id in changed or record.id in writing.items.rewritten_records
                    run.counts.update(
                        ("seen", "quarantined" if record.fault else "changed" if differs else "unchanged")
                    )
                on_commit(writing.connection, batch[-1].id)

    size = 10
    while batch := next(run.walk(records.REMAPPABLE, *conditions, after=after, size=size), []):
        after = batch[-1].id
        with run.app.db.read() as connection:
            tasks = stored_tasks(connection, batch)
        average = sum(len(task.content) for task in tasks.values()) // len(batch) + 1
        size = max(1, min(400, _BATCH_BYTES // average))
        waiting.append((batch, list(tasks), intake.pool.submit(list(tasks.values()))))
        if len(waiting) >= _IN_FLIGHT or waiting[0][2].done():
            write()
    while waiting:
        write()

"""Settle which item gets an id that the objects of several records want. The others are its twins."""

from collections.abc import Iterable
from typing import Final

from stook.ingest.write.transaction import Transaction
from store import items, records
from store.codec import decode_naming
from store.database import Row, chunks
from store.states import Staged

_BATCH: Final = 200


def settle_twins(transaction: Transaction, paths: Iterable[str] | None = None) -> None:
    """A valid item wins, and then the smallest record key, so the order of arrival does not matter.

    Without `paths`, all of the source's contested ids are settled.
    """
    connection = transaction.connection
    released: list[Row] = []
    winners: set[int] = set()
    losers: set[int] = set()
    for path, rivals in items.twin_groups(connection, transaction.run.source.id, paths).items():
        winner = min(rivals, key=lambda row: (not row.sound, row.record))
        if winner.path != path:
            released += [row for row in rivals if row.path in (path, winner.path)]
            winners.add(winner.record_id)
        for row in rivals:
            if row is not winner and (row.path == path or _waits_to_be_delivered(row)):
                losers.add(row.record_id)
    transaction.items.withdraw(released)
    # The winners are written first, so that they find their ids free.
    for record_ids in (winners, losers):
        for part in chunks(sorted(record_ids), _BATCH):
            # Mapping a record whose deletion is staged would call that deletion off.
            live = [
                record for record in records.by_ids(connection, part) if record.pending is not Staged.DELETE
            ]
            transaction.remap(live, deliver_twins=True)


def _waits_to_be_delivered(twin: Row) -> bool:
    """A twin can be delivered under its other id, but only if Stook has made up its object's URI."""
    return bool(twin.sound and not twin.valid and not decode_naming(twin.naming).named)

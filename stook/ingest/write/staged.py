"""Apply the changes that were staged, once the guard or the operator has let them pass."""

from stook.ingest.write.twins import settle_twins
from stook.ingest.write.writer import Writer
from store import records, sources
from store.states import Staged


def apply_staged(writer: Writer, *, with_deletions: bool) -> None:
    run = writer.run
    conditions = [records.PENDING] if with_deletions else [records.PENDING, records.REMAPPABLE]
    for batch in run.walk(*conditions):
        writer.run_mapper.keep_up()
        with writer.transaction() as transaction:
            transaction.delete([record for record in batch if record.pending is Staged.DELETE])
            transaction.remap(
                [record for record in batch if record.pending is Staged.REMAP], may_withdraw=True
            )
            # In the same transaction, so that an object which has only moved is never seen as deleted.
            settle_twins(transaction, transaction.items.withdrawn_paths)
    with writer.transaction() as transaction:
        connection = transaction.connection
        settle_twins(transaction)
        sources.change(connection, run.source.id, hold=None)
        if with_deletions or not records.count(connection, run.source.id, records.PENDING):
            run.save_checkpoint(connection, guard=None)

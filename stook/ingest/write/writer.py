"""What a run needs in order to change items."""

from collections.abc import Iterator
from contextlib import contextmanager

from stook.ingest.map.run_mapper import RunMapper
from stook.ingest.run.active import ActiveRun
from stook.ingest.write.guard import note_baseline
from stook.ingest.write.transaction import Transaction
from store import owed, sources
from store.states import Owed


class Writer:
    """Make one at the start of the run, before anything is staged: it notes the guard's baseline."""

    def __init__(self, run: ActiveRun) -> None:
        self.run = run
        self.run_mapper = RunMapper(run)
        with run.transaction() as connection:
            self.baseline = note_baseline(run, connection)
            run.save_checkpoint(connection, open_since=run.open_since)

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        run = self.run
        with run.transaction() as connection:
            source = sources.by_id(connection, run.source.id)
            fingerprint = self.run_mapper.fingerprint_for(source)
            # Records are about to get another fingerprint, so the source no longer has just one.
            if source.settled not in (None, fingerprint):
                sources.change(connection, source.id, settled=None)
            transaction = Transaction(run, connection, self.run_mapper.mapper, fingerprint)
            yield transaction
            if transaction.items.written:
                owed.note(connection, source.id, Owed.CONCLUSION)
            transaction.items.flush()
            run.counts["rewritten"] += transaction.items.written

"""What a run needs in order to change items."""

from collections.abc import Iterator
from contextlib import contextmanager

from stook.ingest.map.run_mapper import RunMapper
from stook.ingest.run.active import ActiveRun
from stook.ingest.write.guard import note_baseline
from stook.ingest.write.transaction import Transaction
from store import sources


class Writer:
    """Make one at the start of the run, before anything is staged: it notes the guard's baseline."""

    def __init__(self, run: ActiveRun) -> None:
        self.run = run
        self.run_mapper = RunMapper(run)
        with run.transaction() as connection:
            self.baseline = note_baseline(run, connection)
            # Records are about to get another fingerprint, so the source no longer has just one.
            if run.source.settled not in (None, self.run_mapper.fingerprint):
                sources.change(connection, run.source.id, settled=None)

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self.run.transaction() as connection:
            transaction = Transaction(self.run, connection, self.run_mapper)
            yield transaction
            transaction.items.flush()
            self.run.counts["rewritten"] += transaction.items.written

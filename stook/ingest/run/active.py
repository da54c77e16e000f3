"""A run while it is under way: what every stage needs to know of it, and how it writes."""

import logging
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from typing import Any, Final

from msgspec.structs import replace

from harvester.errors import Stopped
from harvester.http.transport import Transport
from mapping.model import Problem
from stook.ingest.run.checkpoint import Checkpoint
from stook.ingest.run.control import Control
from stook.ingest.run.events import Events
from stook.ingest.run.result import Outcome
from stook.ingest.run.signals import Signals
from stook.installation.app import App, Data
from stook.sources.settings import settings_of
from store import problems, records, run_records, runs, sources
from store.database import Connection
from store.records import StoredRecord
from store.sources import Source
from store.states import RunStatus
from store.write_lock import Company

log = logging.getLogger("stook")
_LOG_PROGRESS_EVERY: Final = 5  # seconds
_MOST_LOGGED: Final = 20
_MOST_REMARKS: Final = 8


class ActiveRun:
    def __init__(self, app: App, source: Source, row: runs.Run, control: Control, signals: Signals) -> None:
        self.app = app
        self.id = row.id
        self.kind = row.kind
        self.started = row.started
        self.control = control
        # These three are as the run found them. Only the checkpoint is kept up to date.
        self.source = source
        self.settings = settings_of(source)
        self.checkpoint = Checkpoint.from_stored(source.checkpoint)

        self.counts: Counter[str] = Counter()
        self._counted: dict[str, list[int]] = defaultdict(list)  # records by outcome, until they are stored
        self.total: int | None = None
        self.events = Events(row.id)
        self._progress_logged_at = 0.0

        self.stop = threading.Event()
        self.signals = signals
        self.cancelled = False  # a person stopped it, rather than a shutdown
        self.exit_stack = ExitStack()  # what is closed when it ends

        self.status = RunStatus.OK
        self.message: str | None = None
        self.remarks: list[str] = []
        self.is_partial = False
        self.list_was_whole = True
        self.result: Data = {}  # set when it has ended

    @cached_property
    def transport(self) -> Transport:
        transport = Transport(self.source.location, self.settings, self.stop, self.app.settings.admin_email)
        return self.exit_stack.enter_context(closing(transport))

    @property
    def open_since(self) -> int:
        """An item that got its id from this run or a later one is a newcomer: that id is not final."""
        return self.checkpoint.open_since or self.id

    def count(self, outcome: Outcome, record_id: int | None) -> None:
        """A deletion may have no record, if several share its identifier."""
        self.counts["seen"] += 1
        self.counts[outcome] += 1
        if record_id is not None:
            self._counted[outcome.value].append(record_id)

    def count_unseen(self, outcome: Outcome, record_ids: Sequence[int]) -> None:
        """Records that do not count towards the run's progress."""
        self.counts[outcome] += len(record_ids)
        self._counted[outcome.value] += record_ids

    def check_stop(self) -> None:
        if self.stop.is_set() or self.control.stop.is_set() or self.signals.received:
            raise Stopped

    @contextmanager
    def transaction(self, company: Company = Company.OTHER_SOURCES) -> Iterator[Connection]:
        """Writes only while the lease holds, and commits the counts with the data."""
        self.check_stop()
        with self.app.db.write(lambda _waited: self.check_stop(), company) as connection:
            runs.renew(connection, self.id)
            try:
                yield connection
                run_records.add(connection, self.id, self._counted)
            finally:
                self._counted.clear()  # if the transaction fails, these records may never exist
            if runs.renew(
                connection, self.id, counts=dict(self.counts), total=self.total, **self.events.to_store()
            ):
                self.cancelled = True
                self.stop.set()
        self._show_progress()

    def _show_progress(self) -> None:
        seen = self.counts["seen"]
        self.control.progress(seen, self.total)
        if seen and time.monotonic() - self._progress_logged_at > _LOG_PROGRESS_EVERY:
            self._progress_logged_at = time.monotonic()
            log.info("run.progress", extra={"seen": seen, "total": self.total})

    def save_checkpoint(self, connection: Connection, **parts: object) -> None:
        """Replace the named parts of the checkpoint. None removes a part."""
        stored = replace(self.checkpoint, **parts).to_stored()
        sources.change(connection, self.source.id, checkpoint=stored)
        # Read back, so that it stays as it was saved while the list's counts go on.
        self.checkpoint = Checkpoint.from_stored(stored)

    def walk(self, *conditions: Any, after: int = 0, size: int = 200) -> Iterator[list[StoredRecord]]:
        """The source's records that meet the conditions, in batches. The caller may write between them."""
        while True:
            with self.app.db.read() as connection:
                batch = records.walk(connection, self.source.id, after, size, *conditions)
            if not batch:
                return
            after = batch[-1].id
            yield batch

    def report(self, problem: Problem) -> None:
        """Store a problem of the list as a whole."""
        with self.transaction() as connection:
            problems.add(connection, self.source.id, self.id, [(None, None, problem)])

    def remark(self, text: str) -> None:
        """Add to what the run says when it has ended, however it ends."""
        if text not in self.remarks and len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(text)

    def warn(self, problem: Problem) -> None:
        """Store a problem of the list that the operator should hear of unasked."""
        self.report(problem)
        self.remark(problem.detail)

    def log_quarantine(self, key: str, reason: str) -> None:
        """Only the first few are logged, so that a broken source cannot flood the log."""
        self.counts["logged"] += 1
        if self.counts["logged"] <= _MOST_LOGGED:
            last = self.counts["logged"] == _MOST_LOGGED
            log.warning("record.quarantined", extra={"record": key, "reason": reason, "last_logged": last})

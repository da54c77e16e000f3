"""A run's life: take the lease, keep it alive, and always say how the run ended."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, Final
from uuid import uuid4

from structlog.contextvars import bound_contextvars

from harvester.errors import HarvestError, Stopped
from stook.app import App, Data
from stook.errors import Busy, StookError
from stook.ingest.aftermath import announce, note_outcome, note_start
from stook.sources.settings import settings_of
from stook.views.runs import run_data
from store import delivery, problems, records, runs, sources
from store.database import Connection, StoreError, now
from store.records import StoredRecord
from store.sources import Source

log = logging.getLogger("stook")
_PROGRESS_EVERY: Final = 5
_POLL: Final = 0.5


@dataclass
class Control:
    """How a caller watches a run and stops it."""

    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[int, int | None], None] = lambda seen, total: None
    say: Callable[[str], None] = lambda text: None
    only_if_due: bool = False


class NotDue(StookError):
    """Somebody else has done the scheduled run."""


class Running:
    def __init__(self, app: App, source: Source, run_id: int, kind: str, control: Control) -> None:
        self.app, self.source, self.id, self.kind, self.control = app, source, run_id, kind, control
        self.settings = settings_of(source)
        self.stop = threading.Event()
        self.counts: Counter[str] = Counter()
        self.total: int | None = None
        self.status = "ok"
        self.message: str | None = None
        self.cancelled = False
        self.trial = False
        self.whole = True  # a list that may lack records is no success
        self.result: Data = {}
        self.exit_stack = ExitStack()
        self._last_progress = 0.0

    def check_stop(self) -> None:
        if self.stop.is_set() or self.control.stop.is_set():
            raise Stopped

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Writes only while the lease holds, and commits the counts with the data."""
        self.check_stop()
        with self.app.db.write() as connection:
            runs.renew(connection, self.id)
            yield connection
            runs.renew(connection, self.id, counts=dict(self.counts), total=self.total)
        self.control.progress(self.counts["seen"], self.total)
        if self.counts["seen"] and time.monotonic() - self._last_progress > _PROGRESS_EVERY:
            self._last_progress = time.monotonic()
            log.info("run.progress", extra={"seen": self.counts["seen"], "total": self.total})

    def walk(self, *conditions: Any, after: int = 0, size: int = 200) -> Iterator[list[StoredRecord]]:
        while True:
            with self.app.db.read() as connection:
                batch = records.walk(connection, self.source.id, after, size, *conditions)
            if not batch:
                return
            after = batch[-1].id
            yield batch

    def keep_checkpoint(self, connection: Connection, name: str, state: Data | None) -> None:
        kept = {k: v for k, v in ((self.source.checkpoint or {}) | {name: state}).items() if v}
        sources.change(connection, self.source.id, checkpoint=kept or None)
        self.source = replace(self.source, checkpoint=kept)

    def watch(self, ended: threading.Event) -> None:
        """On a thread: pass on a wish to stop, and show life while the run waits for a slow source."""
        beat = min(5, self.app.settings.lease_seconds / 4)
        while not ended.wait(_POLL):
            with suppress(StoreError):
                with self.app.db.read() as connection:
                    row = runs.get(connection, self.id)
                    silent = now(connection) - row.heartbeat if row else 0
                self.cancelled = bool(row and row.cancel)
                if not row or row.cancel or row.finished or self.control.stop.is_set():
                    self.stop.set()
                elif silent > beat:
                    with self.app.db.write() as connection:
                        runs.renew(connection, self.id)


@contextmanager
def running(app: App, source: Source, kind: str, control: Control | None = None) -> Iterator[Running]:
    """A failure inside becomes the run's result, not an exception. Raises Busy if the lease is taken."""
    token, control, ended = uuid4().hex, control or Control(), threading.Event()
    runs.in_hand.add(token)
    try:
        run = _begin(app, source, kind, token, control)
        threading.Thread(target=run.watch, args=(ended,), daemon=True).start()
        with bound_contextvars(source=source.name, run=run.id):
            log.info("run.started", extra={"kind": kind})
            try:
                with run.exit_stack:
                    yield run
            except (Stopped, KeyboardInterrupt) as error:
                run.status, run.message = (
                    "interrupted",
                    "cancelled" if run.cancelled else "stopped before its end",
                )
                run.cancelled |= isinstance(error, KeyboardInterrupt)
            except (HarvestError, StookError, StoreError) as error:
                run.status, run.message = "failed", str(error)
            except Exception as error:
                run.status, run.message = "failed", f"{type(error).__name__}: {error}"
                raise
            finally:
                run.stop.set()
                _end(run)
    finally:
        ended.set()
        runs.in_hand.discard(token)


def _begin(app: App, source: Source, kind: str, token: str, control: Control) -> Running:
    with app.db.write() as connection:
        started = runs.start(connection, source.id, kind, token, app.settings.lease_seconds)
        if not isinstance(started, int):
            raise Busy(
                f"run {started.id} of {source.name} is still running; wait, "
                f"or stop it with `stook cancel {source.name}`"
            )
        source = sources.by_id(connection, source.id)
        due = source.next_run is not None and source.next_run <= now(connection) and not source.paused
        if source.removed or (control.only_if_due and not due):
            raise NotDue(f"{source.name} has been removed, or is not due")
        if kind == "harvest":
            note_start(connection, source)
    return Running(app, source, started, kind, control)


def _end(run: Running) -> None:
    try:
        with run.app.db.write() as connection:
            runs.renew(connection, run.id)
            source = sources.by_id(connection, run.source.id)
            if not source.removed and (published := settings_of(source).published) != (
                source.exposure == "on"
            ):
                delivery.expose(connection, source.id, "on" if published else "off")
            summary = {
                "census": sources.census(connection, source.id),
                "problems": problems.counts(connection, source.id),
            }
            runs.finish(connection, run.id, run.status, run.message, summary)
            recovered = (
                run.kind == "harvest"
                and not run.trial
                and note_outcome(connection, source, run.status, run.cancelled, run.whole)
            )
            ended = runs.get(connection, run.id)
    except StoreError as error:
        log.error("run.failed", extra={"kind": run.kind, "reason": run.message or str(error)})
        raise
    assert ended
    run.result = run_data(ended)
    announce(run.app, run.result, recovered)

"""Looks in the store every half second, and hands out the sources that are due."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from datetime import UTC
from typing import Final
from urllib.parse import urlsplit

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from store import runs, sources
from store.database import Database, now
from store.errors import StoreError
from store.write_lock import Company

log = logging.getLogger("stook")
_TICK: Final = 0.5


def _host(location: str) -> str:
    return urlsplit(location).netloc.lower() or location


class Scheduler:
    """Calls `job` with the name of each source that is due.

    The job must check in the store that the source is still due, because it may get a name late or twice.
    """

    def __init__(
        self, database: Database, job: Callable[[str], None], concurrency: int, per_host: int, patience: float
    ) -> None:
        self.database = database
        self.job = job
        self.concurrency = concurrency
        self.per_host = per_host
        # Seconds after which a source that was handed out, but not started, is due again.
        self.patience = patience
        self.last_tick = time.monotonic()
        self._ticking = threading.Lock()
        self._failing = False
        self._jobs = 0
        self._idle = threading.Condition()
        self._scheduler = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(concurrency + 2), "clock": ThreadPoolExecutor(2)},
            job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 2},
            timezone=UTC,
        )

    def start(self) -> None:
        self._scheduler.add_job(self.tick, "interval", seconds=_TICK, executor="clock")
        self._scheduler.start()
        log.info("scheduler.started", extra={"concurrency": self.concurrency, "per_host": self.per_host})

    def stop(self, grace: float) -> bool:
        """Stop handing out sources. Returns whether all jobs ended within `grace` seconds."""
        self._scheduler.shutdown(wait=False)
        with self._idle:
            ended = self._idle.wait_for(lambda: not self._jobs, grace)
        log.info("scheduler.stopped")
        return ended

    def tick(self) -> None:
        """Start the jobs that are due. It does nothing while another tick is under way."""
        if not self._ticking.acquire(blocking=False):
            return
        try:
            self._bury_dead_runs()
            for name in self._claim():
                self._scheduler.add_job(self._run, args=[name])
            self.last_tick = time.monotonic()
            self._failing = False
        except StoreError as error:
            if not self._failing:
                log.error("scheduler.failed", extra={"reason": str(error)})
            self._failing = True
        finally:
            self._ticking.release()

    def _run(self, name: str) -> None:
        with self._idle:
            self._jobs += 1
        try:
            self.job(name)
        finally:
            with self._idle:
                self._jobs -= 1
                self._idle.notify_all()

    def _bury_dead_runs(self) -> None:
        with self.database.read() as connection:
            dead = runs.dead(connection)
        for run in dead:
            with self.database.write(company=Company.ANY) as connection:
                if runs.bury(connection, run):
                    log.warning(
                        "run.interrupted", extra={"source": run.source, "run": run.id, "reason": runs.DIED}
                    )

    def _claim(self) -> list[str]:
        """Mark due sources as handed out, as far as the limits on runs allow, and return their names."""
        with self.database.read() as connection:
            cutoff = now(connection) - self.patience
            due = sources.due(connection, cutoff)
            busy = Counter(map(_host, sources.busy_locations(connection, cutoff))) if due else Counter[str]()
        claimed = []
        for source in due:
            host = _host(source.location)
            if busy.total() < self.concurrency and busy[host] < self.per_host:
                busy[host] += 1
                with self.database.write(company=Company.ANY) as connection:
                    if sources.hand_out(connection, source):
                        claimed.append(source.name)
        return claimed

"""The scheduled job, and the services that run it."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Final

from scheduler.service import Scheduler
from stook.ingest.run.control import Control
from stook.installation.app import App
from stook.installation.errors import StookError, UsageError
from stook.jobs.harvest import harvest
from store.errors import StoreError

log = logging.getLogger("stook")
GRACE: Final = 5


def harvest_if_due(app: App, stop: threading.Event, name: str) -> None:
    """The scheduled job: harvest a source, unless another process has done so or is doing so.

    Errors are dropped, because a run logs its own failure.
    """
    with suppress(StookError, StoreError):
        if not stop.is_set():
            harvest(app, name, control=Control(stop, only_if_due=True))


def _broker() -> Any:
    try:
        from scheduler import broker
    except ImportError as error:
        raise UsageError("a broker needs the celery extra: pip install '.[celery]'") from error
    return broker


@contextmanager
def scheduling(app: App, stop: threading.Event) -> Iterator[Scheduler]:
    """Run the scheduler during the block. Its jobs go to the broker if there is one, and else run here."""
    settings = app.settings
    url = app.settings.broker.get_secret_value()
    patience = min(30, settings.lease_seconds)
    job = _broker().sender(url, settings.queue, patience) if url else partial(harvest_if_due, app, stop)
    scheduler = Scheduler(app.db, job, settings.concurrency, settings.per_host, patience)
    scheduler.start()
    try:
        yield scheduler
    finally:
        stop.set()
        scheduler.stop(GRACE)


def work(app: App, concurrency: int) -> None:
    url = app.settings.broker.get_secret_value()
    if not url:
        raise UsageError("a worker needs a broker; set STOOK_BROKER, for example to redis://localhost:6379/0")
    stop = threading.Event()
    app.db  # noqa: B018  (fail now if the store cannot be opened)

    def job(name: str) -> None:
        harvest_if_due(app, stop, name)

    _broker().work(url, app.settings.queue, job, concurrency, stop.set)

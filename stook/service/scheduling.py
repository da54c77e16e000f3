"""Run the scheduler as part of a service."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Final

from scheduler.service import Scheduler
from stook.installation.app import App
from stook.service.workers import Workers, harvest_if_due

GRACE: Final = 5


@contextmanager
def scheduling(app: App, stop: threading.Event, workers: Workers | None = None) -> Iterator[Scheduler]:
    """Run the scheduler during the block. Its jobs go to the workers if there are any, and else run here."""
    settings = app.settings
    patience = min(30, settings.lease_seconds)
    job = partial(workers.look_at, patience) if workers else partial(harvest_if_due, app, stop)
    scheduler = Scheduler(app.db, job, settings.concurrency, settings.per_host, patience)
    scheduler.start()
    try:
        yield scheduler
    finally:
        stop.set()
        scheduler.stop(GRACE)

"""Long work that the console starts."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any

from stook.ingest.run.control import Control
from stook.installation.item_lists import ItemLists
from stook.service.scheduling import GRACE

# Long enough for a refusal to come back, and for a run to show on the next page.
_MOMENT = 0.5


class Background:
    def __init__(self, stop: threading.Event, concurrency: int) -> None:
        self.control = Control(stop)
        self.dry_runs: dict[str, tuple[Future[Any], ItemLists]] = {}
        self._pool = ThreadPoolExecutor(concurrency)
        self._started: list[Future[Any]] = []

    def start(self, work: Callable[[], Any], *, is_one_of_many: bool = False) -> Future[Any]:
        """Start work in a thread. An error that comes at once, such as a busy source, is raised here."""
        future = self._pool.submit(copy_context().run, work)  # with the request's actor
        self._started = [*(earlier for earlier in self._started if not earlier.done()), future]
        if wait([future], 0 if is_one_of_many else _MOMENT).done:
            future.result()
        return future

    def close(self) -> None:
        self.control.stop.set()
        self._pool.shutdown(wait=False, cancel_futures=True)
        wait(self._started, GRACE)

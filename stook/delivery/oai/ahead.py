"""Write a list's next page while the harvester reads this one.

A page is used only if the store still gives the very rows that it was written from. So an answer is always
what it would have been without this.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Final

_MOST_PAGES: Final = 4
# What a page was written from, and its text.
Written = tuple[object, str]


class PagesAhead:
    def __init__(self) -> None:
        self._pages: OrderedDict[Hashable, Future[Written]] = OrderedDict()
        self._planned: tuple[Hashable, Callable[[], Written]] | None = None
        self._lock = threading.Lock()
        self._writer = ThreadPoolExecutor(1)

    def plan(self, place: Hashable, write: Callable[[], Written]) -> None:
        with self._lock:
            self._planned = place, write

    def begin(self) -> None:
        """Call this once an answer has been sent. Before that, writing would hold the answer up."""
        with self._lock:
            if self._planned and self._planned[0] not in self._pages:
                place, write = self._planned
                self._pages[place] = self._writer.submit(copy_context().run, write)  # with the time limit
            self._planned = None
            if len(self._pages) > _MOST_PAGES:
                self._pages.popitem(last=False)[1].cancel()

    def take(self, place: Hashable, basis: object) -> str | None:
        """None if the page has not been begun, has failed, or was written from something else."""
        with self._lock:
            page = self._pages.pop(place, None)
        if page is None or page.cancel() or page.exception():
            return None
        written_from, text = page.result()
        return text if written_from == basis else None

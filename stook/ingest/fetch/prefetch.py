"""Fetch on another thread, so that the next page comes while this one is mapped and a stop never waits."""

import contextvars
import threading
from collections.abc import Callable, Iterator
from queue import Empty, Full, Queue
from typing import Any, Final, TypeVar

T = TypeVar("T")
_TICK: Final = 0.03
_AHEAD: Final = 2


def prefetched(values: Iterator[T], check_stop: Callable[[], None]) -> Iterator[T | None]:
    """Yields the values and raises their exception. It yields None whenever it has had to wait a moment."""
    queue: Queue[tuple[Any, BaseException | None]] = Queue(_AHEAD)
    abandoned = threading.Event()

    def offer(value: T | None, error: BaseException | None) -> bool:
        while not abandoned.is_set():
            try:
                queue.put((value, error), timeout=0.2)
                return True
            except Full:
                continue
        return False

    def produce() -> None:
        try:
            if all(offer(value, None) for value in values):
                offer(None, StopIteration())
        except BaseException as error:
            offer(None, error)

    threading.Thread(target=contextvars.copy_context().run, args=(produce,), daemon=True).start()
    try:
        while True:
            check_stop()
            try:
                value, error = queue.get(timeout=_TICK)
            except Empty:
                value = None
                error = None
            if isinstance(error, StopIteration):
                return
            if error:
                raise error
            yield value
    finally:
        abandoned.set()


def interruptibly(call: Callable[[], T], check_stop: Callable[[], None]) -> T:
    """The call's result. It is made on another thread, so that a stop need not wait for a slow server."""

    def results() -> Iterator[list[T]]:
        yield [call()]  # in a list, because None stands for "nothing yet"

    [[result]] = filter(None, prefetched(results(), check_stop))
    return result

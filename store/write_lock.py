"""Wait for SQLite's one write lock, in turn with other writers, and without being deaf.

SQLite's own wait cannot be interrupted, and it only polls, so a run that writes without a pause never lets
anyone in. Here a writer first takes a turnstile, and gives that up once it has the lock. So whoever has just
written must wait for the writer who is at the turnstile.
"""

import os
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Final

if sys.platform != "win32":
    import fcntl

# A large finding aid can hold the lock for minutes.
LONGEST_WAIT: Final = 900
_ONE_TRY: Final = 20  # milliseconds
_PAUSE: Final = 0.005  # seconds
# The writer at the turnstile may be a suspended process, so nobody waits for it longer than this.
_LONGEST_QUEUE: Final = 10
# Is called again and again with the seconds waited so far. It may raise, to give up.
OnWait = Callable[[float], None]


def begin_writing(connection: sqlite3.Connection, path: str, on_wait: OnWait) -> None:
    """Begin a transaction that holds the lock. A reader that turned writer later would fail at once."""
    started = time.monotonic()

    def wait() -> None:
        time.sleep(_PAUSE)
        on_wait(time.monotonic() - started)

    connection.execute(f"PRAGMA busy_timeout = {_ONE_TRY}")
    try:
        with _turnstile(path, wait):
            while not _try_to_begin(connection, is_last_try=time.monotonic() - started > LONGEST_WAIT):
                wait()
    finally:
        connection.execute(f"PRAGMA busy_timeout = {LONGEST_WAIT * 1000}")


def _try_to_begin(connection: sqlite3.Connection, *, is_last_try: bool) -> bool:
    try:
        connection.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if is_last_try or not error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        return False
    return True


@contextmanager
def _turnstile(path: str, wait: Callable[[], None]) -> Iterator[None]:
    """A lock on the store's log file, which exists while the store is open and which SQLite never locks.

    Closing the store's other files would drop SQLite's own locks. Without such a lock, turns are not kept.
    """
    with ExitStack() as stack:
        if sys.platform != "win32":
            with suppress(OSError):
                descriptor = os.open(f"{path}-wal", os.O_RDONLY)
                stack.callback(os.close, descriptor)
                give_up_at = time.monotonic() + _LONGEST_QUEUE
                while not _try_to_enter(descriptor) and time.monotonic() < give_up_at:
                    wait()
        yield


def _try_to_enter(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True

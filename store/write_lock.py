"""Wait for the right to write, in turn with other writers, and without being deaf.

SQLite has one writer at a time. PostgreSQL is held to the same by a lock of ours, except that runs write side
by side, each to its own source. So on both, whatever else writes sees all that came before it, whole.

The databases' own waits cannot be interrupted, so here they are polled. A run that writes without a pause
would then never let anyone in. So a writer first takes a turnstile, and whoever has just written must wait
for the writer who is at the turnstile.
"""

import os
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import Enum, auto
from typing import Any, Final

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
# The numbers of PostgreSQL's advisory locks.
_LOCK: Final = 7830665
_TURNSTILE: Final = 7830666


class Company(Enum):
    """Who else may write during a transaction on PostgreSQL."""

    NONE = auto()
    OTHER_SOURCES = auto()  # for a transaction that keeps to one source's data
    ANY = auto()  # for one that only changes a lease or a schedule, and relies on those rows' own locks


def take_advisory_lock(connection: Any, company: Company, on_wait: OnWait) -> bool:
    """For PostgreSQL. The lock ends with the transaction. Returns False if it could not be had in time."""
    if company is Company.ANY:
        return True
    started = time.monotonic()
    while (waited := time.monotonic() - started) < LONGEST_WAIT:
        jumps_the_queue = "true" if waited > _LONGEST_QUEUE else "false"
        if company is Company.NONE:
            # It keeps the turnstile, so that no run begins a transaction while it waits for those under way.
            passes = f"pg_try_advisory_xact_lock({_TURNSTILE}) OR {jumps_the_queue}"
            takes = f"pg_try_advisory_xact_lock({_LOCK})"
        else:
            passes = (
                f"CASE WHEN pg_try_advisory_lock_shared({_TURNSTILE}) "
                f"THEN pg_advisory_unlock_shared({_TURNSTILE}) ELSE {jumps_the_queue} END"
            )
            takes = f"pg_try_advisory_xact_lock_shared({_LOCK})"
        if connection.execute(f"SELECT CASE WHEN {passes} THEN {takes} ELSE false END").fetchone()[0]:
            return True
        time.sleep(_ONE_TRY / 1000)
        on_wait(waited)
    return False


def begin_writing(connection: sqlite3.Connection, path: str, on_wait: OnWait) -> None:
    """For SQLite. The lock is taken now, because a reader that turned writer later would fail at once."""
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

"""A limit on how long the store may work on a query, for those that anybody can ask."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Final

from sqlalchemy import Connection

# In seconds, for the present thread or task. 0 is none.
time_limit: Final[ContextVar[float]] = ContextVar("time_limit", default=0)
_STEPS_BETWEEN_LOOKS: Final = 20_000  # of SQLite's virtual machine


@contextmanager
def time_limited(connection: Connection) -> Iterator[None]:
    """For a connection that has done nothing yet. SQLite counts the time for all of its statements."""
    seconds = time_limit.get()
    driver: Any = connection.connection.dbapi_connection
    if connection.dialect.name != "sqlite":
        # It stays with the pooled connection, and so is sent only when it differs.
        if connection.info.get("time_limit", 0) != seconds:
            driver.execute(
                f"SET statement_timeout = {max(1, round(seconds * 1000)) if seconds else 'DEFAULT'}"
            )
            driver.commit()
            connection.info["time_limit"] = seconds
        yield
    elif seconds:
        deadline = time.monotonic() + seconds
        driver.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_LOOKS)
        try:
            yield
        finally:
            driver.set_progress_handler(None, 0)
    else:
        yield


def has_run_out(cause: BaseException) -> bool:
    """Whether a driver's error means that the limit has stopped a statement."""
    codes = {getattr(cause, "sqlstate", None), getattr(cause, "sqlite_errorname", None)}
    return bool(time_limit.get()) and not codes.isdisjoint({"57014", "SQLITE_INTERRUPT"})

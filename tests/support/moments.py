"""Let something happen at an exact moment of a job: just before one of its transactions."""

import threading
from contextlib import contextmanager, suppress


class Killed(BaseException):
    pass


@contextmanager
def before_each_transaction(app, act):
    """`act` may use the store, but only through another installation."""
    write, thread = app.db.write, threading.current_thread()

    def acting_first(*arguments, **options):
        if threading.current_thread() is thread:
            act()
        return write(*arguments, **options)

    app.db.write = acting_first
    try:
        yield
    finally:
        del app.db.write


@contextmanager
def once_when(app, is_due, act):
    """Act before the first transaction at which `is_due()` holds. Yields a list that gets the result."""
    results = []
    with before_each_transaction(app, lambda: not results and is_due() and results.append(act())):
        yield results
    assert results, "the moment never came"


@contextmanager
def killed_when(app, is_due):
    """From the first moment at which `is_due()` holds, nothing more is committed, as after a kill."""
    kills = []

    def kill():
        if kills or is_due():
            kills.append(Killed())
            raise kills[-1]

    with suppress(Killed), before_each_transaction(app, kill):
        yield
    assert kills, "the moment never came"

"""Signals stop a run at a safe point, and writers to SQLite take turns."""

import signal
import sqlite3
import threading
import time
from contextlib import closing

import pytest
from sqlalchemy import event

from stook.ingest.run.lease import start_run
from stook.views.runs import list_runs
from store.database import Database
from store.states import RunKind
from tests.support.installation import eventually


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """Tests started in the background ignore SIGINT, and a child process would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def test_a_signal_in_the_middle_of_a_statement_lets_its_transaction_end(app, new_repository):
    app.add(new_repository(3))

    @event.listens_for(app.db.engine, "after_cursor_execute")
    def interrupt(_connection, _cursor, statement, *_):
        if statement.startswith("INSERT INTO census"):
            signal.raise_signal(signal.SIGINT)

    try:
        result = app.harvest()
    finally:
        event.remove(app.db.engine, "after_cursor_execute", interrupt)
    assert (result["status"], result["items"]["valid"]) == ("interrupted", 3)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert app.harvest()["status"] == "ok"


def test_a_signal_that_comes_too_late_for_the_run_stops_what_follows(lite, repo):
    with pytest.raises(KeyboardInterrupt), start_run(lite, lite.add(repo), RunKind.REINGEST):
        signal.raise_signal(signal.SIGINT)
    assert list_runs(lite)[0]["status"] == "ok"


def test_a_second_signal_does_not_wait_for_a_safe_point(lite, repo):
    reached = []
    with start_run(lite, lite.add(repo), RunKind.REINGEST) as run:
        for number in (1, 2):
            signal.raise_signal(signal.SIGINT)
            reached.append(number)
    assert (reached, run.result["status"]) == ([1], "interrupted")


@pytest.mark.parametrize("when", ["before the run", "during the run"])
def test_waiting_for_the_lock_is_said_and_hears_a_signal(lite, repo, when):
    lite.add(repo)
    with closing(sqlite3.connect(lite.db.location, isolation_level=None, check_same_thread=False)) as other:
        if when == "before the run":
            other.execute("BEGIN IMMEDIATE")
        else:
            repo.on_page(0, lambda _: other.execute("BEGIN IMMEDIATE") and None, times=1)
        process = lite.start("harvest", "s", log_format="json")
        eventually(lambda: process.events("store.waiting"))
        process.terminate()
        assert process.wait(30) != 0
    assert all(run["status"] == "interrupted" for run in list_runs(lite))
    assert lite.harvest()["items"]["valid"] == 8


def test_a_writer_gets_its_turn_between_anothers_transactions(lite):
    transactions, done = [], threading.Event()

    def write_without_pause(database):
        while not done.is_set() and len(transactions) < 200:
            with database.write():
                transactions.append("busy")
                time.sleep(0.05)

    # Its own Database shares nothing with ours, as that of another process would not.
    with closing(Database(lite.db.location)) as other:
        busy = threading.Thread(target=write_without_pause, args=(other,))
        busy.start()
        eventually(lambda: transactions)
        before = len(transactions)
        for _ in range(5):
            with lite.db.write():
                transactions.append("ours")
            eventually(lambda: transactions[-1] == "busy" or not busy.is_alive())
        done.set()
        busy.join()
    assert len(transactions) - before < 50

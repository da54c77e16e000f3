"""Whatever happens on the way, the store ends as one clean harvest would leave it."""

import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from stook.ingest.run.control import Control
from stook.jobs.approve import approve
from stook.jobs.harvest import harvest
from stook.views.runs import list_runs
from tests.support.installation import eventually
from tests.support.records import edm, ese
from tests.support.repository import Reply, with_body


def state(app):
    return app.items(), app.exported(), app.found("title"), list_runs(app, "s", 1)[0]["items"]


def assert_as_clean(app, repo, install):
    clean = install()
    clean.add(repo)
    clean.harvest()
    assert state(app) == state(clean)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda how: how.name)
def test_the_next_harvest_goes_on_from_the_last_committed_page(app, repo, how):
    app.add(repo)
    repo.on_page(2, lambda _: repo.released.wait() and None, times=1)
    # Tests started in the background ignore SIGINT, and the child would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    process = app.start("harvest", "s")
    eventually(lambda: len(app.items()) == 6)
    process.send_signal(how)
    assert process.wait(30) != 0
    assert list_runs(app, "s")[0]["status"] == "interrupted"
    repo.asked.clear()
    assert app.harvest()["items"]["valid"] == 8
    assert [asked.page for asked in repo.lists()] == [2]


def test_a_token_that_died_meanwhile_restarts_the_list(lite, repo):
    lite.add(repo)
    repo.on_page(2, lambda _: Reply(b"", 503))
    assert lite.harvest()["status"] == "failed"
    repo.on_page(2, lambda _: repo.error("badResumptionToken"), times=1)
    assert lite.harvest()["items"]["valid"] == 8


def test_a_full_disk_fails_clearly_and_the_next_harvest_completes(lite, new_repository, install):
    repo = new_repository(600, page_size=10)
    lite.add(repo)
    lite.db.close()
    limited = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2_500_000,) * 2); import stook.__main__"
    )
    done = subprocess.run(
        [sys.executable, "-c", limited, "harvest", "s"],
        env=lite.environment(),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "disk space" in done.stderr and "Traceback" not in done.stderr
    assert lite.harvest()["items"]["valid"] == 600
    assert_as_clean(lite, repo, install)


@pytest.mark.parametrize("seed", range(2))
def test_killing_the_process_at_any_moment_loses_nothing(app, new_repository, install, seed):
    chance, repo = random.Random(seed), new_repository(240, page_size=4)
    app.add(repo)
    for _ in range(3):
        goal = len(repo.asked) + chance.randint(1, 30)
        process = app.start("harvest", "s", "--full")
        eventually(lambda: len(repo.asked) >= goal or process.poll() is not None)  # noqa: B023
        process.kill()
        process.wait()
    assert app.harvest(full=True)["status"] == "ok"
    assert_as_clean(app, repo, install)


@pytest.mark.parametrize("seed", range(8))
def test_any_history_ends_like_one_clean_full_harvest(app, new_repository, install, seed):
    chance, repo = random.Random(seed), new_repository(10)
    app.add(repo, hold_items=2)
    for step in range(12):
        for _ in range(chance.randint(1, 4)):
            name, other = (str(chance.randrange(14)) for _ in range(2))
            forms = [
                edm(name, f"Title {step}"),
                edm(name, rights=""),
                edm(other, f"Title of {name}"),
                ese(f"e{name}", f"Title {step}"),  # a made id that others want would depend on who came first
                edm(name, "Title & co"),
            ]
            form = chance.choice([*forms, repo.delete, repo.vanish])
            form(name) if callable(form) else repo.put(name, form)
        repo.wait_days(chance.choice([0, 2]))
        control = Control()
        faults = [
            lambda _: Reply(b"", 500),
            lambda _: Reply(b"", 503),
            lambda _: repo.error("badResumptionToken"),
            with_body(lambda body: body[: len(body) // 2]),
            lambda _: control.stop.set(),  # noqa: B023
            lambda _: None,
        ]
        repo.on_page(chance.randrange(1, 3), chance.choice(faults), chance.choice([1, 3]))
        app.edit(incremental=chance.random() < 0.5)
        if harvest(app, "s", control=control)["status"] == "held" and chance.random() < 0.5:
            approve(app, "s")
    repo.fault = lambda asked, reply: None
    for _ in range(2):  # the first may only finish an interrupted list
        if app.harvest(full=True)["status"] == "held":
            approve(app, "s")
    assert_as_clean(app, repo, install)


def test_a_finished_command_leaves_the_store_in_one_file(lite, repo):
    lite.add(repo)
    lite.close()
    assert lite.start("harvest", "s").wait(60) == 0
    assert not Path(f"{lite.db.location}-wal").exists()

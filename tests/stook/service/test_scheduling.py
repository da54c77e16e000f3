"""Real scheduler and worker processes."""

import signal
import time
from uuid import uuid4

import pytest
import yaml

from stook.jobs.cancel import cancel_run
from stook.sources.manage import set_paused
from stook.views.history import history
from stook.views.runs import list_runs
from store import runs, sources
from tests.support.installation import ROOT, eventually


def statuses(app, name="s"):
    return [run["status"] for run in list_runs(app, name)][::-1]


def stalling(repo):
    repo.on_page(2, lambda _: repo.released.wait() and None, times=1)
    return repo


def test_a_source_added_later_is_harvested_and_a_change_is_picked_up(app, repo):
    process = app.start("scheduler")
    eventually(lambda: process.events("scheduler.started"))
    app.add(repo, schedule="every 1s")
    eventually(lambda: len(app.items()) == 8)
    repo.put("1", title="Changed")
    eventually(lambda: "Changed" in app.titles())
    set_paused(app, "s", paused=True)
    eventually(lambda: "running" not in statuses(app))
    before = len(statuses(app))
    app.add(repo, "other", schedule="every 1s")
    eventually(lambda: len(statuses(app, "other")) >= 3)
    assert len(statuses(app)) == before


def test_missed_runs_happen_once_even_with_two_schedulers(app, new_repository):
    for number in range(5):
        source = app.add(new_repository(2), f"s{number}", schedule="@yearly")
        with app.db.write() as connection:
            sources.change(connection, source.id, next_run=time.time() - 10**8)
    processes = [app.start("scheduler") for _ in range(2)]
    eventually(lambda: all(process.events("scheduler.started") for process in processes))
    app.add(new_repository(1), "clock", schedule="every 1s")
    eventually(lambda: len(statuses(app, "clock")) >= 3)
    assert [statuses(app, f"s{number}") for number in range(5)] == [["ok"]] * 5


def test_a_slow_source_delays_no_other_and_its_host_is_not_crowded(lite, repo, new_repository):
    lite.add(stalling(repo), schedule="every 1h")
    lite.add(repo, "neighbour", schedule="every 1h")
    lite.add(new_repository(1), "quick", schedule="every 1s")
    lite.start("scheduler", per_host=1)
    eventually(lambda: statuses(lite, "quick").count("ok") >= 2)
    assert (statuses(lite), statuses(lite, "neighbour")) == (["running"], [])
    cancel_run(lite, "s")
    eventually(lambda: statuses(lite, "neighbour") == ["ok"])
    assert statuses(lite) == ["interrupted"]


@pytest.mark.parametrize(
    ("service", "how"),
    [("scheduler", signal.SIGTERM), ("serve", signal.SIGTERM), ("scheduler", signal.SIGKILL)],
)
def test_a_run_cut_short_is_resumed_at_the_next_start(app, repo, service, how):
    app.add(stalling(repo), schedule="every 1h")
    process = app.serve() if service == "serve" else app.start(service)
    eventually(lambda: len(app.items()) == 6)
    process.send_signal(how)
    assert process.wait(20) == (0 if how == signal.SIGTERM else -how) and statuses(app) == ["interrupted"]
    app.start("scheduler")
    eventually(lambda: statuses(app) == ["interrupted", "ok"])
    assert [asked.page for asked in repo.lists()] == [0, 1, 2, 2] and len(app.items()) == 8


def test_the_cli_reads_sqlite_while_several_harvests_write(lite, new_repository):
    for number in range(3):
        lite.add(new_repository(300, page_size=5), f"s{number}")
    writers = [lite.start("harvest", f"s{number}") for number in range(3)]
    reads = 0
    while any(writer.poll() is None for writer in writers):
        reads += (
            "locked" not in lite.cli(*[("status",), ("items", "s0"), ("search", "title")][reads % 3]).stderr
        )
    assert reads and [writer.returncode for writer in writers] == [0] * 3 and len(lite.found("title")) == 900


def test_a_worker_that_has_lost_its_lease_cannot_write(install, repo):
    app = install("postgresql", lease_seconds=1)
    app.add(stalling(repo))
    process = app.start("harvest", "s")
    eventually(lambda: len(app.items()) == 6)
    with app.db.write() as connection:  # stop it between two of its transactions
        connection.exec_driver_sql("LOCK TABLE run IN SHARE MODE")
        process.send_signal(signal.SIGSTOP)
    eventually(lambda: statuses(app) == ["interrupted"])
    repo.put("7", title="Newer")
    eventually(lambda: bury_all(app))
    assert app.harvest()["status"] == "ok"
    repo.released.set()
    process.send_signal(signal.SIGCONT)
    assert process.wait(30) == 1 and app.items()["/s/7"]["title"] == "Newer"


def bury_all(app):
    with app.db.write() as connection:
        return all(runs.bury(connection, run) for run in runs.dead(connection))


def test_compose_commands_two_workers_one_killed_every_record_once(install, new_repository, redis_url):
    pytest.importorskip("celery")
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    app = install("postgresql", broker=redis_url, queue=f"test-{uuid4().hex}", lease_seconds=3)
    repos = [stalling(new_repository(8)) for _ in range(10)]
    for number, repo in enumerate(repos):
        app.add(repo, f"s{number}", schedule="every 1h")
    workers = [app.start(*services["worker"]["command"], "--concurrency", 2) for _ in range(2)]
    assert services["stook"]["command"][0] == "serve"
    app.serve()
    eventually(lambda: all(worker.events("run.progress") for worker in workers))
    app.cli(*services["worker"]["healthcheck"]["test"][2:])
    workers[0].kill()
    for repo in repos:
        repo.released.set()
    eventually(lambda: all(statuses(app, f"s{number}")[-1:] == ["ok"] for number in range(10)), 90)
    assert "interrupted" in {run["status"] for run in list_runs(app)}
    for number in range(10):
        assert [len(history(app, f"s{number}", f"oai:{record}")) for record in range(8)] == [1] * 8
    workers[1].terminate()
    assert workers[1].wait(20) == 0


@pytest.mark.parametrize("late", [0.3, 9])
def test_a_run_that_starts_late_does_not_shift_its_interval(lite, repo, late):
    source, due = lite.add(repo, schedule="every 4s"), time.time() - late
    with lite.db.write() as connection:
        sources.change(connection, source.id, next_run=due)
    lite.harvest()
    steps = (lite.source("s").next_run - due) / 4
    assert steps == pytest.approx(round(steps), abs=0.001) and steps > late / 4

"""With a broker, runs go to workers, and its loss is told truly and briefly."""

import shutil
import socket
import subprocess
from uuid import uuid4

import httpx
import pytest

from stook import UsageError
from stook.ingest.run.control import Control
from stook.service.orders import Job, carry_out, new_order
from stook.views.runs import list_runs
from tests.support.installation import TOKEN, eventually
from tests.support.records import edm

ADMIN = {"Authorization": f"Bearer {TOKEN}"}


def test_the_consoles_runs_go_to_a_worker(install, repo, redis_url):
    pytest.importorskip("celery")
    app = install(broker=redis_url, queue=f"test-{uuid4().hex}")
    app.add(repo)
    server, worker = app.serve("--no-scheduler"), app.start("worker")
    for number, (action, form) in enumerate([("harvest", {}), ("reingest", {}), ("rollback", {"run": 1})], 1):
        assert httpx.post(f"{server.url}/sources/s/{action}", headers=ADMIN, data=form).status_code == 303
        eventually(lambda: len(worker.events("run.finished")) == number or server.events("run.started"))  # noqa: B023
        assert not server.events("run.started")
    assert [(run["kind"], run["status"]) for run in list_runs(app)] == [
        (kind, "ok") for kind in ("rollback", "reingest", "harvest")
    ]
    assert httpx.post(f"{server.url}/sources/s/approve", headers=ADMIN).status_code == 400


def test_an_order_that_withdraws_items_is_not_carried_out_late_or_twice(lite):
    lite.load({"a": edm()})
    order = new_order(lite, Job.ROLLBACK, "s", 1)
    lite.load({"a": edm(), "b": edm("b")})
    with pytest.raises(UsageError, match="another run of s has come since"):
        carry_out(lite, order, Control())
    assert len(lite.items()) == 2


def test_a_lost_broker_shows_in_the_health_and_is_logged_in_a_line(install, repo, stack):
    pytest.importorskip("celery")
    program = shutil.which("redis-server") or pytest.skip("redis-server is not installed")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def start_redis():
        command = [
            program,
            "--port",
            str(port),
            "--bind",
            "127.0.0.1",
            "--save",
            "",
            "--requirepass",
            "s3same/#",
        ]
        redis = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=app.folder))
        stack.callback(redis.kill)
        return redis

    def health():
        return httpx.get(f"{server.url}/healthz").status_code

    app = install(broker=f"redis://:s3same/#@127.0.0.1:{port}/0", lease_seconds=1)
    redis = start_redis()
    app.add(repo, schedule="every 1s")
    server, worker = app.serve(), app.start("worker")
    eventually(lambda: worker.events("run.finished"))
    assert health() == 200
    redis.kill()
    eventually(lambda: server.events("broker.failed") or len(server.lines()) > 5)
    assert health() == 503 and "stook_broker_up 0.0" in httpx.get(f"{server.url}/metrics").text
    eventually(lambda: list_runs(app)[0]["status"] != "running")
    assert httpx.post(f"{server.url}/sources/s/harvest", headers=ADMIN).status_code == 503
    finished = len(worker.events("run.finished"))
    start_redis()
    eventually(lambda: len(worker.events("run.finished")) > finished)
    assert (
        health() == 200 and len(server.events("broker.failed")) == len(server.events("broker.recovered")) == 1
    )
    logged = [str(line) for line in (*server.lines(), *worker.lines())]
    assert max(map(len, logged)) < 1000 and "s3same" not in "".join(logged)

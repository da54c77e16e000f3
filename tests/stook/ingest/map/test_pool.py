"""Mapping in worker processes."""

import psutil

from tests.support.installation import eventually
from tests.support.records import edm


def test_workers_give_the_same_result_as_none(install, new_repository, monkeypatch):
    from stook.ingest.map import pool

    repo, handed_out = new_repository(60), []
    monkeypatch.setattr(pool, "WORTH_A_POOL", 0)
    start = pool.Pool._start
    monkeypatch.setattr(
        pool.Pool, "_start", lambda self: (start(self), handed_out.append(self._ready.wait(60)))
    )
    results = []
    for workers in (0, 2):
        app = install(workers=workers)
        app.add(repo)
        app.harvest()
        results.append((app.exported(), app.items(), app.found("title")))
    assert handed_out == [True] and results[0] == results[1] and len(results[0][0]) == 60


def test_workers_end_when_their_run_is_killed(lite, new_repository):
    repo = new_repository(page_size=10)
    for number in range(60):
        repo.put(f"{number:02}", edm(str(number), more=f"<!--{'x' * 100_000}-->"))
    repo.on_page(5, lambda _: repo.released.wait() and None)
    lite.add(repo)
    process = lite.start("harvest", "s", workers=1)
    [worker] = eventually(psutil.Process(process.pid).children)
    process.kill()
    eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)

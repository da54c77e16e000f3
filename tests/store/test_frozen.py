"""Stores that releases left in the middle of their work. `freeze.py` made them, and they are never edited."""

import json

import pytest

from stook.jobs.approve import approve
from stook.jobs.reingest import reingest
from store import sources
from tests.store.facts import facts
from tests.store.freeze import dumped
from tests.support.releases import dump_named, restored


@pytest.mark.parametrize("name", ["release_1_midway", "release_1_1"])
def test_nothing_is_lost_and_the_work_goes_on(name, install, new_database, backend, repo):
    dump = dump_named(name)
    app = install(db=restored(new_database(backend), dump))
    assert facts(app.given["db"]) == dump["facts"]
    assert (dump["facts"]["held"]["is_held"], dump["facts"]["cut"]["last_run"]) == (True, "interrupted")
    now = dumped(app.given["db"])["tables"]
    for table, rows in dump["tables"].items():
        assert [row for row in rows if not any(other == other | row for other in now[table])] == [], table

    # The repository is the same, but at another port.
    cut = app.source("cut")
    checkpoint = json.loads(json.dumps(cut.checkpoint).replace(cut.location, repo.url))
    with app.db.write() as connection:
        sources.change(connection, cut.id, location=repo.url, checkpoint=checkpoint)
    resumed = app.harvest("cut")
    assert (resumed["records"]["seen"], resumed["delivered"]) == (2, 8)
    assert approve(app, "held")["delivered"] == 0
    assert reingest(app, "s")["status"] == "ok"
    assert {key: item["title"] for key, item in app.items().items()} == dump["facts"]["s"]["items"]
    assert app.found("enriched") == ["Die Mühle"]

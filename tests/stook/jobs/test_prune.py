"""Pruning beside other runs."""

import pytest

from stook import Busy
from stook.ingest.fetch.scope import Scope
from stook.ingest.run.control import Control
from stook.jobs.harvest import harvest
from stook.jobs.prune import prune
from stook.jobs.rollback import rollback
from stook.views.history import history


@pytest.fixture
def hub(app, repo):
    """Each of its eight records has two versions."""
    app.add(repo)
    app.harvest()
    for number in range(8):
        repo.put(str(number), title=f"Second {number}")
    app.harvest()
    return app


def test_a_prune_during_a_rollback_is_refused(hub):
    def try_to_prune(_seen, _total):
        with pytest.raises(Busy, match="rolling s back"):
            prune(hub, "s", really=True)

    assert rollback(hub, "s", Control(progress=try_to_prune))["status"] == "ok"
    assert hub.titles() == [f"Title {number}" for number in range(8)]


def test_a_prune_just_before_the_rollback_has_its_lease_fails_the_rollback(hub, install):
    before, other = hub.exported(), install(db=hub.db.location)
    write = hub.db.write

    def write_after_a_prune(*arguments):
        hub.db.write = write
        prune(other, "s", really=True)
        return write(*arguments)

    hub.db.write = write_after_a_prune
    result = rollback(hub, "s")
    assert result["status"] == "failed" and "pruned" in result["message"]
    assert hub.exported() == before and not hub.source("s").paused


def test_a_prune_during_a_harvest_loses_no_item(hub, repo):
    repo.put("0", title="Third")
    control = Control(progress=lambda _seen, _total: prune(hub, "s", really=True))
    assert harvest(hub, "s", Scope(full=True), control)["items"]["valid"] == 8
    assert [version["version"] for version in history(hub, "s", "oai:0")] == [3]

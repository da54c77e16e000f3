"""Work that a kill cuts short is finished by the next run, or shown to the operator."""

from itertools import count

import pytest

from stook import Busy
from stook.curation.collections import Change
from stook.delivery.oai.repository import answer
from stook.jobs.prune import prune
from stook.jobs.refresh import save_collection
from stook.jobs.reingest import Choice, reingest
from stook.jobs.remove_source import remove_source
from stook.jobs.rollback import rollback
from stook.views.collections import list_collections
from stook.views.runs import list_runs
from stook.views.status import source_statuses
from tests.support.moments import killed_when
from tests.support.records import edm


def members(app):
    return {collection["name"]: collection["items"] for collection in list_collections(app)}


def status(app):
    return source_statuses(app, "s")[0]


def test_a_kill_at_any_moment_after_the_last_page_leaves_no_saved_search_empty(app, new_repository):
    for transactions_more in range(6):
        name, moments = f"s{transactions_more}", count()
        repo = new_repository()
        repo.put("a", edm("a", f"Word{name}"))
        repo.wait_days(5)
        app.add(repo, name)
        save_collection(app, name, Change(search=f"word{name}"), new=True)
        with killed_when(app, lambda: app.items(name) and next(moments) == transactions_more):  # noqa: B023
            app.harvest(name)
        assert app.harvest(name)["status"] == "ok"
        assert members(app)[name] == 1


def test_a_collection_whose_rebuild_is_killed_leaves_its_items_counted_as_stale(app, repo):
    app.add(repo)
    app.harvest()
    with killed_when(app, lambda: members(app)):
        save_collection(app, "everything", Change(sources=["s"]), new=True)
    assert status(app)["stale_items"] == 8
    reingest(app, "s", Choice(stale=True))
    assert members(app) == {"everything": 8}


def test_harvesters_learn_of_an_unpublishing_that_was_killed_midway(app, repo):
    app.add(repo)
    app.harvest()
    with app.db.write() as connection:
        connection.exec_driver_sql("UPDATE item SET stamp = 1000")
    with killed_when(app, lambda: app.source("s").settings.get("published") is False):
        app.edit(published=False)

    def deleted(*since):
        query = [("verb", "ListIdentifiers"), ("metadataPrefix", "edm"), *since]
        return answer(app, query, "https://hub.example/oai").count('status="deleted"')

    assert deleted() == 8
    app.load({"a": edm()}, "another")
    assert deleted(("from", "2001-01-01")) == 8


@pytest.fixture
def large(app, new_repository):
    """It takes several transactions to remove or roll back."""
    app.repo = new_repository(210, page_size=210)
    app.add(app.repo)
    app.harvest()
    return app


def has_lost_items(app):
    return status(app)["items"]["valid"] < 210


@pytest.mark.parametrize("then", ["finished", "undone"])
def test_a_removal_that_was_cut_short_is_shown_until_it_is_finished_or_undone(large, then):
    before = large.exported()
    with killed_when(large, lambda: has_lost_items(large)):
        remove_source(large, "s")
    assert status(large)["health"] == "failing" and "partly removed" in status(large)["unfinished"]
    with pytest.raises(Busy, match="partly removed"):
        large.harvest()
    if then == "finished":
        assert remove_source(large, "s")["status"] == "ok" and source_statuses(large) == []
    else:
        assert rollback(large, str(list_runs(large, "s")[0]["run"]))["status"] == "ok"
        assert large.exported() == before and status(large)["unfinished"] is None


@pytest.mark.parametrize("then", ["finished", "given up"])
def test_a_rollback_that_was_cut_short_is_shown_and_keeps_its_old_versions(large, then):
    with killed_when(large, lambda: has_lost_items(large)):
        rollback(large, "s")
    assert status(large)["health"] == "failing" and "partly rolled back" in status(large)["unfinished"]
    with pytest.raises(Busy, match="partly rolled back"):
        prune(large, "s", really=True)
    result = rollback(large, "s") if then == "finished" else large.harvest()
    assert result["items"]["valid"] == (0 if then == "finished" else 210)
    assert status(large)["unfinished"] is None

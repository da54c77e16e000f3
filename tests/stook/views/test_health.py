"""A source's health says what it delivers, and not only whether its repository answers."""

import json

import pytest

from stook.jobs.approve import approve
from stook.jobs.reingest import reingest
from stook.views.status import source_statuses
from tests.support.records import CC0, edm
from tests.support.repository import Reply


@pytest.fixture
def hub(install, new_server):
    hook = new_server(lambda asked: Reply())
    app = install(webhook=hook.url)
    app.news = lambda: [json.loads(asked.body)["event"] for asked in hook.asked]
    return app


def health(app):
    return source_statuses(app, "s")[0]["health"]


NOTHING = {
    "an empty list": (None, "it holds no items"),
    "all quarantined": ("<odd/>", "quarantined records: 1"),
    "all invalid": (edm(rights=""), "invalid items: 1"),
}


@pytest.mark.parametrize("case", NOTHING)
def test_a_source_that_delivers_nothing_is_empty_until_it_delivers(hub, new_repository, case):
    record, reason = NOTHING[case]
    repo = new_repository()
    if record:
        repo.put("a", record)
    hub.add(repo)
    assert health(hub) == "ok"
    assert reason in hub.harvest()["message"] and health(hub) == "empty"
    repo.put("a", edm())
    assert hub.harvest()["message"] is None and health(hub) == "ok"
    assert hub.news() == ["run.empty", "run.recovered"]


def test_status_exits_1_for_an_empty_source_and_a_reingest_can_end_that(hub):
    hub.load({"a": edm(rights="")})
    assert "delivers nothing" in hub.cli("status", status=1).stdout
    reingest(hub, "s")
    hub.edit(rights=CC0)
    reingest(hub, "s")
    assert (health(hub), hub.news()) == ("ok", ["run.empty", "run.recovered"])


def test_a_source_is_empty_once_the_loss_of_all_its_items_is_approved(hub):
    hub.load({"a": edm()})
    hub.load({})
    approve(hub, "s")
    assert (health(hub), hub.news()) == ("empty", ["run.held", "run.empty"])


@pytest.mark.parametrize("bad", [edm("{}", rights=""), "<odd n='{}'/>"], ids=["invalid", "quarantined"])
def test_a_sharp_fall_in_the_valid_share_is_warned_of_once(hub, repo, bad):
    hub.add(repo)
    hub.harvest()
    repo.put("a", bad.replace("{}", "a"))
    assert hub.harvest()["message"] is None
    for name in "bcdefgh":
        repo.put(name, bad.replace("{}", name))
    assert "the valid share fell from 89% to 50%" in hub.harvest()["message"]
    assert hub.harvest()["message"] is None
    assert (hub.news(), source_statuses(hub)[0]["valid_share"]) == (["run.degraded"], 0.5)


def test_a_failed_run_in_between_does_not_hide_the_fall(hub, repo):
    hub.add(repo, retries=0)
    hub.harvest()
    for name in "abcdefg":
        repo.put(name, edm(name, rights=""))
    repo.on_page(2, lambda _: Reply(b"", 503), times=1)
    assert hub.harvest()["status"] == "failed"
    assert "fell from 100% to 53%" in hub.harvest()["message"]

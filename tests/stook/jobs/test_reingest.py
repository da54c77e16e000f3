import pytest

from stook.ingest.run.control import Control
from stook.installation.errors import UsageError
from stook.jobs.prune import prune
from stook.jobs.reingest import Choice, reingest
from stook.jobs.rollback import rollback
from stook.jobs.trial import dry_run
from stook.views.history import history, statement_diff, xml_diff
from stook.views.items import item_data
from stook.views.runs import list_runs
from stook.views.status import source_statuses
from tests.support.records import CC0, edm


@pytest.fixture
def hub(app, repo):
    for name in "012":
        repo.put(name, edm(name, rights=""))
    app.add(repo)
    app.harvest()
    return app


def stale(app):
    return source_statuses(app, "s")[0]["stale_items"]


def test_a_setting_mends_items_offline_just_as_the_dry_run_said(hub, repo):
    repo.close()
    forecast = dry_run(hub, "s", trial={"rights": CC0})
    assert forecast["changes"]["become_valid"] == 3 and len(list_runs(hub)) == 1 and stale(hub) == 0
    assert {"layer": "provider", "property": "edm:rights", "items": 3} in forecast["properties"]
    hub.edit(rights=CC0)
    assert stale(hub) == 8
    result = reingest(hub, "s", Choice(stale=True))
    assert (result["items"], result["rewritten"], stale(hub)) == ({"valid": 8, "invalid": 0}, 3, 0)
    assert all(forecast[key] == result[key] for key in ("records", "items", "rewritten", "status"))


def test_with_nothing_changed_nothing_is_rewritten(hub):
    before = item_data(hub, "/s/5")
    assert reingest(hub, "s")["rewritten"] == 0 and item_data(hub, "/s/5") == before


def test_the_choice_narrows_it(hub, repo):
    repo.put("odd", "<odd/>")
    hub.harvest()
    choices = (Choice(invalid=True), Choice(quarantined=True), Choice(["oai:1", "oai:5"]), Choice(stale=True))
    assert [reingest(hub, "s", choice)["records"]["seen"] for choice in choices] == [3, 1, 2, 0]


def test_newer_mappers_make_items_stale(hub, monkeypatch):
    monkeypatch.setattr("stook.ingest.map.recipe.MAPPER_VERSION", 10**6)
    assert stale(hub) == 8


def test_a_reingest_that_would_withdraw_everything_is_held(lite):
    lite.load({name: edm(name, rights="") for name in "ab"}, rights=CC0)
    lite.edit(rights="")
    assert (
        dry_run(lite, "s")["status"] == reingest(lite, "s")["status"] == "held" and len(lite.exported()) == 2
    )
    lite.edit(rights=CC0)
    assert reingest(lite, "s")["status"] == "ok" and lite.source("s").hold is None


def test_an_interrupted_reingest_goes_on(lite):
    lite.load({str(n): edm(str(n)) for n in range(30)})
    control = Control(progress=lambda seen, total: seen and control.stop.set())
    first = reingest(lite, "s", control=control)
    assert first["status"] == "interrupted" and 0 < first["records"]["seen"] < 30
    assert first["records"]["seen"] + reingest(lite, "s")["records"]["seen"] == 30


def test_refetch_asks_for_the_chosen_records_only(hub, repo):
    repo.entry("1").xml = edm("1", "Mended")
    assert reingest(hub, "s", Choice(invalid=True), refetch=True)["records"]["changed"] == 1
    assert len(repo.lists("GetRecord")) == 3 and hub.items()["/s/1"]["valid"]


def test_diff_shows_statements_and_xml(hub, repo):
    repo.put("5", title="Renamed")
    hub.harvest()
    changes = [(c["change"], c["property"], c["value"]) for c in statement_diff(hub, "s", "oai:5")]
    assert changes == [("removed", "dc:title", "Title 5"), ("added", "dc:title", "Renamed")]
    assert "+    <dc:title>Renamed</dc:title>" in xml_diff(hub, "s", "oai:5")


def test_a_rollback_restores_the_export_and_can_be_undone(hub, repo):
    good = hub.exported()
    repo.put("4", title="Rubbish")
    repo.delete("5")
    first = hub.harvest()["run"]
    repo.put("spam")
    repo.put("6", title="broken <b>")
    repo.put("7", edm("7", rights=""))
    hub.harvest()
    bad = hub.exported()
    undone = rollback(hub, str(first))
    assert hub.exported() == good != bad and hub.source("s").paused and "record.unreadable" not in hub.codes()
    rollback(hub, str(undone["run"]))
    assert hub.exported() == bad
    rollback(hub, str(first))
    hub.harvest()
    assert hub.exported() == bad


def test_prune_keeps_the_current_version_and_refuses_a_rollback_past_it(hub, repo):
    for title in ("Second", "Third"):
        repo.put("5", title=title)
        run = hub.harvest()["run"]
    assert prune(hub, "s", older_than=3600)["versions"] == 0
    assert prune(hub, "s", keep=2)["versions"] == 1 and len(history(hub, "s", "oai:5")) == 3
    prune(hub, "s", really=True)
    assert [version["version"] for version in history(hub, "s", "oai:5")] == [3]
    with pytest.raises(UsageError, match="pruned"):
        rollback(hub, str(run))

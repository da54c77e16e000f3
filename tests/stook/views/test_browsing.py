from stook.ingest.run.result import Outcome
from stook.views.browsing import found_items
from stook.views.run_page import records_of
from store import browsing
from store.audience import EVERYTHING, PUBLIC
from store.browsing import Narrowing, State
from tests.support.records import CC_BY, edm


def found(app, narrowing=None, audience=EVERYTHING, **typed):
    return found_items(app, typed, 5, 0, narrowing or Narrowing(), audience=audience)


def test_each_number_leads_to_its_list(app):
    first = app.load({"a": edm("a", rights=CC_BY + "deed.de"), "b": edm("b"), "bad": edm("bad", rights="")})
    second = app.load(
        {"a": edm("a", "New", rights=CC_BY), "c": edm("c"), "bad": edm("bad", rights=""), "x": "<x/>"}
    )
    assert {entry["label"] for entry in found(app)["facets"]["rights"]} == {"CC BY 4.0", "CC0"}
    for narrowing, ids in (
        (Narrowing(State.INVALID), {"/s/bad"}),
        (Narrowing(State.KEPT_BACK), set()),
        (Narrowing(code="rights.missing", value=""), {"/s/bad"}),
        (Narrowing(code="rights.missing", value="x"), set()),
        (Narrowing(State.NOT_DELIVERED), {"/s/bad"}),
    ):
        result = found(app, narrowing, source="s")
        assert ({item["id"] for item in result["items"]}, result["total"]) == (ids, len(ids))
    listed = {
        outcome.value: [row["record"] for row in records_of(app, "s", outcome, second["run"], 9, 0)]
        for outcome in Outcome
    }
    assert listed == {
        "new": ["c.xml"],
        "changed": ["a.xml"],
        "unchanged": ["bad.xml"],
        "deleted": ["b.xml"],
        "quarantined": ["x.xml"],
    }
    assert len(records_of(app, "s", Outcome.NEW, first["run"], 9, 0)) == 3


def test_a_large_store_is_estimated_and_a_small_part_of_it_counted(app, monkeypatch):
    monkeypatch.setattr(browsing, "SAMPLE_SIZE", 100)
    app.load({f"{n}": edm(f"{n}", kind="SOUND" if n % 4 else "IMAGE") for n in range(600)})
    app.load({f"{n}": edm(f"x{n}") for n in range(20)}, "covert", published=False)
    everything = found(app, audience=PUBLIC)
    assert everything["is_estimate"] and 550 < everything["total"] < 650 and everything["has_more"]
    assert [entry["value"] for entry in everything["facets"]["source"]] == ["s"]
    assert (
        everything["facets"]["type"][0]["label"] == "Sound"
        and 380 < everything["facets"]["type"][0]["count"] < 520
    )
    assert (found(app, source="s")["total"], found(app, source="s")["is_estimate"]) == (600, False)
    assert found(app, source="covert")["facets"]["type"][0]["count"] == 20
    assert found(app, audience=PUBLIC, source="covert") | {"filters": {}} == found(
        app, audience=PUBLIC, source="absent"
    ) | {"filters": {}}

"""Shared identifiers, objects that move, and ids that collide."""

import pytest

from stook.views.history import history
from tests.support.records import edm, ese, said
from tests.support.repository import Entry


def sharing(repo, names, make=ese):
    repo.entries = [Entry("ndf", make(name), "2020-01-01") for name in names]


@pytest.mark.parametrize("make", [ese, edm])
def test_records_that_share_an_identifier_are_all_kept_in_any_order(app, new_repository, make):
    repo = new_repository(page_size=1)
    sharing(repo, "abcd", make)
    app.add(repo)
    assert app.harvest()["records"]["new"] == 4 and "record.shared-identifier" in app.codes()
    before = app.items()
    assert list(before) == ["/s/a", "/s/b", "/s/c", "/s/d"]
    sharing(repo, "dcba", make)
    assert app.harvest(full=True)["records"]["unchanged"] == 4 and app.items() == before


def test_a_deleted_header_for_a_shared_identifier_waits_for_a_full_list(app, new_repository):
    repo = new_repository()
    sharing(repo, "abc")
    app.add(repo)
    app.harvest()
    repo.entries[0] = Entry("ndf", None, repo.now)
    assert app.harvest()["items"]["valid"] == 3
    app.harvest(full=True)
    assert app.titles() == ["Title b", "Title c"]


def test_records_with_one_identifier_and_one_landing_page_are_all_kept(lite, new_repository):
    repo = new_repository()
    sharing(repo, "abcde", lambda name: ese(name, page="https://example.org/home"))
    lite.add(repo)
    assert lite.harvest()["items"]["valid"] == 5
    assert lite.harvest(full=True)["records"]["unchanged"] == 5


def test_a_record_edited_while_it_is_listed_is_one_record(lite, repo):
    repo.entries.append(Entry("oai:0", edm("0", "Edited"), repo.now))
    lite.add(repo)
    lite.harvest()
    assert len(lite.items()) == 8 and lite.items()["/s/0"]["title"] == "Edited"
    assert len(history(lite, "s", "oai:0")) == 2


def test_an_edit_is_taken_though_the_list_then_repeats_the_stored_state(lite, new_repository):
    repo = new_repository(2)
    lite.add(repo)
    lite.harvest()
    repo.entries.insert(0, Entry("oai:0", edm("0", "Edited"), repo.now))
    lite.harvest(full=True)
    assert lite.titles() == ["Edited", "Title 1"]


@pytest.mark.parametrize("make", [ese, edm])
@pytest.mark.parametrize("signal", ["delete", "vanish"])
def test_objects_that_move_to_new_identifiers_keep_their_items(app, new_repository, make, signal):
    repo = new_repository()
    for name in "abc":
        repo.put(f"old-{name}", make(name))
    app.add(repo)
    app.harvest()
    before = app.exported()
    for name in "abc":
        getattr(repo, signal)(f"old-{name}")
        repo.put(f"new-{name}", make(name))
    assert app.harvest(full=True)["status"] == "ok"
    assert app.exported() == before and not {"id.collision", "id.shared"} & app.codes()
    assert [item["record"] for item in app.items().values()] == ["oai:new-a", "oai:new-b", "oai:new-c"]


def test_colliding_objects_are_both_stored_and_one_is_delivered_whichever_came_first(install, backend):
    one, two = edm("1", about="http://example.org/a/b"), edm("2", about="http://example.org/a_b")
    results = []
    for first in ({"x": one}, {"y": two}):
        app = install(backend)
        app.load(first)
        assert app.load({"x": one, "y": two})["items"] == {"valid": 1, "invalid": 1}
        assert "id.collision" in app.codes()
        results.append((app.items(), app.exported()))
    assert results[0] == results[1]
    assert app.load({"y": two})["status"] == "ok"
    assert said(app.exported()["s/a_b"], "//dc:title") == ["Title 2"] and len(app.items()) == 1


def test_objects_that_stook_names_are_all_delivered_under_distinct_names(app):
    app.load({name: ese(name, page="https://example.org/home") for name in "abc"})
    names = {path: said(xml, "//edm:ProvidedCHO/@rdf:about")[0] for path, xml in app.exported().items()}
    assert len(names) == 3 and all(path == f"s/{about}" for path, about in names.items())

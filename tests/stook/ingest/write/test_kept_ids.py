"""An item whose id Stook makes keeps it for as long as anything still identifies it."""

import re

import pytest

from stook.jobs.approve import approve
from stook.jobs.edit_source import edit_source
from stook.jobs.prune import prune
from stook.jobs.reingest import reingest
from stook.jobs.rollback import rollback
from stook.views.history import original
from stook.views.problems import list_problems
from store.copying import copy_store
from tests.support.records import FILLED, dc, ead, edm, ese, said
from tests.support.releases import dump_named, restored
from tests.support.repository import Entry


def unit(title, link, unitid="", xml_id="", inner="", date=""):
    """`link` is one path or several, with spaces between."""
    did = f"<unitid>{unitid}</unitid>" * bool(unitid) + f"<unitdate>{date}</unitdate>" * bool(date)
    did += "".join(f'<dao href="https://archive.example/{path}"/>' for path in link.split())
    attribute = f' id="{xml_id}"' * bool(xml_id)
    return f"<c{attribute}><did><unittitle>{title}</unittitle>{did}</did>{inner}</c>"


def ids(app, name="s"):
    """By title. Each item must be delivered under its id."""
    items = app.items(name)
    assert {f"/{path}" for path in app.exported(name)} == items.keys()
    return {item["title"]: key for key, item in items.items()}


def series(title, *units):
    return unit(title, "", inner="".join(units))


# The units before and after. Titles are the same up to their first space.
CHANGES = {
    "the image server moves": (unit("Poster", "scans/12.jpg", "12"), unit("Poster", "v2/12/full.jpg", "12")),
    "the links change places": (unit("Album", "a.jpg b.jpg"), unit("Album", "b.jpg a.jpg")),
    "a second unit arrives with the same number": (
        unit("Poster", "12.jpg", "12"),
        unit("Leaflet", "12a.jpg", "12") + unit("Poster", "12.jpg", "12"),
    ),
    "only the unitid stays": (
        unit("Poster", "1.jpg", "1") + unit("Map", "2.jpg", "2"),
        unit("Map new", "y.jpg", "2") + unit("Poster new", "x.jpg", "1"),
    ),
    "only the @id stays": (
        unit("Poster", "1.jpg", xml_id="p") + unit("Map", "2.jpg", xml_id="m"),
        unit("Map new", "y.jpg", xml_id="m") + unit("Poster new", "x.jpg", xml_id="p"),
    ),
    "only the link stays": (
        unit("Poster", "1.jpg", "1") + unit("Map", "2.jpg", "2"),
        unit("Map new", "2.jpg", "B") + unit("Poster new", "1.jpg", "A"),
    ),
    "only title and place stay": (
        series("One", unit("Letter 1", "1.jpg"), unit("Map", "2.jpg")),
        series("One", unit("New", "z.jpg"), unit("Map", "y.jpg"), unit("Letter 1", "x.jpg")),
    ),
    "a series is renamed as the links change": (
        series("One", unit("Letter", "1.jpg"), unit("Map", "2.jpg")),
        series("First", unit("Letter", "x.jpg"), unit("Map", "y.jpg")),
    ),
    "units are numbered afresh": (
        unit("Poster", "1.jpg", "1") + unit("Map", "2.jpg", "2"),
        unit("Leaflet", "0.jpg", "1") + unit("Poster", "1.jpg", "2") + unit("Map", "2.jpg", "3"),
    ),
    "an export deals its @ids afresh": (
        unit("Poster", "1.jpg", xml_id="c1") + unit("Map", "2.jpg", xml_id="c2"),
        unit("New", "z.jpg", xml_id="c1")
        + unit("Poster", "x.jpg", xml_id="c2")
        + unit("Map", "y.jpg", xml_id="c3"),
    ),
    "a unit moves to another series": (
        series("One", unit("Letter", "1.jpg", "7")) + series("Two", unit("Map", "2.jpg")),
        series("Two", unit("Map", "2.jpg"), unit("Letter", "x.jpg", "7")),
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_unit_keeps_its_id(lite, change):
    first, then = CHANGES[change]
    lite.load({"f": ead(first)}, **FILLED)
    before = {title.split()[0]: key for title, key in ids(lite).items()}
    assert lite.load({"f": ead(then)})["status"] == "ok"
    assert before.items() <= {title.split()[0]: key for title, key in ids(lite).items()}.items()


def test_units_with_one_title_keep_their_own_ids(lite):
    def letters(folder):
        dated = [unit("Letter", f"{folder}/{year}.jpg", date=year) for year in ("1901", "1902")]
        return ead("".join(dated) + series("Undated", *(unit("Letter", f"{folder}{n}.jpg") for n in "123")))

    lite.load({"f": letters("old")}, **FILLED)
    before = lite.exported()
    lite.load({"f": letters("new")})
    assert lite.exported() == {
        path: xml.replace("example/old", "example/new") for path, xml in before.items()
    }


def test_a_new_unit_does_not_get_the_id_of_one_that_has_gone(lite):
    stays = unit("Map", "2.jpg", "2")
    lite.load({"f": ead(unit("Poster", "1.jpg", "1") + stays)}, **FILLED)
    before = ids(lite)
    lite.load({"f": ead(unit("Leaflet", "3.jpg", "3") + stays)})
    assert ids(lite)["Leaflet"] not in before.values()
    lite.load({"f": ead(unit("Leaflet", "3.jpg", "3") + stays + unit("Poster", "moved.jpg", "1"))})
    assert before.items() <= ids(lite).items()


def test_a_finding_aid_whose_eadid_changes_keeps_its_ids(lite):
    units = series("One", unit("Letter", "1.jpg"))
    lite.load({"f": ead(units)}, **FILLED)
    before = ids(lite)
    assert lite.load({"f": ead(units, eadid="G")})["status"] == "ok" and ids(lite) == before


def test_a_dublin_core_item_keeps_its_id_when_the_library_gets_a_new_site(lite):
    number = "<dc:identifier>B-77</dc:identifier>"
    lite.load({"a": dc(number, page="https://library.example/cgi/show?nr=77")}, **FILLED)
    before = ids(lite)
    result = lite.load({"a": dc(number, page="https://library.example/collection/b-77")})
    assert result["status"] == "ok" and ids(lite) == before


def test_the_records_key_alone_keeps_an_id(lite):
    lite.load({"a": ese("a")})
    lite.load({"a": ese("z", "Another title")})
    assert ids(lite) == {"Another title": "/s/a"}
    assert said(lite.exported()["s/a"], "//edm:ProvidedCHO/@rdf:about") == ["a"]


def test_files_that_are_numbered_by_position_do_not_pass_ids_along(lite):
    lite.load({"1": ese("b"), "2": ese("c")})
    lite.load({"1": ese("a"), "2": ese("b"), "3": ese("c")})
    assert ids(lite) == {f"Title {name}": f"/s/{name}" for name in "abc"}


def test_an_object_keeps_its_id_when_its_key_and_its_page_change_together(app):
    def record(site):
        return ese("a", more="<dc:identifier>B-77</dc:identifier>", page=f"https://example.org/{site}/a")

    app.load({"one": record("old")})
    before = ids(app)
    assert app.load({"other": record("new")})["status"] == "ok" and ids(app) == before


def test_a_unit_keeps_its_id_in_another_finding_aid(lite):
    letter, stays = unit("Letter", "1.jpg"), unit("Map", "2.jpg")
    lite.load({"f": ead(letter + stays)}, **FILLED)
    before = ids(lite)
    lite.load({"f": ead(stays), "g": ead(letter, eadid="G")})
    assert ids(lite) == before


def test_twins_keep_their_ids_when_the_other_goes_or_a_third_comes(lite):
    twins = {name: ese(name, page="https://example.org/home") for name in "abc"}
    lite.load({name: twins[name] for name in "bc"})
    before = ids(lite)
    lite.load(twins)
    assert before.items() <= ids(lite).items()
    lite.load({"c": twins["c"]})
    assert ids(lite) == {"Title c": before["Title c"]}


def test_records_that_share_an_identifier_keep_their_ids(lite, new_repository):
    def listing(site):
        pages = {name: f"https://example.org/{site}/{name}" for name in "abc"}
        repo.entries = [Entry("ndf", ese(name, page=page), repo.now) for name, page in pages.items()]

    repo = new_repository()
    lite.add(repo)
    listing("old")
    lite.harvest()
    before = ids(lite)
    listing("new")
    assert lite.harvest(full=True)["status"] == "ok" and ids(lite) == before


def drifting(step):
    units = series("One", unit("Letter", f"v{step}/1.jpg"), unit("Map", f"v{step}/2.jpg", "2"))
    return {"f": ead(units), "a": ese("a", page=f"https://example.org/v{step}/a")}


def test_ids_last_through_reingest_rollback_prune_and_copy(app, install):
    app.load(drifting(1), **FILLED)
    before = ids(app)
    app.load(drifting(2))
    delivered = app.exported()
    assert reingest(app, "s")["rewritten"] == 0 and ids(app) == before
    app.load(drifting(3))
    rollback(app, "s")
    assert app.exported() == delivered
    prune(app, "s", really=True)
    copy = install()
    copy_store(app.db, copy.db)
    assert reingest(copy, "s")["rewritten"] == 0
    app.load(drifting(4))
    assert copy.harvest()["records"]["changed"] == 2 and ids(copy) == ids(app) == before


def test_a_rollback_brings_deleted_items_back_under_their_ids(app):
    app.load(drifting(1), **FILLED, hold=False)
    app.load(drifting(2))
    delivered = app.exported()
    app.load({"other": edm("other")})
    rollback(app, "s")
    assert app.exported() == delivered


def test_ids_that_the_first_release_gave_are_kept_when_links_change(install, new_database, backend):
    app = install(db=restored(new_database(backend), dump_named("release_1_uncorrected")))
    before = app.items()
    folder = app.folder / "moved"
    folder.mkdir()
    for record in {item["record"] for item in before.values()}:
        xml = original(app, "s", record)
        (folder / record).write_bytes(re.sub(rb"(//[\w.]*example[\w.]*/)", rb"\1moved/", xml))
    edit_source(app, "s", {"hold": False}, str(folder))
    assert app.harvest()["records"]["changed"] == len(list(folder.iterdir()))
    assert {key: item["title"] for key, item in app.items().items()} == {
        key: item["title"] for key, item in before.items()
    }


@pytest.mark.parametrize(
    ("record", "setting", "new_id"),
    [
        (ead(unit("Poster", "1.jpg", "12")), {"ead_ids": "unitid"}, "/s/F_12"),
        (ese("a", more="<dc:identifier>B77</dc:identifier>"), {"identity_field": "dc:identifier"}, "/s/B77"),
    ],
    ids=["ead_ids", "identity_field"],
)
def test_the_operator_can_ask_for_new_ids_through_the_guard(lite, record, setting, new_id):
    lite.load({"a": record}, **FILLED)
    before = ids(lite)
    lite.edit(**setting)
    assert reingest(lite, "s")["status"] == "held" and ids(lite) == before
    approve(lite, "s")
    assert list(ids(lite).values()) == [new_id]


def test_a_run_reports_the_edm_ids_that_have_changed(app):
    app.load({name: edm(name) for name in "ab"})
    result = app.load({"a": edm("a", about="http://example.org/new"), "b": edm("b")})
    [changed] = [problem for problem in list_problems(app, "s") if problem["code"] == "id.changed"]
    assert (result["changed_ids"], changed["value"], changed["detail"]) == (1, "/s/a", "it is now /s/new")
    assert app.harvest()["changed_ids"] == 0

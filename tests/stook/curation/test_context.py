"""Collections, hierarchies, one object from several providers, and search."""

import pytest
from rdflib import Graph, URIRef

from mapping.namespaces import expand
from stook.curation.collections import Change, bond
from stook.delivery.linked_data import item_document
from stook.jobs.refresh import remove_collection, save_collection
from stook.views.collections import collection_data
from stook.views.items import item_data, merged_data
from stook.views.problems import list_problems
from stook.views.search import search_items
from stook.views.tree import tree
from tests.support.records import CC0, CC_BY, FILLED, component, ead, edm, said


def link(name, target):
    return f'<{name} rdf:resource="http://example.org/{target}"/>'


def derived(app, name, predicate):
    return [
        s["value"]
        for s in collection_data(app, name)["layers"]["aggregator"]["statements"]
        if s["property"] == predicate and s["origin"] == "members"
    ]


def test_a_photograph_is_found_by_its_collections_words_and_below_own_matches(app, repo):
    repo.sets = {"dams": ("Dams", "Irrigation and water rights"), "dams:old": ("Old dams", "")}
    repo.put("photo", sets=("dams:old",), title="Men at a ditch")
    repo.put("text", edm("text", "A deed", "<dc:subject>water rights</dc:subject>"))
    repo.put("title", title="Water rights")
    app.add(repo)
    app.harvest()
    assert app.found("water rights") == ["Water rights", "A deed", "Men at a ditch"]
    assert app.found("ditch irrigation") == ["Men at a ditch"]
    found = search_items(app, {"q": "irrigation"}, facets=True)
    assert [c["title"] for c in found["collections"]] == ["Dams"] and found["facets"]["type"] == [
        ("IMAGE", 1)
    ]
    xml = app.exported()["s/photo"]
    assert said(xml, "//dcterms:isPartOf") == said(xml, "//skos:Concept/@rdf:about") != []


def test_a_file_is_found_by_its_fonds_creator_and_an_edit_rewrites_little(app):
    def aid(second="F - Z", third=True):
        units = (
            component("A - E")
            + f'<c><did><unittitle>{second}</unittitle><dao href="https://example.org/2"/></did></c>'
            + component("Map") * third
        )
        return {
            "f": ead(
                component("Letters", units, link=False) + component("Plan"),
                "<origination>Mill Company</origination>",
            )
        }

    app.load(aid(), **FILLED, inherit="none")
    assert "A - E" in app.found("mill company") and len(app.items()) == 4
    ids = {item["title"]: name for name, item in app.items().items()}
    [place] = tree(app, ids["F - Z"])["hierarchies"]
    assert [[entry["title"] for entry in place[part]] for part in ("ancestors", "before", "after")] == [
        ["The fonds", "Letters"],
        ["A - E"],
        ["Map"],
    ]
    assert sorted(app.found(within=place["ancestors"][1]["id"])) == ["A - E", "F - Z", "Map"]
    assert app.load(aid("F - Y"))["rewritten"] == 1
    assert app.load(aid("F - Y", third=False))["items"]["valid"] == 3 and derived(
        app, "s.F", "dcterms:extent"
    ) == ["3 items"]


@pytest.mark.parametrize("first", ["title", "issues"])
def test_a_newspapers_issues_are_in_order_whichever_arrives_first(app, first):
    whole = link("dcterms:isPartOf", "paper")
    issues = {
        "c": edm("c", "No. 1", whole),
        "a": edm("a", "No. 2", whole + link("edm:isNextInSequence", "c")),
        "b": edm("b", "No. 3", link("edm:isNextInSequence", "a")),
    }
    title = {"paper": edm("paper", "The Courier", link("dcterms:hasPart", "b"))}
    app.load(title if first == "title" else issues)
    assert "hierarchy.missing-target" in app.codes()
    app.load(title | issues)
    assert [child["title"] for child in tree(app, "/s/paper")["children"]] == ["No. 1", "No. 2", "No. 3"]
    assert [child["title"] for child in tree(app, "/s/paper", 2, 2)["children"]] == ["No. 3"]
    assert "hierarchy.missing-target" not in app.codes() and app.found("courier 3") == ["No. 3"]


def test_each_parent_has_its_own_order(app):
    both = link("dcterms:isPartOf", "p") + link("dcterms:isPartOf", "q")
    after = "edm:isNextInSequence"
    app.load(
        {
            "p": edm("p"),
            "q": edm("q"),
            "x": edm("x", more=both + link(after, "z")),
            "y": edm("y", more=link("dcterms:isPartOf", "p") + link(after, "x")),
            "z": edm("z", more=link("dcterms:isPartOf", "q")),
        }
    )
    assert [(h["ancestors"][0]["id"], h["position"]) for h in tree(app, "/s/x")["hierarchies"]] == [
        ("/s/p", 1),
        ("/s/q", 2),
    ]


def test_loops_and_forks_are_problems_not_hangs(app):
    links = {
        "a": link("dcterms:isPartOf", "b"),
        "b": link("dcterms:isPartOf", "a"),
        "c": link("edm:isNextInSequence", "a"),
        "d": link("edm:isNextInSequence", "a"),
    }
    app.load({name: edm(name, "Same", more) for name, more in links.items()})
    assert {"hierarchy.cycle", "hierarchy.fork"} <= app.codes() and len(
        list(list_problems(app, "s", "pattern.P1"))
    ) == 4
    assert [child["id"] for child in tree(app, "/s/a")["children"]] == ["/s/b"] and len(
        app.found("same")
    ) == 4


def test_derived_values_follow_the_members(app):
    files = {
        n: edm(n, more=f"<dc:date>{year}</dc:date><dc:creator>{n}</dc:creator>", rights=r)
        for n, year, r in (("a", 1850, CC0), ("b", 1900, CC0), ("c", 1950, CC_BY))
    }
    app.load(files)
    save_collection(
        app,
        "all",
        Change([("title", "All"), ("dc:subject", "Stated"), ("dc:creator", "Curator")], sources=["s"]),
        new=True,
    )
    names = (
        "dcterms:extent",
        "cld:dateItemsCreated",
        "edm:rights",
        "edm:itemCreator",
        "dc:creator",
        "dc:title",
    )
    assert [derived(app, "all", name) for name in names] == [
        ["3 items"],
        ["1850/1950"],
        [],
        ["a", "b", "c"],
        [],
        [],
    ]
    del files["c"]
    app.load(files)
    assert [derived(app, "all", name) for name in names[:4]] == [
        ["2 items"],
        ["1850/1900"],
        [CC0],
        ["a", "b"],
    ]
    remove_collection(app, "all")
    assert "collection" not in app.exported()["s/a"]


def test_a_list_keeps_its_order_and_a_saved_search_follows_changes(app):
    app.load({"a": edm("a", "Red boat"), "b": edm("b", "Blue cart")})
    app.load({"z": edm("z", "Cart", holder="")}, "t")
    save_collection(
        app,
        "picks",
        Change([("edm:dataProvider", "Keeper")], items=["/t/z", "/s/a"], highlights=["/s/a"]),
        new=True,
    )
    save_collection(
        app, "boats", Change([("title", "Boat pictures")], search="boat", parent="picks"), new=True
    )
    picks = collection_data(app, "picks")
    assert (
        [m["id"] for m in picks["members"]] == ["/t/z", "/s/a"]
        and picks["kind"] == "referential"
        and picks["parts"][0]["name"] == "boats"
    )
    assert said(app.exported("t")["t/z"], "//edm:dataProvider") == ["Keeper"]
    app.load({"a": edm("a", "Red cart"), "b": edm("b", "Blue boat")})
    assert app.found(collection="boats") == ["Blue boat"]


def test_a_harvested_collection_record_gathers_its_parts_and_is_no_item(app):
    whole = edm("set", "Stamps", f'<dc:type rdf:resource="{expand("dcmitype:Collection")}"/>')
    app.load({"a": edm("a", more=link("dcterms:isPartOf", "set")), "b": edm("b"), "set": whole})
    assert (
        list(app.items()) == ["/s/a", "/s/b"]
        and app.found(collection="s.set") == ["Title a"]
        and "s/set" in app.exported()
    )


def test_two_museums_give_one_object_with_both_lineages(app):
    app.load({"a": edm("lady", "Portrait"), "r": edm("r", about="#1")}, "one")
    app.load(
        {
            "a": edm("other", "La dame", holder="Musée").replace(
                "<edm:type>", link("owl:sameAs", "lady") + "<edm:type>"
            ),
            "r": edm("r", about="#1"),
        },
        "two",
    )
    graph = Graph().parse(data=item_document(app, "/one/lady", "turtle", merged=True))
    for predicate, kind in (("ore:lineage", "proxy"), ("ore:aggregates", "aggregation")):
        gathered = graph.objects(
            URIRef(f"http://data.europeana.eu/{kind}/europeana/one/lady"), URIRef(expand(predicate))
        )
        assert {str(uri).split("/", 4)[4] for uri in gathered} == {
            f"{layer}/{item}" for layer in ("provider", "aggregator") for item in ("one/lady", "two/other")
        }
    assert said(item_document(app, "/one/lady", "edm-internal", merged=True), "//ore:Proxy/dc:title") == [
        "Portrait",
        "La dame",
    ]
    assert not item_data(app, "/one/_1")["same_object"]
    bond(app, "/one/_1", "/two/_1", joined=True)
    bond(app, "/one/lady", "/two/other", joined=False)
    assert [len(merged_data(app, item)["descriptions"]) for item in ("/two/_1", "/one/lady")] == [1, 0]
    app.load({"a": edm("lady", "Portrait")}, "one")
    assert item_data(app, "/two/_1")["valid"] and not item_data(app, "/two/_1")["same_object"]


def test_has_met_finds_the_scarab_and_not_the_near_misses(app):
    def met(name, made_in, found_in, when):
        event = f'<edm:Event rdf:about="#e"><edm:happenedAt rdf:resource="#p"/><edm:occurredAt rdf:resource="#t"/></edm:Event><edm:Place rdf:about="#p"><skos:prefLabel>{made_in}</skos:prefLabel></edm:Place>'
        span = f'<edm:TimeSpan rdf:about="#t"><edm:begin>{when}</edm:begin><edm:end>{when + 50}</edm:end></edm:TimeSpan>'
        agent = '<edm:Agent rdf:about="#a"><skos:prefLabel>Carver</skos:prefLabel><edm:wasPresentAt rdf:resource="#e"/></edm:Agent>'
        return edm(
            name,
            name,
            f'<edm:wasPresentAt rdf:resource="#e"/><dcterms:spatial>{found_in}</dcterms:spatial><dc:date>1903</dc:date>',
            event + span + agent,
        )

    book = edm(
        "book",
        "book",
        "<dc:subject>Egypt and Crete</dc:subject><dcterms:temporal>1500 BC</dcterms:temporal>"
        + link("edm:isRepresentationOf", "scarab"),
    )
    app.load(
        {
            "a": met("scarab", "Egypt", "Crete", -1500),
            "b": met("late", "Egypt", "Crete", -500),
            "c": met("local", "Egypt", "Nubia", -1500),
            "d": book,
        }
    )
    assert (
        app.found(has_met="Egypt;Crete;2000 to 1000 BC")
        == app.found(where="crete", when="-2000/-1000")
        == ["scarab"]
    )
    assert app.found(about="egypt") == ["book"] and len(app.found(who="carver", what="thing")) == 3
    assert [
        (r["direction"], r["id"])
        for item in ("/s/book", "/s/scarab")
        for r in item_data(app, item)["related"]
    ] == [("to", "/s/scarab"), ("from", "/s/book")]


def test_search_is_blind_to_case_and_accents_and_safe_with_any_text(app):
    words = {
        "Łódź": "LODZ",
        "Tromsø": "tromso",
        "Straße": "strasse",
        "Αθήνα": "ΑΘΗΝΑ",
        "Île-de-France": "ile fran*",
        "東京駅": "東京",
    }
    app.load({str(number): edm(str(number), title) for number, title in enumerate(words)})
    assert [app.found(typed) for typed in words.values()] == [[title] for title in words]
    for typed in (
        '"',
        "a OR b",
        "NEAR(",
        "*",
        "'; DROP TABLE item; --",
        "\0",
        "x:* & !",
        "is_parent",
        "w" * 5000,
        "\udcff",
    ):
        assert app.found(typed) == app.found(who=typed) == app.found(source=typed) == []

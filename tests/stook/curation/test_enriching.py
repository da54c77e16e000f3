import json

import pytest
from rdflib import Graph

from stook.curation.enrichments import list_enrichments
from stook.curation.vocabularies import add_vocabulary, remove_vocabulary
from stook.installation.errors import UsageError
from stook.jobs.refresh import import_enrichments, remove_enrichments
from stook.jobs.reingest import Choice, reingest
from stook.views.items import explain, item_data
from tests.support.records import edm, said

Q = "http://www.wikidata.org/entity/Q1754"
PLAIN = '<dc:description xml:lang="no">en gul trikk</dc:description><dcterms:spatial xml:lang="sv">Stockholm</dcterms:spatial><dc:language>nor</dc:language>'


def proxies(app, item):
    layers = item_data(app, item)["layers"]
    return [
        {
            (s["property"], s["value"], s["language"])
            for s in layers[name]["statements"]
            if s["class"] == "ore:Proxy" and s["origin"] != "profile"
        }
        for name in ("provider", "aggregator")
    ]


def test_the_profiles_example_through_the_command_line_and_back(lite):
    lite.cli("harvest", lite.file("a.xml", edm(more=PLAIN)), "--name", "s")
    listed = lite.cli("values", "s", "spatial").stdout
    lite.cli(
        "vocabulary",
        "add",
        "places",
        lite.file("places.csv", listed.rstrip() + Q),
        "--property",
        "dcterms:spatial",
    )
    row = {
        "item": "/s/a",
        "property": "dc:description",
        "value": "en gul spårvagn",
        "language": "sv",
        "agent": "software",
        "name": "MT",
        "confidence": 0.8,
    }
    lite.cli("enrichment", "import", lite.file("e.jsonl", json.dumps(row)))
    provider, aggregator = proxies(lite, "/s/a")
    assert {("dc:description", "en gul trikk", "no"), ("dcterms:spatial", "Stockholm", "sv")} <= provider
    assert aggregator == {
        ("dc:description", "en gul spårvagn", "sv"),
        ("dcterms:spatial", Q, None),
        ("dc:language", "no", None),
        ("edm:type", "IMAGE", None),
    }
    told = [
        (r["layer"], r["origin"], r["origin_detail"], r["derived_from"], r["version"])
        for r in lite.json("explain", "/s/a", "dc:description")
    ]
    assert told == [
        ("provider", "record", None, None, 1),
        ("aggregator", "enrichment", "MT", "en gul trikk", 1),
    ]
    lite.cli("export", "s", "--out", "out")
    lite.cli("harvest", "out", "--name", "again")
    assert proxies(lite, "/again/a") == [provider, aggregator]
    assert said((lite.folder / "out/a.xml").read_text(), "//edm:Place/@rdf:about") == [Q]


SKOS = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://example.org/> .
:cafe a skos:Concept; skos:prefLabel "Café"@fr; skos:altLabel "coffee house"@en; skos:definition "For coffee" .
:bank1 skos:prefLabel "bank" . :bank2 skos:prefLabel "Bank" ."""


@pytest.mark.parametrize(
    ("suffix", "syntax"), [("ttl", "turtle"), ("rdf", "xml"), ("jsonld", "json-ld"), ("nt", "nt")]
)
def test_whole_values_match_blind_to_case_and_accents(app, suffix, syntax):
    subjects = {"a": "CAFE", "b": "Coffee  House", "c": "bank", "d": "cafe racer"}
    files = {
        name: edm(name, more=f"<dc:subject>{subject}</dc:subject>") for name, subject in subjects.items()
    }
    app.load(files)
    app.load(files, "other")
    add_vocabulary(
        app, "v", app.file(f"v.{suffix}", Graph().parse(data=SKOS).serialize(format=syntax)), sources=["s"]
    )
    assert [reingest(app, name, Choice(stale=True))["records"]["seen"] for name in ("s", "other")] == [4, 0]
    assert [said(xml, "//skos:Concept/skos:note") for xml in app.exported().values()] == [
        ["For coffee"]
    ] * 2 + [[]] * 2
    assert "vocabulary.ambiguous" in app.codes() and sorted(app.found("coffee", source="s")) == [
        "Title a",
        "Title b",
    ]
    remove_vocabulary(app, "v")
    assert reingest(app, "s", Choice(stale=True))["rewritten"] == 3


def test_enrichments_survive_a_reharvest_and_are_flagged_when_the_original_changes(app):
    app.load({"a": edm("a", "Tram", "<dc:subject>Private</dc:subject>")})
    rows = "Item;Property;Value;Language;Action;Confidence\n/s/a;title;Spårvagn;sv;;0,9\n/s/a;dc:subject;Private;;suppress;\n"
    import_enrichments(app, app.file("e.csv", rows))
    app.load({"a": edm("a", "Bus", "<dc:subject>Private</dc:subject>")})
    assert said(app.exported()["s/a"], "//dc:title | //dc:subject") == ["Bus", "Spårvagn"] and not app.found(
        "private"
    )
    assert [(row["layer"], row["suppresses"]) for row in explain(app, "/s/a", "subject")] == [
        ("provider", False),
        ("aggregator", True),
    ]
    assert [row["outdated"] for row in list_enrichments(app)] == [True, False]
    remove_enrichments(app, (), None, None, "e.csv")
    assert said(app.exported()["s/a"], "//dc:title | //dc:subject") == ["Bus", "Private"]


@pytest.mark.parametrize(
    "bad",
    [
        "/s/x,dc:title,T,,",
        "/s/a,dc:titel,T,,",
        "/s/a,dc:title,T,suppress,",
        "/s/a,edm:hasMet,Ann,,",
        "/s/a,dc:title,T,,,one cell too many",
    ],
)
def test_a_bad_row_imports_nothing(lite, bad):
    lite.load({"a": edm()})
    with pytest.raises(UsageError, match="row 3"):
        import_enrichments(
            lite, lite.file("e.csv", f"item,property,value,action,other\n/s/a,dc:title,Fine,,\n{bad}")
        )
    assert list_enrichments(lite) == []

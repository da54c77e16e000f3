import random

import pytest
from lxml import etree

from mapping.model import first_value, values
from mapping.namespaces import name_of_tag
from mapping.writers.formats import FORMATS
from tests.support.records import CC0, CC_BY, FILLED, codes, component, ead, mapped, said, written


def by_title(xml, **settings):
    return {first_value(item.provider.proxy, "dc:title"): item for item in mapped(xml, **FILLED | settings)}


def test_the_reports_worked_example():
    xml = """<record><eadheader><eadid>9.KRT</eadid><filedesc><titlestmt><titleproper>Inventory of maps</titleproper></titlestmt>
      <publicationstmt><publisher>State Archive</publisher></publicationstmt></filedesc></eadheader>
      <archdesc level="fonds"><did><unittitle>Map collection</unittitle><unittitle type="short">Maps</unittitle>
        <unitdate normal="1500/1800">1500-1800</unitdate><unitid>77</unitid><repository>State Archive, Exampleton</repository>
        <langmaterial><language langcode="dut">Dutch</language></langmaterial><origination><corpname>Dyke Board</corpname></origination></did>
      <dsc><c01 level="series"><did><unittitle>ATLASES</unittitle></did><c02 level="file"><did><unitid>B</unitid>
        <unittitle>Book of the land of <geogname>Overwater</geogname>, drawn in 1701.</unittitle></did>
        <daogrp><daoloc href="http://example.org/b.jpg" label="thumb"/><daoloc href="http://example.org/b" label="reference"/></daogrp>
        <odd><p>Made by <persname role="creator">Jan Voorbeeld</persname>.</p></odd></c02></c01></dsc></archdesc></record>"""
    [item] = mapped(xml, rights=CC0, inherit="none", title_prefix=True, aggregator="State Archive")
    assert {(name_of_tag(element.tag), element.text) for element in etree.fromstring(written(item, "ese"))} == {
        ("dc:identifier", "9.KRT"), ("dc:identifier", "B"), ("dc:source", "State Archive, Exampleton"),
        ("dcterms:isPartOf", "Inventory of maps"), ("dcterms:isPartOf", "fonds: Map collection"), ("dcterms:isPartOf", "series: ATLASES"),
        ("dc:title", "file: Book of the land of Overwater, drawn in 1701."), ("dcterms:spatial", "Overwater"),
        ("dc:description", "Made by Jan Voorbeeld."), ("dc:contributor", "Jan Voorbeeld"),
        ("ese:isShownBy", "http://example.org/b.jpg"), ("ese:object", "http://example.org/b.jpg"), ("ese:isShownAt", "http://example.org/b"),
        ("ese:provider", "State Archive"), ("ese:type", "IMAGE"),
        # Beyond the report:
        ("dc:type", "file"), ("dcterms:alternative", "Map collection > ATLASES"), ("ese:rights", CC0), ("ese:dataProvider", "State Archive, Exampleton"),
    }  # fmt: skip


@pytest.mark.parametrize(
    ("inherit", "expected"),
    [
        ("none", []),
        ("creator-and-language", ["Mill", "ger", "1850"]),
        ("all", ["Mill", "ger", "1850", "flour"]),
    ],
)
def test_inheritance(inherit, expected):
    did = (
        "<unitdate>1850</unitdate><origination>Mill</origination>"
        '<langmaterial><language langcode="ger"/></langmaterial>'
    )
    item = by_title(
        ead(component("A"), did, "<controlaccess><subject>flour</subject></controlaccess>"), inherit=inherit
    )["A"]
    assert sorted(s.value for s in item.provider.proxy if s.origin.startswith("inherited")) == sorted(
        expected
    )
    assert not values(item.europeana.proxy, "edm:year")


def test_ead3_names_dates_and_links():
    xml = """<ead xmlns="http://ead3.archivists.org/schema/"><control><recordid>R</recordid></control><archdesc level="item"><did>
      <origination><persname><part>Doe</part> <part>Jo</part></persname></origination>
      <unitdatestructured><daterange><fromdate standarddate="1901">1901</fromdate><todate standarddate="1903">1903</todate></daterange></unitdatestructured>
      <daoset><dao href="https://example.org/1.pdf" daotype="derived"/></daoset></did></archdesc></ead>"""
    [item] = mapped(xml, **FILLED | {"type": "", "origination": "contributor"})
    assert [
        said(written(item), f"//{name}")
        for name in ("dc:title", "dc:contributor", "dcterms:created", "edm:type")
    ] == [["1901 - 1903"], ["Doe, Jo"], ["1901/1903"], ["TEXT"]]


@pytest.mark.parametrize(
    ("links", "expected", "warned"),
    [
        (
            '<dao href="@a.jpg"/><dao href="@b.jpg"/>',
            {"isShownBy": "a.jpg", "object": "a.jpg", "hasView": "b.jpg"},
            False,
        ),
        (
            '<dao href="@view/1" role="IMAGE"/><dao href="@t" title="thumbnail"/>',
            {"isShownAt": "view/1", "object": "t"},
            False,
        ),
        ('<dao href="@viewer/a.png"/>', {"isShownAt": "viewer/a.png"}, False),
        (
            '<dao href="@f" role="image_full"/><dao href="@v" role="externer_viewer"/>',
            {"isShownAt": "v", "isShownBy": "f", "object": "f"},
            False,
        ),
        ('<dao href="@mets/1"/>', {"isShownAt": "mets/1"}, True),
        ('<dao href="@m" role="https://iiif.io/api/presentation/2.1/"/>', {"isShownAt": "m"}, True),
        ('<dao href="@t" role="thumbnail"/>', {"isShownAt": "t", "object": "t"}, True),
        ('<unitid>1<extptr href="@unit"/></unitid><dao href="@m" role="METS"/>', {"isShownAt": "unit"}, True),
    ],
)
def test_kinds_of_link(links, expected, warned):
    item = by_title(ead(component("A", link=False, did=links.replace("@", "https://example.org/"))))["A"]
    shown = {
        s.predicate[4:]: s.value[20:]
        for s in item.provider.aggregation
        if s.value.startswith("https://example.org/")
    }
    assert (item.valid, shown, "link.indirect" in codes(item)) == (True, expected, warned)


@pytest.mark.parametrize(
    ("settings", "address"),
    [
        ({}, None),
        ({"link_base": "https://example.org/x"}, "https://example.org/x/box%201/a.jpg"),
        ({"link_template": "https://example.org/{eadid}/{href}"}, "https://example.org/F/box%201/a.jpg"),
        (
            {"landing_page_template": "https://example.org/?u={unitid}&i={id}"},
            "https://example.org/?u=A%2F1&i=n1",
        ),
        ({"link_base": "https://example.org", "link_roles": "scan:ignore"}, None),
    ],
)
def test_relative_links_need_a_setting(settings, address):
    did = r'<unitid>A/1</unitid><dao role="scan" href="box 1\a.jpg#z.jpg"/>'
    item = by_title(ead(component("A", link=False, did=did, attributes='id="n1"')), **settings)["A"]
    assert said(written(item), "//edm:isShownAt | //edm:isShownBy") == [address] * bool(address)
    assert item.valid == bool(address) == ("link.missing" not in codes(item))


def test_rights_come_from_the_nearest_level_and_never_from_the_metadatas_licence():
    licence = '<userestrict type="{}"><p><extref href="{}"/></p></userestrict>'.format
    xml = ead(
        component("A") + component("B", licence("dao", "https://example.org/ours")),
        more=licence("ead", CC0) + licence("dao", CC_BY),
    )
    items = by_title(xml)
    assert values(items["A"].provider.aggregation, "edm:rights") == [CC_BY] and not items["B"].valid


def test_nothing_internal_leaves_the_original():
    hidden = 'audience="internal"'
    did = f'<unitid {hidden}>SECRET</unitid><dao {hidden} href="https://example.org/SECRET"/>'
    xml = ead(
        component("A", f"<odd><p>Open <persname {hidden}>SECRET</persname> text</p></odd>", did=did)
        + component("SECRET", component("SECRET2"), attributes='audience=" Internal"')
    )
    [item] = mapped(xml.replace("<eadheader>", f"<eadheader {hidden}>").replace(">F<", ">SECRET<"), **FILLED)
    assert not any("SECRET" in written(item, name) for name in FORMATS)
    assert values(item.provider.proxy, "dc:description") == ["Open text"]


TREE = ead(
    component(
        "S1",
        component("A")
        + component("gap", link=False)
        + component("bad", did='<dao href="x"/>', link=False)
        + component("B"),
        link=False,
    )
    + component(
        "P",
        component("S2", component("C"), link=False)
        + '<c><did><dao href="https://example.org/bare.jpg"/></did></c>',
        did="<unitid>p</unitid>",
    )
)


@pytest.mark.parametrize("mode", ["context", "landing-page", "skip"])
def test_no_delivered_link_dangles(mode):
    items = [
        item
        for item in mapped(
            TREE, **FILLED, missing_parts=mode, landing_page_template="https://example.org/{unitid}"
        )
        if item.valid
    ]
    delivered = {item.local_id for item in items}
    for xml in map(written, items):
        links = said(xml, "(//edm:ProvidedCHO/* | //skos:broader)/@rdf:resource")
        assert set(links) <= delivered | set(said(xml, "//skos:Concept/@rdf:about"))
    titles = by_title(TREE, missing_parts=mode, landing_page_template="https://example.org/{unitid}")
    assert values(titles["B"].provider.proxy, "edm:isNextInSequence") == [titles["A"].local_id]


def test_the_three_ways_with_missing_parts():
    assert said(written(by_title(TREE)["A"]), "//skos:Concept/skos:prefLabel") == ["S1", "The fonds"]
    paged = by_title(TREE, missing_parts="landing-page", landing_page_template="https://example.org/{eadid}")
    assert paged["S2"].valid and values(paged["S2"].provider.proxy, "dcterms:hasPart") == [
        paged["C"].local_id
    ]
    skipped = by_title(TREE, missing_parts="skip")
    assert said(written(skipped["C"]), "//dcterms:isPartOf/@rdf:resource") == [skipped["P"].local_id]
    assert said(written(skipped["P"]), "//edm:hasView") == ["https://example.org/bare.jpg"]


@pytest.mark.parametrize("seed", range(6))
def test_ids_do_not_depend_on_position_or_regenerated_attributes(seed):
    chance = random.Random(seed)

    def ids(names):
        unitids = ("", "<unitid>same</unitid>", "<unitid>u{}</unitid>")
        units = [
            component(f"T{n}", did=unitids[n % 3].format(n), attributes=f'id="x{chance.random()}"')
            for n in names
        ]
        return {
            title: item.local_id
            for title, item in by_title(ead(component("Series", "".join(units), link=False))).items()
        }

    before, after = ids(range(12)), ids(chance.sample(range(2, 18), 16))
    assert len(set(after.values())) == 16 and all(
        after[title] == before[title] for title in before.keys() & after.keys()
    )


def test_deep_nesting_is_mapped():
    xml = component("Leaf")
    for level in range(1500):
        xml = component(f"L{level}", xml, link=False)
    [item] = mapped(etree.fromstring(ead(xml), etree.XMLParser(huge_tree=True)), **FILLED)
    concepts = said(written(item), "//skos:Concept/@rdf:about")
    assert item.valid and len(concepts) == 24 and set(said(written(item), "//skos:broader")) <= set(concepts)


def test_repeating_a_unitid_changes_no_other_id():
    one, two = (component(title, did="<unitid>7</unitid>") for title in "AB")
    assert by_title(ead(one))["A"].local_id == by_title(ead(two + one))["A"].local_id
    assert by_title(ead(one), ead_ids="unitid")["A"].local_id == "F_7"


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ("<p>CC BY-NC-ND 4.0</p>", ["http://creativecommons.org/licenses/by-nc-nd/4.0/"]),
        ("<p>All rights reserved.</p>", []),
        (
            f'<userestrict type="ead"><p>{CC0}</p></userestrict>'
            '<userestrict type="dao"><p>Ask us.</p></userestrict>',
            [],
        ),
    ],
)
def test_a_units_own_conditions_outrank_an_ancestors_licence(own, expected):
    item = by_title(
        ead(
            component("A", f"<userestrict>{own}</userestrict>"),
            more=f"<userestrict><p>{CC_BY}</p></userestrict>",
        ),
        rights="",
    )["A"]
    assert values(item.provider.aggregation, "edm:rights") == expected


def test_open_ranges_eras_and_units_keep_their_meaning():
    did = (
        "<unitdatestructured><daterange><todate "
        'standarddate="1900">1900</todate></daterange></unitdatestructured>'
        '<unitdate normal="0050" era="bce">50 BC</unitdate>'
        '<physdesc><extent unit="pages">12</extent></physdesc>'
    )
    item = by_title(ead(component("A", did=did)))["A"]
    assert [values(item.provider.proxy, name) for name in ("dcterms:created", "dcterms:extent")] == [
        ["../1900"],
        ["12 pages"],
    ]
    assert values(item.europeana.proxy, "edm:year") == ["-49"]

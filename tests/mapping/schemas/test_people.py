"""Who made an object, who had a part in it, and whom it shows."""

import pytest

from mapping.schemas.authorities import authority_link
from tests.support.records import component, ead, only_item, sent

PROPERTIES = ("dc:creator", "dc:contributor", "dc:subject", "dc:publisher", "dcterms:provenance")


def properties_of(name, xml, **settings):
    item = only_item(xml, **settings)
    return [one for one in PROPERTIES if name in sent(item, one)]


def origination(name, attributes="", role=""):
    return f"<origination {attributes}><corpname {role}>{name}</corpname></origination>"


@pytest.mark.parametrize("inherit", ["creator-and-language", "all"])
def test_who_formed_the_archive_did_not_make_each_thing_in_it(inherit):
    xml = ead(component("Letter from a passenger"), origination("Ferry Company", role='role="aut"'))
    assert properties_of("Ferry Company", xml, inherit=inherit) == ["dc:contributor"]


@pytest.mark.parametrize(
    ("label", "role", "expected"),
    [
        ("", "", "dc:creator"),
        ('label="Creator"', "", "dc:creator"),
        ('label="Provenienz"', "", "dc:creator"),
        ('label="source"', "", "dcterms:provenance"),
        ('label="source"', 'role="pht"', "dcterms:provenance"),
        ('label="creator"', 'role="Donor (dnr)"', "dcterms:provenance"),
        ('label="creator"', 'role="col"', "dc:contributor"),
        ("", 'role="Schenker"', "dcterms:provenance"),
        ("", 'role="lamplighter"', "dc:contributor"),
        ("", 'relator="http://id.loc.gov/vocabulary/relators/pbl"', "dc:publisher"),
    ],
)
def test_a_units_own_originator(label, role, expected):
    assert properties_of("Shop", ead(component("Poster", did=origination("Shop", label, role)))) == [expected]


def test_the_setting_makes_an_own_originator_a_contributor():
    xml = ead(component("Poster", did=origination("Shop")))
    assert properties_of("Shop", xml, origination="contributor") == ["dc:contributor"]


def test_a_donor_does_not_displace_the_ancestors_originator():
    xml = ead(component("Poster", did=origination("Friends", 'label="source"')), origination("Ferry Company"))
    assert properties_of("Ferry Company", xml) == ["dc:contributor"]


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('role="photographer"', ["dc:creator"]),
        ('role="Fotografin"', ["dc:creator"]),
        ('role="dessinateur"', ["dc:creator"]),
        ('role="pht"', ["dc:creator"]),
        ('role="070"', ["dc:creator"]),
        ('encodinganalog="100"', ["dc:creator"]),
        ('role="trl"', ["dc:contributor"]),
        ('role="art director"', ["dc:contributor"]),
        ('role="destinataire"', ["dc:contributor"]),
        ('encodinganalog="700"', ["dc:contributor"]),
        ('role="former owner"', ["dcterms:provenance"]),
        ("", ["dc:subject"]),
        ('role="dpc"', ["dc:subject"]),
        ('role="mayor"', ["dc:subject"]),
        ('role="cataloguer"', []),
    ],
)
def test_a_role_decides_what_an_indexed_name_is(attributes, expected):
    index = f"<controlaccess><corpname {attributes}>Studio North</corpname></controlaccess>"
    assert properties_of("Studio North", ead(component("The quay", index))) == expected


def test_the_photographer_of_the_whole_is_a_contributor_to_its_parts():
    index = '<controlaccess><corpname role="photographer">Studio North</corpname></controlaccess>'
    assert properties_of("Studio North", ead(component("A"), more=index), inherit="all") == ["dc:contributor"]


def test_the_author_of_a_cited_work_has_no_part_in_the_object():
    note = '<odd><p>See <bibref><persname role="author">Jo Doe</persname>, Ferries</bibref></p></odd>'
    assert properties_of("Jo Doe", ead(component("A", note))) == []


@pytest.mark.parametrize(
    "place",
    [
        '<geogname source="geonames" authfilenumber="2753801">Hoorn</geogname>',
        '<geogname source="geonames" identifier="2753801"><part>Hoorn</part></geogname>',
        '<geogname><part identifier="https://www.geonames.org/2753801/hoorn.html">Hoorn</part></geogname>',
    ],
)
def test_an_authority_number_becomes_a_link_beside_the_name(place):
    item = only_item(ead(component("The quay", f"<controlaccess>{place}</controlaccess>")))
    assert sent(item, "dcterms:spatial") == ["Hoorn", "https://sws.geonames.org/2753801/"]


@pytest.mark.parametrize(
    ("source", "number", "uri"),
    [
        ("GND", "118540238 ", "https://d-nb.info/gnd/118540238"),
        ("", "(DE-588)4005728-8", "https://d-nb.info/gnd/4005728-8"),
        ("", "http://lobid.org/gnd/118540238", "https://d-nb.info/gnd/118540238"),
        ("naf", "(lccn)n79021164", "http://id.loc.gov/authorities/names/n79021164"),
        ("lcsh", "n 79021164", "http://id.loc.gov/authorities/names/n79021164"),
        ("lcnaf", "sh 85047915", "http://id.loc.gov/authorities/subjects/sh85047915"),
        ("viaf", "https://viaf.org/en/viaf/24602065/", "http://viaf.org/viaf/24602065"),
        ("gnd", "viaf:24602065", "http://viaf.org/viaf/24602065"),
        ("Wikidata", "Q42", "http://www.wikidata.org/entity/Q42"),
        ("", "https://www.wikidata.org/wiki/Q42", "http://www.wikidata.org/entity/Q42"),
        ("aat", "300046300", "http://vocab.getty.edu/aat/300046300"),
        ("", "http://vocab.getty.edu/page/tgn/7006952", "http://vocab.getty.edu/tgn/7006952"),
        ("iconclass", "25F23(LION)", "https://iconclass.org/25F23%28LION%29"),
        ("yso", "p1234", "http://www.yso.fi/onto/yso/p1234"),
        ("local", "https://names.example/7", "https://names.example/7"),
        ("GND", "GND-Nummer", ""),
        ("GND", "https://d-nb.info/gnd/GND-Nummer", ""),
        ("", "118540238", ""),
        ("local", "Q42", ""),
        ("lcsh", "85047915", ""),
    ],
)
def test_a_link_is_made_only_where_it_is_certain(source, number, uri):
    assert authority_link(source, number) == uri

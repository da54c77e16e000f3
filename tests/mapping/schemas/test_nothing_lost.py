"""Captions, headings, languages and order reach the item, and what does not is counted."""

import pytest
from lxml import etree

from mapping.languages.prose import languages_in_prose
from mapping.model import values
from mapping.untaken import NO_OBJECT, PRIVATE, Untaken
from tests.support.records import FILLED, component, dc, ead, edm, mapped, only_item, said, sent, written

DUTCH = (
    '<profiledesc><langusage>Written in <language langcode="dut">Dutch</language></langusage></profiledesc>'
)


def unit(did="", inner="", link=True, **more):
    return only_item(ead(component("Album", inner, link, did), **more))


def test_captions_go_to_their_web_resources():
    group = """<daogrp><daoloc xlink:href="https://example.org/1.jpg" xlink:title="Front cover with an anchor"/>
      <daoloc xlink:href="https://example.org/2.jpg"><daodesc><p>The crew on deck</p></daodesc></daoloc>
      <daoloc xlink:href="https://example.org/3.jpg" xlink:title="View digital content"/>
      <daoloc xlink:href="https://example.org/4.jpg" xlink:title="thumbnail"/></daogrp>"""
    xml = written(unit(group, link=False))
    assert [said(xml, f"//edm:WebResource[@rdf:about='https://example.org/{n}.jpg']/dc:description") for n in "1234"] == [
        ["Front cover with an anchor"], ["The crew on deck"], [], [],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("role", "shown"), [("image", "isShownBy"), ("image/jpeg", "isShownBy"), ("IMAGE", "isShownAt")]
)
def test_a_link_that_calls_itself_an_image_is_the_object(role, shown):
    item = unit(f'<dao xlink:role="{role}" xlink:href="https://example.org/scan?id=5"/>', link=False)
    assert sent(item, f"edm:{shown}") == ["https://example.org/scan?id=5"]


def test_a_units_own_file_outranks_the_default_type():
    assert sent(unit('<dao href="https://example.org/talk.mp3"/>', link=False), "edm:type") == ["SOUND"]


@pytest.mark.parametrize(("role", "follows"), [("last_image", []), ("image:last", []), ("image", ["1"])])
def test_the_last_image_of_a_range_does_not_follow_the_first(role, follows):
    links = (
        f'<daoloc href="https://example.org/1.jpg"/><daoloc href="https://example.org/23.jpg" role="{role}"/>'
    )
    item = unit(f"<daogrp>{links}</daogrp>", link=False)
    assert sent(item, "edm:hasView") == ["https://example.org/23.jpg"]
    assert [address[-5] for address in sent(item, "edm:WebResource/edm:isNextInSequence")] == follows


def test_views_keep_the_order_of_the_document():
    def link(name):
        return f'<dao href="https://example.org/{name}.jpg"/>'

    item = unit(link("c") + f"<daogrp>{link('a')}</daogrp>" + link("b"), link=False)
    assert [address[-5] for address in sent(item, "edm:isShownBy") + sent(item, "edm:hasView")] == [
        "c",
        "a",
        "b",
    ]


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        (
            "<scopecontent><head>Scope</head><scopecontent><head>Winter service</head><p>Twice a day.</p></scopecontent></scopecontent>",
            "Winter service: Twice a day.",
        ),
        ("<odd><head>Scale</head><p>1:500</p></odd>", "Scale: 1:500"),
        ("<odd><head>General note</head><p>Torn.</p></odd>", "Torn."),
        ("<odd><p>By<persname>Jo Doe</persname><geogname>Hoorn</geogname>1901</p></odd>", "By Jo Doe Hoorn 1901"),
        ("<odd><p><persname>Goethe</persname>s 1<emph>st</emph> (<title>Faust</title>)</p></odd>", "Goethes 1st (Faust)"),
        ("<appraisal><p>Doubles were removed.</p></appraisal>", "Doubles were removed."),
    ],
)  # fmt: skip
def test_text_reads_as_a_reader_would_see_it(note, expected):
    assert sent(unit(inner=note), "dc:description") == [expected]


def test_the_parts_of_a_name_do_not_run_together():
    holder = "<repository><corpname>Town Archive<subarea>Maps Room</subarea></corpname></repository>"
    assert sent(unit(holder), "edm:dataProvider") == ["Town Archive, Maps Room"]


def test_a_container_keeps_its_type():
    item = unit('<container type="box">3</container><container localtype="folder">Folder 2</container>')
    assert values(item.provider.aggregation, "edm:unstored") == ["Box 3", "Folder 2"]


def test_a_sentence_about_language_gives_the_language():
    assert sent(unit("<langmaterial>Material in Dutch.</langmaterial>"), "dc:language") == ["nl"]


@pytest.mark.parametrize(
    "sentence",
    [
        "Mostly Dutch, with some letters in French.",
        "Grotendeels <language>Dutch</language>, ook <language>French</language>.",
    ],
)
def test_the_languages_of_some_parts_are_not_those_of_each(sentence):
    xml = ead(component("A"), f"<langmaterial>{sentence}</langmaterial>")
    assert sent(only_item(xml, language=""), "dc:language") == []


def test_a_name_whose_tag_ends_too_early_is_taken_whole():
    item = unit("<origination><persname>Doe, J. (cartographer</persname>, 1740-1806)</origination>")
    assert sent(item, "dc:creator") == ["Doe, J. (cartographer, 1740-1806)"]


def test_a_note_that_is_all_heading_is_taken():
    assert sent(
        unit(inner="<custodhist><head>Former number: 23</head></custodhist>"), "dcterms:provenance"
    ) == ["Former number: 23"]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Überwiegend in deutscher, vereinzelt in französischer Sprache.", "de fr"),
        ("Deutsch, in lateinischer Schrift.", "de"),
        ("Correspondance en langues allemande et anglaise.", "de en"),
        ("Akta w języku polskim i rosyjskim.", "pl ru"),
        ("Aineisto on suomen- ja ruotsinkielistä.", "fi sv"),
        ("Το υλικό είναι στα ελληνικά.", "el"),
        ("Gallego, castellano y latín.", "gl es la"),
        ("Papers of the Polish Club, written in English.", "en"),
        ("In Dutch; the finding aid is in English.", "nl"),
        ("In French, translated from the German.", "fr"),
        ("Letters from Germany.", ""),
    ],
)
def test_sentences_about_language(sentence, expected):
    assert languages_in_prose(sentence) == tuple(expected.split())


def tags(item, name):
    return said(written(item), f"//edm:ProvidedCHO/{name}/@xml:lang")


def test_the_language_of_the_finding_aid_tags_its_text_but_not_names_and_numbers():
    item = unit("<unitid>7</unitid><origination>Jo Doe</origination>", header=DUTCH)
    assert (tags(item, "dc:title"), tags(item, "dc:identifier"), tags(item, "dc:creator")) == (["nl"], [], [])


def test_a_finding_aid_in_two_languages_tags_nothing():
    assert (
        tags(
            unit(header=DUTCH.replace("</langusage>", "<language>French</language></langusage>")), "dc:title"
        )
        == []
    )


def test_the_nearest_xml_lang_outranks_the_header():
    inner = component("A", '<odd><p xml:lang="de">Riss.</p></odd>')
    item = only_item(ead(component("S", inner, link=False, attributes='xml:lang="fr"'), header=DUTCH))
    assert (tags(item, "dc:title"), tags(item, "dc:description")) == (["fr"], ["de"])


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ("Caf&amp;eacute; &amp;amp; bar", "Café & bar"),
        ("Caf&amp;amp;eacute; &amp;#8211; bar", "Café – bar"),
        ("&amp;lt;p&amp;gt;Bar&amp;lt;/p&amp;gt;", "Bar"),
        ("&lt;!--[if gte mso 9]&gt;&lt;xml&gt;&lt;w:View&gt;Normal&lt;/w:View&gt;&lt;/xml&gt;&lt;![endif]--&gt;Bar", "Bar"),
        ('Normal 0 false false false /* Style Definitions */ table.MsoNormalTable {mso-style-name:"x";} Bar', "Bar"),
        ("Smith &amp; Sons; R&amp;D; &amp;copyright; a &lt; b", "Smith & Sons; R&D; &copyright; a < b"),
    ],
)  # fmt: skip
def test_what_html_and_word_leave_behind_is_cleaned(stored, expected):
    assert sent(only_item(dc(f"<dc:description>{stored}</dc:description>")), "dc:description") == [expected]


def untaken(xml):
    found = Untaken()
    found.add(etree.fromstring(xml), mapped(xml, **FILLED | {"missing_parts": "landing-page"}))
    return found


def test_what_a_finding_aid_loses_is_counted_by_element():
    inner = (
        "<processinfo><p>Sorted in 1990.</p><p>Album</p></processinfo><odd><p>By <persname>Jo</persname>.</p></odd>"
        '<controlaccess><subject source="local" authfilenumber="t20">ferries</subject></controlaccess>'
        '<note type="internal"><p>Mould.</p></note>'
    )
    found = untaken(ead(component("Ferry album", inner) + component("Paper only", link=False)))
    assert found.counts == {
        "processinfo": 2,
        "controlaccess/subject/@authfilenumber": 1,
        PRIVATE: 1,
        NO_OBJECT: 1,
    }
    assert found.examples == {
        "processinfo": "Sorted in 1990.",
        "controlaccess/subject/@authfilenumber": "local t20",
    }
    assert (found.missed, found.values) == (2, 8)


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (dc("<shelf>1</shelf><dcterms:audience>Children</dcterms:audience>"), {"shelf": 1}),
        (
            edm(nodes='<dqv:QualityAnnotation rdf:about="#q"><dcterms:created>2019</dcterms:created></dqv:QualityAnnotation>'),
            {"dqv:QualityAnnotation/dcterms:created": 1},
        ),
    ],
)  # fmt: skip
def test_other_schemas_are_counted_in_the_same_way(record, expected):
    assert untaken(record).counts == expected

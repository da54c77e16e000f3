"""What the crosswalk makes of Dublin Core beyond the fifteen elements as they stand."""

import pytest

from mapping.model import first
from mapping.origins import describe_origin
from mapping.schemas.crosswalk import Rule
from mapping.schemas.ese.rules import text_or_link
from tests.support.records import IN_COPYRIGHT, dc, edm, only_item, said, sent, written

SITE = "https://library.example"


def identifiers(*paths):
    return "".join(f"<dc:identifier>{SITE}/{path}</dc:identifier>" for path in paths)


def links(item):
    names = ("isShownAt", "isShownBy", "hasView", "object")
    found = {name: [value.removeprefix(f"{SITE}/") for value in sent(item, f"edm:{name}")] for name in names}
    return {name: paths for name, paths in found.items() if paths}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("<dc:type>Sound;</dc:type>", "SOUND"),
        ("<dc:type>Oral history; sound</dc:type>", "SOUND"),
        ("<dc:type>http://purl.org/dc/dcmitype/MovingImage</dc:type>", "VIDEO"),
        ("<dc:type>Image</dc:type><dc:type>Moving Image</dc:type>", "VIDEO"),
        ("<dc:type>Text; Image</dc:type>", "IMAGE"),  # the default has the casting vote
        ("<dc:type>info:eu-repo/semantics/article</dc:type>", "TEXT"),
        ("<dc:type>info:eu-repo/semantics/doctoralThesis</dc:type>", "TEXT"),
        ("<dc:type>http://purl.org/coar/resource_type/c_12ce</dc:type>", "VIDEO"),
        ("<dc:type>Tonaufnahme</dc:type>", "SOUND"),
        ("<dc:type>czasopismo</dc:type>", "TEXT"),
        ("<dc:type>film poster</dc:type>", "IMAGE"),
        ("<dc:type>affiche de film</dc:type>", "IMAGE"),
        ("<dc:type>letter opener</dc:type>", "IMAGE"),
        ("<dc:format>video/mp4</dc:format>", "VIDEO"),
        ("<dc:format>application/pdf</dc:format>", "TEXT"),
        ("<dc:format>text/html</dc:format>", "IMAGE"),
        ("<dc:format>paper</dc:format>", "IMAGE"),
        ("<dc:type>Letter</dc:type><dc:format>image/jpeg</dc:format>", "TEXT"),
        ("<dc:type>Photograph</dc:type><dc:format>application/pdf</dc:format>", "IMAGE"),
        ("<dc:format>10 inch acetate disc</dc:format>", "SOUND"),
        ("<dc:format>78 rpm</dc:format>", "SOUND"),
        ("<dc:format>VHS</dc:format>", "VIDEO"),
        ("<dcterms:extent>1 sound disc (12 min.)</dcterms:extent>", "SOUND"),
        ("<dcterms:extent>200 p. + 1 audiocassette</dcterms:extent>", "IMAGE"),
        ("<dc:type>Other</dc:type><dc:subject>Text</dc:subject>", "TEXT"),
        ("<dc:subject>Text</dc:subject><dc:format>image/jpeg</dc:format>", "IMAGE"),
        ("<dc:subject>Sound</dc:subject>", "IMAGE"),
        (identifiers("files/1.MP3"), "SOUND"),
        ("<edm:type>3D</edm:type><dc:type>Text</dc:type>", "3D"),
    ],
)
def test_the_record_outranks_the_default_type(fields, expected):
    assert sent(only_item(dc(fields)), "edm:type") == [expected]


def test_a_picture_file_does_not_contradict_a_default_of_text():
    assert sent(only_item(dc(identifiers("1.jpg")), type="TEXT"), "edm:type") == ["TEXT"]


def test_edm_with_no_usable_type_is_read_in_the_same_way():
    assert sent(only_item(edm(kind="", more="<dc:format>audio/mpeg</dc:format>")), "edm:type") == ["SOUND"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (identifiers("files/1.jpg", "item/1"), {"isShownAt": ["item/1"], "isShownBy": ["files/1.jpg"]}),
        (
            identifiers("thumbs/1.jpg", "2.jpg", "1.jpg"),
            {"isShownBy": ["2.jpg"], "hasView": ["1.jpg"], "object": ["thumbs/1.jpg"]},
        ),
        (identifiers("about", "cdm/ref/collection/a/id/1"), {"isShownAt": ["cdm/ref/collection/a/id/1"]}),
        (
            identifiers("17/1/a.pdf") + f"<dc:relation>{SITE}/17/</dc:relation>",
            {"isShownAt": ["17/"], "isShownBy": ["17/1/a.pdf"]},
        ),
        (
            f"<edm:isShownAt>{SITE}/view/9</edm:isShownAt><edm:preview>{SITE}/t/9.jpg</edm:preview>" + identifiers("1"),
            {"isShownAt": ["view/9"], "object": ["t/9.jpg"]},
        ),
        (f'<edm:isShownBy rdf:resource="{SITE}/get?a=1&amp;amp;b=2"/>', {"isShownBy": ["get?a=1&b=2"]}),
    ],
)  # fmt: skip
def test_files_and_pages_are_told_apart(fields, expected):
    assert links(only_item(dc(fields, page=""))) == expected


def test_files_keep_their_order():
    xml = written(only_item(dc(identifiers("2.jpg", "1.jpg"))))
    assert said(xml, f"//edm:WebResource[@rdf:about='{SITE}/1.jpg']/edm:isNextInSequence") == [
        f"{SITE}/2.jpg"
    ]


def test_dcterms_twins_of_the_fifteen_elements():
    fields = (
        "<dcterms:title>The night boat</dcterms:title><dcterms:creator>Studio North</dcterms:creator>"
        "<dcterms:rightsHolder>Example Trust</dcterms:rightsHolder><dcterms:abstract>A boat.</dcterms:abstract>"
        "<dc:Publisher>Harbour Press</dc:Publisher>"
    )
    item = only_item(dc(fields, title=""), rights=IN_COPYRIGHT)
    assert item.valid and [
        sent(item, f"dc:{name}") for name in ("title", "creator", "rights", "description", "publisher")
    ] == [["The night boat"], ["Studio North"], ["Example Trust"], ["A boat."], ["Harbour Press"]]


def test_each_value_names_its_rule():
    proxy = only_item(
        dc("<dcterms:creator>Studio North</dcterms:creator><dc:type>Sound</dc:type>")
    ).provider.proxy
    assert [
        describe_origin(first(proxy, name).origin) for name in ("dc:title", "dc:creator", "edm:type")
    ] == [
        "the record, by rule dc.title",
        "the record, by rule dc.creator (dcterms:creator)",
        "the record, by rule dc.media-type",
    ]


def test_a_rule_for_no_property_fails_when_it_is_declared():
    with pytest.raises(ValueError, match="no property dc:titel"):
        Rule("dc.title", ("dc:title",), "dc:titel", text_or_link)

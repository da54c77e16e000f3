import pytest
from hypothesis import given
from hypothesis import strategies as st

from mapping.differences import placed_statements
from mapping.enrichment.markup import strip_markup
from mapping.inputs import Enrichment, Term
from mapping.languages.codes import language_codes
from mapping.model import Node, Statement, values
from mapping.origins import describe_origin, origin_kind
from tests.support.records import codes, edm, mapped, said, written

BY_SA = "http://creativecommons.org/licenses/by-sa/4.0/"


@pytest.mark.parametrize(
    "near",
    [
        "https://creativecommons.org/licenses/by-sa/4.0",
        BY_SA + "deed.de",
        BY_SA + "legalcode",
        BY_SA.upper(),
        "CC BY-SA 4.0",
        "https://www.creativecommons.org/licenses/by-sa/4.0/?ref=x",
    ],
)
def test_near_miss_rights_are_repaired_and_reported(near):
    [item] = mapped(edm(rights=near))
    assert (
        item.valid
        and values(item.provider.aggregation, "edm:rights") == [BY_SA]
        and "repair.rights" in codes(item)
    )


@pytest.mark.parametrize(
    "other",
    [
        "CC BY-SA",
        BY_SA + "de/",
        "http://rightsstatements.org/vocab/NKC/1.0/",
        "http://www.europeana.eu/rights/unknown/",
    ],
)
def test_other_statements_are_not_bent_into_accepted_ones(other):
    assert not mapped(edm(rights=other))[0].valid
    [item] = mapped(edm(rights=other), rights=BY_SA, replace_bad_rights=True)
    assert (
        item.valid
        and values(item.provider.aggregation, "edm:rights") == [other]
        and said(written(item), "//edm:rights") == [BY_SA]
    )


def test_a_retired_statement_gets_its_successor_in_the_aggregator_layer():
    retired = "http://www.europeana.eu/rights/orphan-work-eu/"
    [item] = mapped(
        edm(
            rights=retired,
            nodes=(
                '<edm:WebResource rdf:about="http://example.org/w">'
                f'<edm:rights rdf:resource="{retired}"/></edm:WebResource>'
            ),
        )
    )
    assert item.valid and values(item.provider.aggregation, "edm:rights") == [retired]
    assert said(written(item), "//edm:rights") == ["http://rightsstatements.org/vocab/InC-OW-EU/1.0/"] * 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ger", ("de",)),
        ("DEU", ("de",)),
        ("dut; fre", ("nl", "fr")),
        ("Deutsch", ("de",)),
        ("français", ("fr",)),
        ("en_GB", ("en-GB",)),
        ("grc", ("grc",)),
        ("gr", ()),
        ("see the box", ()),
    ],
)
def test_languages(text, expected):
    assert language_codes(text) == expected


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("a<br>b <B>c</B>d &amp; e", "a b cd & e"),
        ("1 < 2 <unknown> <a tiny note>", None),
        ("<script>x()</script><p>y</p>", "y"),
    ],
)
def test_markup(text, plain):
    assert strip_markup(text) == (plain or text)


def test_each_result_is_in_its_layer():
    more = (
        "<dc:language>ger</dc:language><dc:subject> x </dc:subject>"
        "<dc:subject>x</dc:subject><dc:description>&lt;i&gt;y&lt;/i&gt;</dc:description>"
    )
    [item] = mapped(edm(more=more))
    names = ("dc:language", "dc:subject", "dc:description")
    assert [values(item.provider.proxy, name) for name in names] == [["ger"], ["x"], ["<i>y</i>"]]
    assert [values(item.aggregator.proxy, name) for name in names] == [["de"], [], ["y"]]
    assert said(written(item), "//dc:description") == ["y"] and {
        "repair.space",
        "repair.duplicate",
        "repair.markup",
    } <= codes(item)


def test_marks_and_metadata_language_apply_on_delivery_only():
    [item] = mapped(edm(more="<dc:language>ger</dc:language>"), marks=False, metadata_language="sv")
    assert "wasGeneratedBy" not in written(item) and said(written(item), "//*[@xml:lang='sv']") == [
        "Title a",
        "thing",
    ]
    assert not any(statement.language for statement in item.provider.proxy)


PROPERTIES = st.sampled_from(
    ["dc:title", "dc:subject", "dc:language", "dc:date", "dcterms:spatial", "edm:type", "edm:dataProvider"]
)
VALUES = st.sampled_from(["Title a", "thing", "ger", "1850", "Oslo", "IMAGE", "Museum", "<b>x</b>"])
ENRICHMENTS = st.builds(
    Enrichment,
    st.sampled_from(["add", "suppress"]),
    PROPERTIES,
    VALUES,
    st.sampled_from(["", "@en"]),
    st.just("Person"),
    st.just("Kim"),
)


@given(st.lists(st.tuples(PROPERTIES, VALUES), max_size=5), st.lists(ENRICHMENTS, max_size=5))
def test_no_enrichment_changes_the_provider_layer_and_every_statement_has_an_origin(stated, enrichments):
    xml = edm(more="".join(f"<{name}>{value.replace('<', '&lt;')}</{name}>" for name, value in stated))
    term = Term(
        "places",
        ["dcterms:spatial"],
        Node(
            "edm:Place",
            "http://example.org/oslo",
            [Statement("skos:prefLabel", "Oslo", origin="vocabulary:places")],
        ),
    )
    inputs = {
        "enrichments": lambda _: enrichments,
        "terms": lambda label: [term] * (label == "oslo"),
        "linked_properties": frozenset(term.properties),
    }
    [item] = mapped(xml, inputs)
    assert item.provider == mapped(xml)[0].provider
    for layer in item.layers:
        for _, statement in placed_statements(layer):
            assert describe_origin(statement.origin) != statement.origin
            assert layer is item.provider or origin_kind(statement.origin) != "record"

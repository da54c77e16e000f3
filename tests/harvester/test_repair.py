from contextlib import suppress
from xml.sax.saxutils import escape, quoteattr

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from harvester.errors import Passing, Refused, Unreadable
from harvester.oai.salvage import read_response
from harvester.xml.parse import parse_document
from harvester.xml.repair import repair

TRICKY = [
    "&",
    "&amp;",
    "&eacute;",
    "&#1;",
    "<",
    ">",
    "'",
    '"',
    "<?xml v?>",
    "é",
    "\n",
    " ",
    "a",
    " xlink:href='x'>",
    ' xmlns="a b">',
    "<!DOCTYPE a>",
]
TEXT = st.lists(st.sampled_from(TRICKY), max_size=5).map("".join)
LEAVES = st.one_of(
    TEXT.map(escape),
    TEXT.map("<![CDATA[{}]]>".format),
    TEXT.map("<!--{}-->".format),
    st.sampled_from(["&#233;", "&#xD7FF;&#xD7FE;", "<?pi a&b?>"]),
)
ELEMENTS = st.recursive(
    LEAVES,
    lambda inner: st.builds(
        lambda a, parts: f"<e a={quoteattr(a)}>{''.join(parts)}</e>", TEXT, st.lists(inner, max_size=3)
    ),
)
PAGE = "<OAI-PMH><ListRecords>{}<resumptionToken>t</resumptionToken></ListRecords></OAI-PMH>"
RECORD = "<record><header><identifier>{}</identifier></header><metadata><m>{}</m></metadata></record>"
PIECES = [
    *TRICKY,
    "<![CDATA[",
    "]]>",
    "<!--",
    "-->",
    "<record>",
    "</record>",
    "<header>",
    "<b>",
    "\0",
    "\udcff",
    "&#99999999999;",
    "&#x;",
    "<!DOCTYPE a [",
    "<!ENTITY",
]


@settings(max_examples=300)
@given(ELEMENTS)
def test_well_formed_input_is_unchanged(content):
    document = f"<root>{content}</root>"
    etree.fromstring(document)
    assert repair(document) == (document, [])


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
def test_no_damage_to_one_record_costs_its_neighbours(damage):
    page = PAGE.format(RECORD.format("1", "é") + RECORD.format("2", damage) + RECORD.format("3", "&amp;"))
    response = read_response(page.encode("utf-8", "surrogateescape"))
    contents = {record.identifier: record.content for record in response.records}
    assert (response.token, contents["1"], contents["3"]) == (
        "t",
        "<m>é</m>".encode(),
        b"<m>&amp;</m>",
    ) and "2" in contents


@settings(max_examples=300)
@given(st.binary(max_size=30), st.integers(0, 200), st.integers(0, 9))
def test_any_bytes_give_a_result_or_a_known_error(noise, start, length):
    page = PAGE.format(RECORD.format("1", "x")).encode()
    data = page[:start] + noise + page[start + length :]
    with suppress(Passing, Refused):
        assert len(read_response(data).records) <= 1
    with suppress(Unreadable, Refused):
        assert etree.iselement(parse_document(data)[0])


def test_long_runs_of_unclosed_markup_do_not_hang():
    for piece in [*PIECES, "<?", "<record ", '<record a="', " xmlns='", "&#"]:
        page = PAGE.format(RECORD.format("1", "&" + piece * 30_000) + RECORD.format("2", "x"))
        assert read_response(page.encode("utf-8", "surrogateescape")).records[-1].content == b"<m>x</m>"

from hashlib import sha256
from pathlib import Path

import pytest
from edtf import parse_edtf
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from mapping.dates.span import read_date
from mapping.model import values
from mapping.namespaces import NAMESPACES
from tests.support.records import codes, edm, mapped

READINGS = {
    "21.1.1921": "1921-01-21", "1941-22-06": "1941-06-22", "1905 09 01": "1905-09-01", "1937-10-??": "1937-10",
    "2014/15": "2014/2015", "[1942-1943]": "1942/1943", "1650? - 1700?": "1650?/1700?", "1907/?": "1907/..",
    "[ca. 1920-1930]": "1920~/1930~", "c.6 Nov 1902": "1902-11-06~", "19th century": "18XX", "18..": "18XX", "XIV": "13XX",
    "S. XVI-XX": "15XX/19XX", "19??": "19XX", "180u": "180X", "1990 BC-1989 BC": "-1989/-1988", "19 AD": "0019",
    "-12345": "Y-12345", "18 September 1914": "1914-09-18", "2013-03-21 18:45:36 UTC": "2013-03-21",
    "Byzantine Period; start=0395; end=0641": "0395/0641", "17. Jahrhundert": "16XX", "XVIIIe siècle": "17XX",
    "16de eeuw": "15XX", "siglo XII": "11XX", "sec. XV": "14XX", "XIX secolo": "18XX", "um 1820": "1820~", "vers 1820": "1820~",
    "omstreeks 1820": "1820~", "hacia 1820": "1820~", "intorno al 1820": "1820~", "3. März 1848": "1848-03-03",
    "1er août 1789": "1789-08-01", "5 mei 1945": "1945-05-05", "12 de octubre de 1492": "1492-10-12", "2 giugno 1946": "1946-06-02",
    "25/12/1900": "1900-12-25", "2000-1000 BC": "-1999/-0999", "44 v. Chr.": "-0043", "1920s": "192X", "1914–18": "1914/1918",
    "between 1850 and 1860": "1850/1860", "nach 1700": "1700/..", "3-5 May 1901": "1901-05-03/1901-05-05",
    "19th c.": "18XX", "XIXe s.": "18XX", "late 19th-early 20th century": "18XX/19XX", "années 1920": "192X", "AD 43-410": "0043/0410",
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_dates_that_are_understood(text, expected):
    assert read_date(text).edtf == expected
    assert "X/" in expected or parse_edtf(expected)  # the oracle knows no ranges of centuries


@given(st.integers(990, 2110), st.integers(-2, 700))
def test_two_years_read_alike_with_and_without_spaces(year, length):
    assert read_date(f"{year}-{year + length}") == read_date(f"{year} - {year + length}")


@pytest.mark.parametrize(
    "text",
    [
        "1326/1908",
        "03/04/1931",
        "1910-11",
        "-1850",
        "1900s",
        "192?",
        "1990-",
        "MDCLXX",
        "30 February 1900",
        "1950-1940",
        "1850, 1860",
        "may",
        "12",
        "s.i.",
        "20 s",
        "xx",
        "1999/00",
    ],
)
def test_what_is_ambiguous_is_left_alone_and_reported(text):
    [item] = mapped(edm(more=f"<dc:date>{text}</dc:date>"))
    assert "date.not-understood" in codes(item) and values(item.provider.proxy, "dc:date") == [text]
    assert not values(item.europeana.proxy, "edm:year")


def test_a_date_becomes_a_time_span_in_the_europeana_layer():
    [item] = mapped(edm(more="<dcterms:created>ca. 1899-1904</dcterms:created>"))
    [span] = [node for node in item.europeana.nodes if node.kind == "edm:TimeSpan"]
    assert values(item.europeana.proxy, "edm:year") == ["1899", "1904"] and values(
        item.europeana.proxy, "dcterms:created"
    ) == [span.about]
    assert [values(span.statements, name) for name in ("edm:begin", "edm:end", "skos:note")] == [
        ["1899-01-01"],
        ["1904-12-31"],
        ["approximate"],
    ]
    assert [century[-2:] for century in values(span.statements, "dcterms:isPartOf")] == ["19", "20"]


@given(
    st.lists(
        st.sampled_from([*"0129-/.? []x²", "1900", "31", "ca", "BC", "may", "century", "XIV", "to"]),
        max_size=8,
    ).map("".join)
)
def test_any_text_gives_an_ordered_span_or_nothing(text):
    span = read_date(text)
    assert span is None or not (span.start and span.end) or span.start.first <= span.end.last


def test_the_corpus_sample_has_no_wrong_reading(data):
    tags = [
        "{*}unitdate",
        f"{{{NAMESPACES['dc']}}}date",
        *(f"{{{NAMESPACES['dcterms']}}}{name}" for name in ("created", "issued", "temporal")),
    ]
    found = set()
    for path in (data / "corpus").rglob("*.xml"):
        root = etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False, recover=True))
        found |= {" ".join("".join(element.itertext()).split()) for element in root.iter(*tags)} - {""}
    readings = {sha256(text.encode()).hexdigest()[:10]: read_date(text) for text in found}
    labels = dict(
        line.split("\t") for line in Path(__file__).with_name("dates.tsv").read_text().splitlines()[2:]
    )
    assert len(labels) == 200
    assert {
        key: readings[key].edtf
        for key, label in labels.items()
        if readings[key] and readings[key].edtf != label
    } == {}
    print(f"{sum(map(bool, readings.values()))} of {len(readings)} understood")
    assert sum(map(bool, readings.values())) > 0.9 * len(readings)

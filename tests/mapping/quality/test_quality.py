import random
from copy import deepcopy

import pytest
from lxml import etree

from mapping.model import MappingError
from mapping.namespaces import RDF, XML_LANG, XSD
from mapping.quality.verdict import judge
from tests.support.records import CC0, CC_BY, edm, mapped, rdf, written


def verdict(xml):
    return judge(etree.fromstring(xml.encode()))


def errors(xml):
    return {error.code for error in verdict(xml).errors}


def resource(content, about="http://example.org/f"):
    return f'<edm:WebResource rdf:about="{about}">{content}</edm:WebResource>'


def licence(inherited):
    return edm(
        rights="#ours",
        nodes=f'<cc:License rdf:about="#ours"><odrl:inheritFrom rdf:resource="{inherited}"/></cc:License>',
    )


def linked(name, target):
    return edm(nodes=resource(f'<{name} rdf:resource="{target}"/>'))


def replaced(old, new):
    assert old in edm()
    return edm().replace(old, new)


@pytest.mark.parametrize(
    ("code", "failing", "passing"),
    [
        (
            "rdf.empty-attribute",
            edm(more='<dc:subject rdf:resource=""/>'),
            edm(more='<dc:subject rdf:resource="#a"/>'),
        ),
        (
            "rdf.empty-attribute",
            edm(more='<dc:subject xml:lang="">x</dc:subject>'),
            edm(more='<dc:subject xml:lang="en">x</dc:subject>'),
        ),
        (
            "rdf.reference-and-text",
            edm(more='<dc:subject rdf:resource="#a"> </dc:subject>'),
            edm(more='<dc:subject rdf:resource="#a"></dc:subject>'),
        ),
        ("rdf.one-object", rdf(""), edm()),
        ("title.missing", edm(title=" "), edm(title=" ", more='<dc:description rdf:resource="#d"/>')),
        ("subject.missing", replaced("dc:type", "dc:coverage"), replaced("dc:type", "dcterms:temporal")),
        ("language.missing", edm(kind="TEXT"), edm(kind="TEXT", more="<dc:language/>")),
        ("link.missing", replaced("isShownAt", "object"), replaced("isShownAt", "isShownBy")),
        ("rights.missing", edm(rights=""), edm()),
        (
            "data-provider.missing",
            edm(holder=" "),
            replaced("<edm:dataProvider>Museum", '<edm:dataProvider rdf:resource="#m">'),
        ),
        ("provider.missing", replaced("Hub", ""), edm()),
        (
            "rights.not-accepted",
            edm(rights=CC0[:-1]),
            edm(rights="http://creativecommons.org/licenses/by/2.1/jp/"),
        ),
        ("rights.not-accepted", licence("http://example.org/"), licence(CC_BY)),
        ("rights.not-accepted", linked("edm:rights", "#x"), linked("edm:rights", CC0)),
        (
            "web-resource.value",
            edm(nodes=resource("<dcterms:hasPart>x</dcterms:hasPart>")),
            linked("dcterms:hasPart", "#x"),
        ),
        (
            "web-resource.value",
            linked("schema:digitalSourceType", "#x"),
            linked(
                "schema:digitalSourceType", "https://cv.iptc.org/newscodes/digitalsourcetype/digitalCapture"
            ),
        ),
        (
            "web-resource.value",
            linked("edm:intendedUsage", "#x"),
            linked("edm:intendedUsage", "http://data.europeana.eu/vocabulary/usageArea/Art"),
        ),
        ("xsd.value", edm(kind="image"), edm(more="<dcterms:modified>dropped</dcterms:modified>")),
        (
            "xsd.attribute",
            edm(more=f'<dc:date rdf:datatype="{XSD}date">x</dc:date>'),
            edm(more=f'<dc:identifier rdf:datatype="{XSD}date">x</dc:identifier>'),
        ),
        ("xsd.repeated", edm(more="<edm:type>SOUND</edm:type>"), edm()),
    ],
    ids=lambda value: value[:24],
)
def test_each_rule_has_a_failing_and_a_passing_case(code, failing, passing):
    assert code in errors(failing) and errors(passing) == set()


RICH = edm(
    more=(
        '<dc:date>1900</dc:date><dc:language>ger</dc:language><dc:creator rdf:resource="#p"/>'
        '<edm:hasMet rdf:resource="#p"/><edm:currentLocation>Hall</edm:currentLocation>'
    ),
    nodes=resource(
        f'<ebucore:width rdf:datatype="{XSD}integer">9</ebucore:width>'
        f'<svcs:has_service rdf:resource="#s"/><edm:rights rdf:resource="{CC0}"/>'
    )
    + (
        '<edm:Place rdf:about="#p"><wgs84_pos:lat>1.5</wgs84_pos:lat>'
        "<skos:prefLabel>P</skos:prefLabel></edm:Place>"
    )
    + '<svcs:Service rdf:about="#s"><dcterms:conformsTo rdf:resource="#c"/></svcs:Service>',
    aggregation='<edm:isShownBy rdf:resource="http://example.org/f"/><edm:ugc>true</edm:ugc>',
)
ODD = ["", " ", "x y", "1:2", "http://a/[1]%", "http://a:b/", "#a#b", "_:b", "en_GB", "1e", "<&>"]


def mutate(root, chance):
    element = chance.choice(list(root.iterdescendants()))
    action = chance.choice(["drop", "repeat", "retype", "blank", "swap", "attribute", "text", "move"])
    if action == "drop":
        element.getparent().remove(element)
    elif action == "repeat":
        element.addnext(deepcopy(element))
    elif action == "retype":
        element.tag = chance.choice(list(root.iterdescendants())).tag
    elif action == "blank":
        element.clear()
    elif action == "swap":
        reference, text = element.attrib.pop(RDF + "resource", None), element.text
        element.text = reference
        element.attrib.update({RDF + "resource": text} if text else {})
    elif action == "attribute":
        element.set(
            chance.choice([XML_LANG, RDF + "datatype", RDF + "resource", RDF + "about"]), chance.choice(ODD)
        )
    elif action == "text":
        element.text = chance.choice(ODD)
    elif not len(element):
        chance.choice([node for node in root if node is not element]).append(element)


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_called_valid_passes_the_official_xsds(assert_xsd, seed):
    chance, outcomes = random.Random(seed), set()
    for _ in range(500):
        root = etree.fromstring(RICH)
        for _ in range(chance.randint(1, 3)):
            mutate(root, chance)
        try:
            items = mapped(root, aggregator=chance.choice(["", "Other"]))
        except MappingError:
            continue
        outcomes |= {item.valid for item in items}
        for item in (item for item in items if item.valid):
            for name in ("edm", "edm-internal"):
                assert_xsd(name, written(item, name))
                assert errors(written(item, name)) == set(), etree.tostring(root)
    assert outcomes == {True, False}


def parts(content, nodes=""):
    return verdict(rdf(f'<edm:ProvidedCHO rdf:about="a">{content}</edm:ProvidedCHO>{nodes}')).metadata.parts


@pytest.mark.parametrize(
    ("tagged", "present", "tier"),
    [(0, 0, "0"), (1, 5, "0"), (1, 4, "A"), (3, 7, "A"), (2, 4, "B"), (5, 7, "B"), (3, 4, "C"), (4, 4, "C")],
)
def test_language_boundaries(tagged, present, tier):
    names = "title description subject type format source rights".split()[:present]
    tag = ' xml:lang="en"'
    assert (
        parts("".join(f"<dc:{name}{tag * (n < tagged)}>x</dc:{name}>" for n, name in enumerate(names)))[
            "language"
        ]
        == tier
    )


@pytest.mark.parametrize(
    ("names", "tier"),
    [
        ("date subject", "0"),
        ("type", "A"),
        ("type creator", "A"),
        ("creator contributor publisher", "A"),
        ("type format creator", "B"),
        ("type format creator publisher", "C"),
    ],
)
def test_enabling_element_boundaries(names, tier):
    assert parts("".join(f"<dc:{name}>x</dc:{name}>" for name in names.split()))["enabling_elements"] == tier


def entity(kind, *names):
    return f'<{kind} rdf:about="#e">{"".join(f"<{name}>1</{name}>" for name in names)}</{kind}>'


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("edm:Agent", ["skos:prefLabel", "edm:begin"]),
        ("skos:Concept", ["skos:prefLabel", "skos:note"]),
        ("edm:Place", ["skos:prefLabel", "wgs84_pos:lat", "wgs84_pos:long"]),
    ],
)
def test_contextual_class_boundaries(kind, names):
    link, period = '<dc:subject rdf:resource="#e"/>', entity("edm:TimeSpan", "edm:begin", "edm:end")
    nodes = (entity(kind, *names[:-1]), entity(kind, *names), entity(kind, *names) + period)
    assert [parts(link, given)["contextual_classes"] for given in nodes] == ["A", "B", "C"]
    assert parts("", nodes[2])["contextual_classes"] == "A"


def test_advice_names_the_step():
    assert verdict(edm()).metadata.advice() == ["tag dc:title with a language: 0 to A"]


@pytest.mark.parametrize(
    ("kind", "media_type", "height", "rights", "tier"),
    [
        *(
            ("IMAGE", "image/png", height, CC0, tier)
            for height, tier in ((99, "0"), (100, "1"), (419, "1"), (420, "2"), (949, "2"), (950, "4"))
        ),
        ("IMAGE", "image/png", 950, "http://creativecommons.org/licenses/by-nc/4.0/", "3"),
        ("IMAGE", "image/png", 950, "http://rightsstatements.org/vocab/InC/1.0/", "2"),
        ("IMAGE", "image/png", 0, CC0, None),
        ("TEXT", "Application/PDF; x", 0, CC0, "4"),
        ("TEXT", "image/png", 420, CC0, "2"),
        ("TEXT", "text/plain", 0, CC0, "0"),
        ("SOUND", "audio/mpeg", 0, CC0, "4"),
        ("SOUND", "text/html", 0, CC0, "0"),
        ("VIDEO", "video/mp4", 479, CC0, "1"),
        ("VIDEO", "video/mp4", 480, CC0, "4"),
        ("VIDEO", "application/json+oembed", 0, CC0, "4"),
        ("3D", "model/gltf-binary", 0, CC0, "4"),
        ("3D", "application/pdf", 0, CC0, "0"),
    ],
)
def test_content_tier_boundaries(kind, media_type, height, rights, tier):
    facts = (
        f"<ebucore:hasMimeType>{media_type}</ebucore:hasMimeType>"
        f"<ebucore:width>1000</ebucore:width><ebucore:height>{height}</ebucore:height>"
    )
    xml = edm(
        kind=kind,
        rights=rights,
        nodes=resource(facts),
        aggregation='<edm:isShownBy rdf:resource="http://example.org/f"/>',
    )
    assert verdict(xml).content_tier == mapped(xml)[0].content_tier == tier


@pytest.mark.parametrize(
    ("title", "description", "expected"),
    [
        ("abc", "d" * 51, ""),
        ("ab", "d" * 51, "P6"),
        ("t" * 70, "d" * 50, "P9"),
        ("t" * 71, "", "P12 P7"),
        ("T" * 60, "t" * 60, "P2"),
        ("t" * 60, "t" * 54 + "d" * 6, "P3"),
        ("t" * 60, "t" * 53 + "d" * 7, ""),
        ("a" + "!" * 5, "d" * 51, ""),
        ("a" + "!" * 6, "d" * 51, "P5"),
        ("Box N7", "d" * 51, "P5"),
    ],
)
def test_problem_patterns(title, description, expected):
    xml = edm(
        title=title, more=f"<dc:description>{description}</dc:description><dc:identifier>N7</dc:identifier>"
    )
    assert {warning.code for warning in verdict(xml).warnings} == {
        f"pattern.{name}" for name in expected.split()
    }

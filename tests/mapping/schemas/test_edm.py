import pytest
from rdflib import Dataset, Graph, Literal, URIRef
from rdflib.compare import isomorphic

from mapping.model import MappingError, values
from mapping.namespaces import expand
from tests.support.records import CC0, codes, edm, mapped, rdf, said, written

EUROPEANA = "http://data.europeana.eu"


def test_the_profiles_example_is_built_from_marked_edm():
    marked = (
        '<dc:description xml:lang="no">en gul trikk</dc:description>'
        '<dcterms:spatial xml:lang="sv">Stockholm</dcterms:spatial>'
        '<dc:description xml:lang="sv" edm:wasGeneratedBy="SoftwareAgent" '
        'edm:confidenceLevel="0.8">en gul spårvagn</dc:description>'
        '<dcterms:spatial edm:wasGeneratedBy="Person" rdf:resource="http://www.wikidata.org/entity/Q1754"/>'
    )
    [item] = mapped(edm("123", more=marked), aggregator="")
    xml = written(item, "edm-internal", "1998")

    def of(kind, layer, path):
        return said(xml, f"/*/*[@rdf:about='{EUROPEANA}/{kind}/{layer}/1998/123']/{path}")

    assert said(xml, "//edm:ProvidedCHO/@rdf:about") == [f"{EUROPEANA}/item/1998/123"]
    layers = {
        "provider": (["en gul trikk"], ["Stockholm"], "Museum", "Hub"),
        "aggregator": (["en gul spårvagn"], ["http://www.wikidata.org/entity/Q1754"], "Hub", "Hub"),
        "europeana": ([], [], "Europeana Foundation", "Europeana Foundation"),
    }
    for index, (layer, (description, place, holder, provider)) in enumerate(layers.items()):
        assert (of("proxy", layer, "dc:description"), of("proxy", layer, "dcterms:spatial")) == (
            description,
            place,
        )
        assert of("aggregation", layer, "edm:dataProvider") + of("aggregation", layer, "edm:provider") == [
            holder,
            provider,
        ]
        assert of("proxy", layer, "ore:lineage") == [
            f"{EUROPEANA}/proxy/{earlier}/1998/123" for earlier in list(layers)[:index]
        ]
        assert of("proxy", layer, "ore:proxyIn") == [f"{EUROPEANA}/aggregation/{layer}/1998/123"]
        assert of("proxy", layer, "edm:europeanaProxy") == [str(layer == "europeana").lower()]
    assert of("aggregation", "europeana", "*//oa:hasTarget") == [
        f"{EUROPEANA}/aggregation/{layer}/1998/123" for layer in list(layers)[:2]
    ]
    assert said(written(item), "//*[@edm:confidenceLevel='0.8']") == ["en gul spårvagn"]


@pytest.mark.parametrize(
    ("about", "local"),
    [
        ("http://example.org/a/b/", "a_b_"),
        ("https://example.org/a", "https___example_org_a"),
        ("http://x.org/o?id=7#c", "o_id_7_c"),
        ("Müller 1", "M_ller_1"),
        ("#n", "_n"),
        ("1:a[2]", "1_a_2_"),
    ],
)
def test_local_ids_follow_europeanas_rule_also_after_delivery(about, local):
    [item] = mapped(edm(about=about))
    assert item.local_id == mapped(written(item))[0].local_id == local


def test_nested_rdf_gives_the_same_as_flat():
    nested = rdf(
        f"""<rdf:Description rdf:about="aggregation/a"><rdf:type rdf:resource="{expand("ore:Aggregation")}"/>
        <edm:aggregatedCHO><edm:ProvidedCHO rdf:about="#a" xml:lang="en_GB"><dc:title>T</dc:title><dc:type xml:lang="">thing</dc:type>
          <dc:subject edm:wasGeneratedBy="Person">tag</dc:subject><dc:identifier rdf:datatype="{expand("xsd:int")}">007</dc:identifier>
          <dc:creator><edm:Agent rdf:about="#who" xml:lang="" skos:prefLabel="Ann"/></dc:creator><edm:type xml:lang="">IMAGE</edm:type>
        </edm:ProvidedCHO></edm:aggregatedCHO><edm:dataProvider>Museum</edm:dataProvider>
        <edm:isShownAt rdf:resource="https://example.org/page/a"/><edm:rights rdf:resource="{CC0}"/></rdf:Description>"""
    )
    more = (
        '<dc:subject xml:lang="en-GB" edm:wasGeneratedBy="Person">tag</dc:subject>'
        f'<dc:identifier rdf:datatype="{expand("xsd:int")}">007</dc:identifier>'
        '<dc:creator rdf:resource="#who"/>'
    )
    flat = edm(
        title="T",
        about="#a",
        more=more,
        nodes='<edm:Agent rdf:about="#who"><skos:prefLabel>Ann</skos:prefLabel></edm:Agent>',
    )
    assert written(mapped(nested)[0]) == written(
        mapped(flat.replace("<dc:title>", '<dc:title xml:lang="en-GB">'))[0]
    )


def test_several_objects_each_get_their_own_nodes():
    parts = [
        edm(n, more=f'<dc:creator rdf:resource="#{n}"/>', nodes=f'<edm:Agent rdf:about="#{n}"/>')
        .partition(">")[2]
        .removesuffix("</rdf:RDF>")
        for n in "ba"
    ]
    items = mapped(rdf("".join(parts)))
    assert [(item.local_id, item.valid, [node.about for node in item.provider.nodes]) for item in items] == [
        ("a", True, ["#a"]),
        ("b", True, ["#b"]),
    ]


def test_what_the_xsd_forbids_stays_in_the_layer_and_in_rdf():
    event = '<edm:Event rdf:about="http://example.org/e"><skos:prefLabel>Fair</skos:prefLabel></edm:Event>'
    [item] = mapped(
        edm(
            more='<x:note xmlns:x="http://example.org/x#">kept</x:note><dcterms:modified>2001</dcterms:modified>',
            nodes=event,
        )
    )
    assert item.valid and {p.property for p in item.problems if p.code == "edm.omitted"} == {
        "http://example.org/x#note",
        "dcterms:modified",
        "edm:Event",
    }
    assert not any(
        word in written(item, name) for word in ("kept", "Fair") for name in ("edm", "edm-internal")
    )
    turtle, jsonld = (
        Graph().parse(data=written(item, ours), format=theirs)
        for ours, theirs in (("turtle", "turtle"), ("jsonld", "json-ld"))
    )
    assert isomorphic(turtle, jsonld) and Literal("Fair") in turtle.objects()
    quads = Dataset()
    quads.parse(data=written(item, "nquads"), format="nquads")
    assert {quad[:3] for quad in quads.quads()} == set(turtle) and len(
        {quad[3] for quad in quads.quads()}
    ) == 3
    assert Literal("kept") in quads.graph(URIRef(f"{EUROPEANA}/layer/provider/d/a")).objects()


def test_internal_edm_is_sorted_into_the_layers_that_it_names():
    [item] = mapped(
        edm(more='<dc:subject edm:wasGeneratedBy="Person">tag</dc:subject><dc:date>1900</dc:date>')
    )
    [again] = mapped(written(item, "edm-internal"))
    assert again.local_id == "a" and values(again.aggregator.proxy, "dc:subject") == ["tag"]
    assert values(again.europeana.proxy, "edm:year") == ["1900"] and not values(
        again.provider.proxy, "dc:subject"
    )


def test_another_provider_becomes_the_intermediate_one():
    [item] = mapped(edm(), aggregator="National")
    assert said(written(item), "//edm:provider | //edm:intermediateProvider") == ["National", "Hub"]


def test_the_holder_is_not_its_own_intermediate_provider():
    [item] = mapped(edm(holder="Hub"), aggregator="National")
    assert said(written(item), "//edm:provider | //edm:intermediateProvider") == ["National"]


def test_rights_are_never_guessed():
    [item] = mapped(edm(rights=""))
    assert not item.valid and "rights.missing" in codes(item)
    [item] = mapped(edm(rights="http://example.org/ours"), rights=CC0)
    assert not item.valid and "rights.not-accepted" in codes(item)


@pytest.mark.parametrize("content", ["", "<edm:ProvidedCHO><dc:title>x</dc:title></edm:ProvidedCHO>"])
def test_rdf_without_a_named_object_cannot_be_mapped(content):
    with pytest.raises(MappingError, match="ProvidedCHO"):
        mapped(rdf(content))


@pytest.mark.parametrize("kind", ["edm:WebResource", "edm:Agent", "edm:Place", "edm:TimeSpan", "edm:Event"])
def test_loops_forks_and_missing_targets_among_nodes(kind):
    links = {
        "#1": ("dcterms:isPartOf", "#2"),
        "#2": ("dcterms:isPartOf", "#1"),
        "#3": ("edm:isNextInSequence", "#9"),
        "#4": ("edm:isNextInSequence", "#9"),
    }
    [item] = mapped(
        edm(
            nodes="".join(
                f'<{kind} rdf:about="{about}"><{name} rdf:resource="{to}"/></{kind}>'
                for about, (name, to) in links.items()
            )
        )
    )
    assert {"hierarchy.cycle", "hierarchy.fork", "hierarchy.missing-target"} <= codes(item)


def test_two_licences_make_an_item_invalid():
    assert not mapped(
        edm(aggregation='<edm:rights rdf:resource="http://rightsstatements.org/vocab/InC/1.0/"/>')
    )[0].valid


def test_a_creator_without_a_uri_is_delivered():
    xml = written(
        mapped(
            edm(more="<dc:creator><edm:Agent><skos:prefLabel>Ann</skos:prefLabel></edm:Agent></dc:creator>")
        )[0]
    )
    assert said(xml, "//edm:Agent[@rdf:about=//dc:creator/@rdf:resource]/skos:prefLabel") == ["Ann"]

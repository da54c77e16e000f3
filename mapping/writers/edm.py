"""EDM as RDF/XML in XSD order: the flat external form for delivery, and the internal one."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Final

from mapping.conform import conform, conform_nodes
from mapping.delivered import as_part_of, delivered
from mapping.model import (
    LAYERS,
    OWN,
    REFERENCE,
    Item,
    Layer,
    LayerName,
    Node,
    Statement,
    datatype_of,
    language_of,
)
from mapping.namespaces import NAMESPACES
from mapping.profile import EXTERNAL, INTERNAL, Property, Takes
from mapping.quality.rules import NOT_ON_EUROPEANA_PROXY
from mapping.uris import is_uri
from mapping.writers.addresses import Address

_TAKE_MARKS: Final = (Takes.EITHER, Takes.LITERAL)
DECLARATION: Final = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ALWAYS: Final = ("rdf", "dc", "dcterms", "edm", "ore")
_CLASS_ORDER: Final = {kind: position for position, kind in enumerate(INTERNAL)}


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def escape_attribute(text: str) -> str:
    return escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def _mark_attributes(statement: Statement, rule: Property) -> str:
    """The statement's mark as XML attributes, or "" if the XSD allows none on its property."""
    if rule.takes not in _TAKE_MARKS:
        return ""
    attributes = f' edm:wasGeneratedBy="{statement.agent}"'
    if confidence := statement.confidence:
        attributes += f' edm:confidenceLevel="{confidence}"'
    return attributes


def _element(statement: Statement, rule: Property, attributes: str) -> str:
    """One statement as a line of XML. `attributes` are those of its mark."""
    name, value, form = statement.predicate, statement.value, statement.form
    if form == REFERENCE:
        return f'    <{name} rdf:resource="{escape_attribute(value)}"{attributes}/>\n'
    if rule.check:
        attributes = f' rdf:datatype="{rule.datatype}"' if rule.datatype else ""
    elif form:
        if language := language_of(form):
            attributes = f' xml:lang="{language}"{attributes}'
        elif rule.takes is Takes.LITERAL and is_uri(datatype := datatype_of(form)):
            attributes = f' rdf:datatype="{escape_attribute(datatype)}"{attributes}'
    return f"    <{name}{attributes}>{escape(value)}</{name}>\n"


def _node(node: Node, table: dict[str, Property], *, marks: bool, last: str = "") -> str:
    """A node as XML, with its properties in XSD order. `last` is XML to put after them."""
    lines = []
    for statement in sorted(node.statements, key=lambda statement: table[statement.predicate].position):
        rule = table[statement.predicate]
        attributes = _mark_attributes(statement, rule) if marks and statement.mark else ""
        lines.append(_element(statement, rule, attributes))
    body = "".join(lines) + last
    start = f'  <{node.kind} rdf:about="{escape_attribute(node.about)}"'
    return f"{start}>\n{body}  </{node.kind}>\n" if body else f"{start}/>\n"


@lru_cache(maxsize=256)
def _declarations(names: frozenset[str]) -> str:
    used = {*_ALWAYS, *(name.partition(":")[0] for name in names)}
    return "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items() if prefix in used)


def _document(body: str, nodes: list[Node]) -> str:
    """`nodes` are those that the body was written from. Its namespaces are found quicker in them."""
    names = [node.kind for node in nodes] + [s.predicate for node in nodes for s in node.statements]
    return f"<rdf:RDF{_declarations(frozenset(names))}>\n{body}</rdf:RDF>\n"


def write_external(item: Item, _address: Address) -> str:
    view = delivered(item, [])
    naming = item.naming
    aggregated = Statement(
        "edm:aggregatedCHO",
        naming.aggregated if naming.aggregated and is_uri(naming.aggregated) else naming.about,
        REFERENCE,
    )
    aggregation = naming.aggregation if naming.aggregation and is_uri(naming.aggregation) else ""
    nodes = [
        Node("edm:ProvidedCHO", naming.about, view.described),
        *view.nodes,
        Node(
            "ore:Aggregation", aggregation or f"aggregation_{item.local_id}", [aggregated, *view.aggregation]
        ),
    ]
    return _document("".join([_node(node, EXTERNAL[node.kind], marks=naming.marks) for node in nodes]), nodes)


def write_internal(item: Item, address: Address, others: Sequence[tuple[Item, Address]] = ()) -> str:
    """The item with a proxy and an aggregation for each layer.

    `others` are further providers' descriptions of the same object, which the Europeana layer gathers.
    """
    cho = address.own("/item")
    nodes = [Node("edm:ProvidedCHO", cho, [_link("owl:sameAs", other.own("/item")) for _, other in others])]
    layers = [*item.layers, *(layer for other, _ in others for layer in other.layers[:2])]
    nodes += conform_nodes((node for layer in layers for node in layer.nodes), INTERNAL, [])
    for name, layer in zip(LAYERS, item.layers, strict=True):
        nodes += _pair(name, layer, item, address, cho)
    gatherer, proxy = nodes[-2:]
    for other, place in others:
        for name, layer in zip(LAYERS[:2], other.layers, strict=False):
            nodes += _pair(name, layer, other, place, cho)
            proxy.statements.append(_link("ore:lineage", place.own(f"/proxy/{name}")))
    if others:
        gatherer.statements += [
            _link("ore:aggregates", n.about) for n in nodes if n.kind == "ore:Aggregation"
        ]
    nodes.sort(key=lambda node: _CLASS_ORDER[node.kind])
    tiers = [node for node in item.europeana.nodes if node.kind == "dqv:QualityAnnotation"]
    annotations = "".join(_annotation(node, address) for node in tiers)
    written = []
    for node in nodes:
        last = annotations if node.kind == "edm:EuropeanaAggregation" else ""
        written.append(_node(node, INTERNAL[node.kind], marks=False, last=last))
    return _document("".join(written), nodes + tiers)


def _link(predicate: str, target: str) -> Statement:
    return Statement(predicate, target, REFERENCE)


def _pair(name: str, layer: Layer, item: Item, address: Address, cho: str) -> list[Node]:
    """One layer's aggregation and proxy. `cho` is the address of the object that they describe."""

    def own_address(stem: str) -> str:
        return cho if stem == "/item" else address.own(stem)

    def resolved(statements: list[Statement]) -> list[Statement]:
        kept = [s for s in statements if s.predicate != "dqv:hasQualityAnnotation"]
        return [_link(s.predicate, own_address(s.value)) if s.form == OWN else s for s in kept]

    proxy = as_part_of(layer.proxy)
    kind = "ore:Aggregation"
    if name == LayerName.EUROPEANA:
        proxy = [s for s in proxy if s.predicate not in NOT_ON_EUROPEANA_PROXY]
        kind = "edm:EuropeanaAggregation"
    aggregation = conform(resolved(layer.aggregation), INTERNAL[kind], [])
    if name == LayerName.PROVIDER:
        # The XSD demands these of every aggregation, even where only the aggregator could supply them.
        present = {s.predicate for s in aggregation}
        needed = {"edm:rights", "edm:provider", "edm:dataProvider"} - present
        if present.isdisjoint(("edm:isShownAt", "edm:isShownBy")):
            needed |= {"edm:isShownAt", "edm:isShownBy"}
        aggregation += [s for s in delivered(item, []).aggregation if s.predicate in needed] if needed else []
    return [
        Node(kind, address.own(f"/aggregation/{name}"), aggregation),
        Node("ore:Proxy", address.own(f"/proxy/{name}"), conform(resolved(proxy), INTERNAL["ore:Proxy"], [])),
    ]


def _annotation(node: Node, address: Address) -> str:
    """A quality annotation as XML. It is nested and has no rdf:about, as the XSD demands."""
    links = "".join(
        f"        <{s.predicate} "
        f'rdf:resource="{escape_attribute(address.own(s.value) if s.form == OWN else s.value)}"/>\n'
        for s in node.statements
    )
    return (
        "    <dqv:hasQualityAnnotation>\n      <dqv:QualityAnnotation>\n"
        f"        <dcterms:created>{address.changed}</dcterms:created>\n{links}"
        "      </dqv:QualityAnnotation>\n    </dqv:hasQualityAnnotation>\n"
    )

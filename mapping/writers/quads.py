"""Every statement of an item as RDF, with one named graph per layer. Nothing is left out."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple
from urllib.parse import quote

from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.ids import local_id, short_hash
from mapping.indexing.relations import RELATION_OF
from mapping.model import (
    LAYERS,
    OWN,
    REFERENCE,
    TEXT,
    Item,
    Layer,
    LayerName,
    Statement,
    datatype_of,
    is_blank,
    is_typed,
    typed_form,
)
from mapping.namespaces import expand
from mapping.uris import is_absolute, mend_address
from mapping.writers.addresses import Address

_TO_ITEMS = {*RELATION_OF, "skos:broader"}


class Syntax(StrEnum):
    """The RDF syntaxes that quads can be written in."""

    TURTLE = "turtle"
    JSONLD = "jsonld"
    NQUADS = "nquads"
    RDFXML = "rdfxml"


class Quad(NamedTuple):
    subject: str
    predicate: str
    value: str
    form: str
    graph: str


def _link(subject: str, predicate: str, target: str, graph: str) -> Quad:
    return Quad(subject, expand(predicate), target, REFERENCE, graph)


def item_quads(item: Item, address: Address, layers: Iterable[str] = LAYERS) -> Iterator[Quad]:
    described = {node.about for layer in item.layers for node in layer.nodes}
    for name in layers:
        graph = address.own(f"/layer/{name}")
        for subject, kind, statements in _resources(name, item.layers[LAYERS.index(name)], address):
            subject = _absolute(subject, described, address)
            if kind != "rdf:Description":
                yield _link(subject, "rdf:type", _term(kind), graph)
            if kind == "dqv:QualityAnnotation":
                yield Quad(subject, expand("dcterms:created"), address.changed, TEXT, graph)
            for statement in statements:
                predicate, value, form = statement.triple
                if form == OWN:
                    value, form = address.own(value), REFERENCE
                elif form == REFERENCE:
                    value = _absolute(value, described, address, predicate)
                elif is_typed(form):
                    form = typed_form(_term(datatype_of(form)))
                yield Quad(subject, _term(predicate), value, form, graph)


def _term(name: str) -> str:
    """A class, property or datatype as a URI, even one that its record left without a namespace."""
    uri = expand(name)
    return mend_address(uri) if is_absolute(uri) else "urn:x-stook:" + quote(uri)


def _resources(name: str, layer: Layer, address: Address) -> Iterator[tuple[str, str, list[Statement]]]:
    """The name, class and statements of everything that one layer describes."""
    yield address.own("/item"), "edm:ProvidedCHO", []
    yield address.own(f"/proxy/{name}"), "ore:Proxy", layer.proxy
    kind = "edm:EuropeanaAggregation" if name == LayerName.EUROPEANA else "ore:Aggregation"
    yield address.own(f"/aggregation/{name}"), kind, layer.aggregation
    for node in layer.nodes:
        is_own = node.kind == "dqv:QualityAnnotation"
        yield address.own(node.about) if is_own else node.about, node.kind, node.statements


def _absolute(name: str, described: set[str], address: Address, predicate: str = "") -> str:
    """A name as a URI or blank node, since RDF has no relative names.

    A relative name that means another item becomes that item's address. Any other becomes a fragment of this
    item's address. `predicate` is the property whose value the name is, if any.
    """
    if is_blank(name):
        return f"_:b{short_hash(address.id, name)}"
    if is_absolute(name):
        return mend_address(name)
    if name.startswith(COLLECTION_PREFIX) or predicate == "edm:highlight":
        return f"{address.base}/item/{name.lstrip('/')}"
    if predicate in _TO_ITEMS and name not in described:
        return f"{address.base}/item/{address.id.split('/')[1]}/{local_id(name)}"
    return f"{address.own('/item')}#{quote(name.removeprefix('#'), safe='%/')}"


def resource_map(address: Address, creator: str) -> list[Quad]:
    """The ORE resource map, which says who made the item's description and when."""
    subject = address.own("/item#resourceMap")
    graph = address.own("/layer/europeana")
    quads = [
        _link(subject, "rdf:type", expand("ore:ResourceMap"), graph),
        _link(subject, "ore:describes", address.own("/aggregation/europeana"), graph),
        Quad(subject, expand("dcterms:modified"), address.changed, TEXT, graph),
    ]
    if creator:
        quads.append(Quad(subject, expand("dc:creator"), creator, TEXT, graph))
    return quads


def merged_quads(descriptions: Sequence[tuple[Item, Address]]) -> list[Quad]:
    """One object as several providers describe it. The first one's Europeana layer gathers them all."""
    (first_item, main), *others = descriptions
    quads = list(item_quads(first_item, main))
    graph = main.own("/layer/europeana")
    cho = main.own("/item")
    for item, address in others:
        for quad in item_quads(item, address, LAYERS[:2]):
            same = address.own("/item")
            if quad.value == same:
                quad = quad._replace(value=cho)
            elif quad.subject == same:
                quad = quad._replace(subject=cho)
            quads.append(quad)
        quads.append(_link(cho, "owl:sameAs", address.own("/item"), graph))
        quads += [
            _link(main.own("/proxy/europeana"), "ore:lineage", address.own(f"/proxy/{name}"), graph)
            for name in LAYERS[:2]
        ]
    gatherer = main.own("/aggregation/europeana")
    return quads + [
        _link(gatherer, "ore:aggregates", address.own(f"/aggregation/{name}"), graph)
        for _, address in descriptions
        for name in LAYERS[:2]
        if others
    ]

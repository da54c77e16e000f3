"""Every statement of an item as RDF, with one named graph per layer. Nothing is left out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote

from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.ids import local_id, short_hash
from mapping.indexing.relations import RELATION_OF
from mapping.model import LAYERS, OWN, REFERENCE, TEXT, Item, Layer, Statement
from mapping.namespaces import expand
from mapping.uris import is_absolute, mend_address
from mapping.writers.addresses import Address

_TO_ITEMS = {*RELATION_OF, "skos:broader"}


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
            subject = _absolute(subject, "", described, address)
            if kind != "rdf:Description":
                yield _link(subject, "rdf:type", _term(kind), graph)
            if kind == "dqv:QualityAnnotation":
                yield Quad(subject, expand("dcterms:created"), address.changed, TEXT, graph)
            for statement in statements:
                predicate, value, form = statement.triple
                if form == OWN:
                    value, form = address.own(value), REFERENCE
                elif form == REFERENCE:
                    value = _absolute(value, predicate, described, address)
                elif form[:1] == "^":
                    form = "^^" + _term(form[2:])
                yield Quad(subject, _term(predicate), value, form, graph)


def _term(name: str) -> str:
    """A class, property or datatype as a URI, even one that its record left without a namespace."""
    uri = expand(name)
    return mend_address(uri) if is_absolute(uri) else "urn:x-stook:" + quote(uri)


def _resources(name: str, layer: Layer, address: Address) -> Iterator[tuple[str, str, list[Statement]]]:
    yield address.own("/item"), "edm:ProvidedCHO", []
    yield address.own(f"/proxy/{name}"), "ore:Proxy", layer.proxy
    kind = "edm:EuropeanaAggregation" if name == "europeana" else "ore:Aggregation"
    yield address.own(f"/aggregation/{name}"), kind, layer.aggregation
    for node in layer.nodes:
        is_own = node.kind == "dqv:QualityAnnotation"
        yield address.own(node.about) if is_own else node.about, node.kind, node.statements


def _absolute(name: str, predicate: str, described: set[str], address: Address) -> str:
    """RDF has no relative names. One that means another item becomes its address; others are fragments."""
    if name.startswith("_:"):
        return f"_:b{short_hash(address.id, name)}"
    if is_absolute(name):
        return mend_address(name)
    if name.startswith(COLLECTION_PREFIX) or predicate == "edm:highlight":
        return f"{address.base}/item/{name.lstrip('/')}"
    if predicate in _TO_ITEMS and name not in described:
        return f"{address.base}/item/{address.id.split('/')[1]}/{local_id(name)}"
    return f"{address.own('/item')}#{quote(name.removeprefix('#'), safe='%/')}"


def resource_map(address: Address, creator: str) -> list[Quad]:
    subject, graph = address.own("/item#resourceMap"), address.own("/layer/europeana")
    quads = [
        _link(subject, "rdf:type", expand("ore:ResourceMap"), graph),
        _link(subject, "ore:describes", address.own("/aggregation/europeana"), graph),
        Quad(subject, expand("dcterms:modified"), address.changed, TEXT, graph),
    ]
    return quads + [Quad(subject, expand("dc:creator"), creator, TEXT, graph)] * bool(creator)


def merged_quads(descriptions: Sequence[tuple[Item, Address]]) -> list[Quad]:
    """One object from several providers: the first's Europeana pair gathers every provider's own."""
    (first_item, main), *others = descriptions
    quads = list(item_quads(first_item, main))
    graph, cho = main.own("/layer/europeana"), main.own("/item")
    for item, address in others:
        for quad in item_quads(item, address, LAYERS[:2]):
            same = address.own("/item")
            quads.append(
                quad._replace(value=cho)
                if quad.value == same
                else quad._replace(subject=cho)
                if quad.subject == same
                else quad
            )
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

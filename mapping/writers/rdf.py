"""Quads in the RDF syntaxes, through rdflib."""

import json
from collections.abc import Iterable
from typing import Any

from rdflib import BNode, Dataset, Graph, Literal, URIRef

from mapping.model import REFERENCE
from mapping.namespaces import NAMESPACES
from mapping.writers.quads import Quad


def _resource(name: str) -> BNode | URIRef:
    return BNode(name[2:]) if name.startswith("_:") else URIRef(name)


def _triple(quad: Quad) -> tuple[Any, Any, Any]:
    form = quad.form
    value: Any
    if form == REFERENCE:
        value = _resource(quad.value)
    else:
        language, datatype = form[1:] if form[:1] == "@" else None, form[2:] if form[:1] == "^" else None
        value = Literal(quad.value, language, datatype, normalize=False)
    return _resource(quad.subject), URIRef(quad.predicate), value


def serialise(quads: Iterable[Quad], syntax: str) -> str:
    """`syntax` is turtle, jsonld, nquads or rdfxml. The same quads always give the same text."""
    if syntax == "nquads":
        dataset = Dataset()
        for quad in quads:
            dataset.graph(URIRef(quad.graph)).add(_triple(quad))
        return "".join(sorted(line + "\n" for line in dataset.serialize(format="nquads").split("\n") if line))
    graph = Graph(store="SimpleMemory", bind_namespaces="none")
    for prefix, namespace in NAMESPACES.items():
        graph.bind(prefix, namespace)
    for quad in quads:
        graph.add(_triple(quad))
    if syntax == "jsonld":
        from rdflib.plugins.serializers.jsonld import from_rdf

        expanded = from_rdf(graph, use_native_types=False)  # type: ignore[no-untyped-call]
        nodes = sorted(expanded, key=lambda node: node["@id"])
        return json.dumps({"@graph": nodes}, ensure_ascii=False, sort_keys=True) + "\n"
    return graph.serialize(format="xml" if syntax == "rdfxml" else syntax)

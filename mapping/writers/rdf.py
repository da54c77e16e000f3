"""Quads in the RDF syntaxes, through rdflib."""

import json
from collections.abc import Iterable
from typing import Any

from rdflib import BNode, Dataset, Graph, Literal, URIRef

from mapping.model import REFERENCE, blank_label, datatype_of, is_blank, language_of
from mapping.namespaces import NAMESPACES
from mapping.writers.quads import Quad, Syntax


def _resource(name: str) -> BNode | URIRef:
    return BNode(blank_label(name)) if is_blank(name) else URIRef(name)


def _triple(quad: Quad) -> tuple[Any, Any, Any]:
    form = quad.form
    value: Any
    if form == REFERENCE:
        value = _resource(quad.value)
    else:
        value = Literal(quad.value, language_of(form) or None, datatype_of(form) or None, normalize=False)
    return _resource(quad.subject), URIRef(quad.predicate), value


def serialise(quads: Iterable[Quad], syntax: str) -> str:
    """The quads as text. `syntax` is a `Syntax` or its value. The same quads always give the same text."""
    if syntax == Syntax.NQUADS:
        dataset = Dataset()
        for quad in quads:
            dataset.graph(URIRef(quad.graph)).add(_triple(quad))
        return "".join(sorted(line + "\n" for line in dataset.serialize(format="nquads").split("\n") if line))
    graph = Graph(store="SimpleMemory", bind_namespaces="none")
    for prefix, namespace in NAMESPACES.items():
        graph.bind(prefix, namespace)
    for quad in quads:
        graph.add(_triple(quad))
    if syntax == Syntax.JSONLD:
        from rdflib.plugins.serializers.jsonld import from_rdf

        expanded = from_rdf(graph, use_native_types=False)  # type: ignore[no-untyped-call]
        nodes = sorted(expanded, key=lambda node: node["@id"])
        return json.dumps({"@graph": nodes}, ensure_ascii=False, sort_keys=True) + "\n"
    return graph.serialize(format="xml" if syntax == Syntax.RDFXML else str(syntax))

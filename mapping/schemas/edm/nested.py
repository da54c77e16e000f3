"""Any other RDF/XML, through rdflib.

rdflib loses marked literals, rewrites typed ones, resolves relative URIs and aborts on a misspelt
language. So it is given the structure only: each value is swapped for a token, and swapped back.
"""

from copy import deepcopy
from typing import Any, Final
from urllib.parse import urljoin

from lxml import etree
from lxml.etree import _Element
from msgspec.structs import replace
from rdflib import BNode, Graph, Literal
from rdflib.exceptions import Error as RdflibError

from mapping.model import REFERENCE, MappingError, Node, Problem, Statement, tagged_form
from mapping.namespaces import RDF, XML_BASE, XML_LANG, name_of_tag, shorten
from mapping.profile import INTERNAL, LANGUAGE_TAG
from mapping.schemas.edm.flat import ABOUT, AGENT, LEVEL, RESOURCE, describes_node, read_mark, read_property

_TOKEN: Final = "urn:x-stook-token:"
_PARSE_TYPE: Final = RDF + "parseType"
_KIND_ORDER: Final = ("edm:ProvidedCHO", *INTERNAL)


class _InOrder(Graph):
    """Keeps triples in document order, which a graph would forget."""

    def __init__(self) -> None:
        super().__init__()
        self.said: list[Any] = []

    def add(self, triple: Any) -> "_InOrder":
        self.said.append(triple)
        return self


class _Tokens:
    """Swaps the names and values in a tree for tokens, and keeps the statements that each stands for."""

    def __init__(self, problems: list[Problem]) -> None:
        self.values: dict[str, list[Statement]] = {}
        self.problems = problems

    def _token(self, statements: list[Statement]) -> str:
        token = f"{_TOKEN}{len(self.values)}"
        self.values[token] = statements
        return token

    def _name(self, uri: str, base: str, mark: str = "") -> str:
        return self._token([Statement("", urljoin(base, uri) if base else uri, REFERENCE, mark=mark)])

    def shield_node(self, node: _Element, language: str | None, base: str) -> None:
        """Swap a node's name, and all the values below it, for tokens."""
        language, base = _scope(node, language, base)
        about = node.attrib.pop(ABOUT, None) or node.attrib.pop(RESOURCE, None)
        if name := node.attrib.pop(RDF + "ID", None):
            about = "#" + name
        if about:
            node.set(ABOUT, self._name(about, base))
        self._shield_properties(node, language, base)

    def _shield_properties(self, node: _Element, language: str | None, base: str) -> None:
        for element in node.iterchildren("*"):
            inner_language, inner_base = _scope(element, language, base)
            parse_type = element.get(_PARSE_TYPE)
            children = list(element.iterchildren("*"))
            mixed = children and "".join([element.text or "", *(c.tail or "" for c in children)]).strip()
            holds_properties = not mixed and any((child.text or "").strip() for child in children)
            if parse_type is None and holds_properties:
                # Properties straight inside a property are not legal, but can only mean this.
                element.attrib.clear()
                parse_type = "Resource"
                element.set(_PARSE_TYPE, parse_type)
            if parse_type == "Resource":
                self._shield_properties(element, inner_language, inner_base)
            elif children and parse_type != "Literal" and not mixed:
                for child in children:
                    self.shield_node(child, inner_language, inner_base)
            elif parse_type is None and not (element.text or "").strip() and describes_node(element):
                if resource := element.get(RESOURCE):
                    element.set(RESOURCE, self._name(resource, inner_base, read_mark(element)))
            else:
                self._shield_value(element, inner_language, inner_base)
                continue
            for name in (AGENT, LEVEL):
                element.attrib.pop(name, None)

    def _shield_value(self, element: _Element, language: str | None, base: str) -> None:
        element.attrib.pop(_PARSE_TYPE, None)
        if base and (resource := element.get(RESOURCE)):
            element.set(RESOURCE, urljoin(base, resource))
        token = self._token(read_property(element, language, self.problems))
        element.clear(keep_tail=True)
        element.set(RESOURCE, token)


def _scope(element: _Element, language: str | None, base: str) -> tuple[str | None, str]:
    """The language and base URI inside an element. Removes the attributes that rdflib would misread."""
    language = element.get(XML_LANG, language)
    if not LANGUAGE_TAG.match(element.get(XML_LANG, "")):
        element.attrib.pop(XML_LANG, None)
    return language, urljoin(base, element.attrib.pop(XML_BASE, ""))


def _unwrap_classes(rdf: _Element) -> None:
    """Some exporters wrap a flat record in an rdf:Description, which is not legal but is clear."""
    for wrapper in rdf.findall(RDF + "Description"):
        for child in list(wrapper.iterchildren("*")):
            if child.get(ABOUT) is not None or name_of_tag(str(child.tag)) in INTERNAL:
                wrapper.addprevious(child)


def read_nested(record: _Element, problems: list[Problem]) -> list[Node]:
    rdf = deepcopy(record)
    if rdf.tag != RDF + "RDF":
        node = rdf
        rdf = etree.Element(RDF + "RDF")
        rdf.append(node)
    _unwrap_classes(rdf)
    tokens = _Tokens(problems)
    graph = _InOrder()
    language, base = _scope(rdf, None, "")
    for element in rdf.iterchildren("*"):
        tokens.shield_node(element, language, base)
    try:
        graph.parse(data=etree.tostring(rdf, with_tail=False), format="xml", publicID="urn:x-stook-base")
    except (RdflibError, ValueError, TypeError) as error:
        raise MappingError(f"it is not legal RDF/XML: {error}") from error
    return _nodes(graph.said, tokens.values)


def _nodes(triples: list[Any], values: dict[str, list[Statement]]) -> list[Node]:
    """Group rdflib's triples into nodes, with each token swapped back for its `values`."""
    blank: dict[BNode, str] = {}

    def read(term: Any) -> list[Statement]:
        if isinstance(term, BNode):
            return [Statement("", blank.setdefault(term, f"_:b{len(blank)}"), REFERENCE)]
        if isinstance(term, Literal):
            return [Statement("", str(term), tagged_form(term.language))]
        return values.get(str(term)) or [Statement("", str(term), REFERENCE)]

    described: dict[str, list[Statement]] = {}
    for subject, predicate, value in triples:
        statements = described.setdefault(read(subject)[0].value, [])
        statements += [replace(statement, predicate=shorten(str(predicate))) for statement in read(value)]
    nodes = []
    for about, statements in described.items():
        # A node may be described in several places, and repeating a triple is no fault there.
        statements = list(dict.fromkeys(statements))
        types = {shorten(s.value): s for s in statements if s.predicate == "rdf:type" and s.is_reference}
        kind = next((kind for kind in _KIND_ORDER if kind in types), next(iter(types), "rdf:Description"))
        nodes.append(Node(kind, about, [s for s in statements if s is not types.get(kind)]))
    return nodes

"""Flat RDF/XML, as EDM is normally written, read straight from the tree."""

from collections.abc import Iterable
from typing import Any, Final

from lxml.etree import Element, _Element

from mapping.model import REFERENCE, Agent, Node, Problem, Statement, make_mark, tagged_form, typed_form
from mapping.namespaces import EDM, RDF, XML_BASE, XML_LANG, name_of_tag
from mapping.profile import CONFIDENCE

ABOUT: Final = RDF + "about"
RESOURCE: Final = RDF + "resource"
DATATYPE: Final = RDF + "datatype"
AGENT: Final = EDM + "wasGeneratedBy"
LEVEL: Final = EDM + "confidenceLevel"
_AGENTS: Final = {agent.lower(): agent for agent in Agent}
_KNOWN: Final = frozenset({RESOURCE, DATATYPE, XML_LANG, AGENT, LEVEL})
_NEEDS_A_PARSER: Final = frozenset({RDF + "nodeID", RDF + "parseType", RDF + "ID", XML_BASE})


def read_flat(rdf: _Element, problems: list[Problem]) -> list[Node] | None:
    """The nodes of `rdf`, or None if it takes a full RDF/XML parser to read them."""
    if rdf.get(XML_BASE):
        return None
    nodes: list[Node] = []
    document_language = rdf.get(XML_LANG)
    for element in rdf.iterchildren("*"):
        kind = name_of_tag(str(element.tag))
        attributes = dict(element.items())
        language = attributes.pop(XML_LANG, document_language)
        about = attributes.pop(ABOUT, None) or attributes.pop(RESOURCE, None)
        if kind == "rdf:Description" or (attributes and _has_property_attribute(attributes)):
            return None
        statements = _read_properties(element, language, problems)
        if statements is None:
            return None
        nodes.append(Node(kind, about or f"_:b{len(nodes)}", statements))
    return nodes


def _read_properties(node: Any, language: str | None, problems: list[Problem]) -> list[Statement] | None:
    """A node's statements, or None if it takes a full RDF/XML parser to read them.

    Every statement of every record passes here. So the three usual shapes (plain text, text with a language,
    and a reference) are read in the loop itself, and only the rest by `read_property`.
    """
    plain = tagged_form(language)
    statements = []
    for child in node.iterchildren(Element):
        pairs = child.items()
        if len(child):
            if next(child.iterchildren(Element), None) is not None:
                return None
        elif not pairs:
            statements.append(Statement(name_of_tag(child.tag), child.text or "", plain))
            continue
        elif len(pairs) == 1:
            [(name, value)] = pairs
            if name == XML_LANG and value:
                statements.append(Statement(name_of_tag(child.tag), child.text or "", tagged_form(value)))
                continue
            if name == RESOURCE and not child.text:
                statements.append(Statement(name_of_tag(child.tag), value, REFERENCE))
                continue
        if describes_node(child):
            return None
        statements += read_property(child, language, problems)
    return statements


def _has_property_attribute(names: Iterable[str]) -> bool:
    return any(name.startswith("{") and "XMLSchema-instance" not in name for name in names)


def describes_node(element: _Element) -> bool:
    """Whether a childless property element says more than one value, by RDF/XML's rules."""
    names = set(element.keys()) - _KNOWN
    qualified = _has_property_attribute(names)
    return bool(names & _NEEDS_A_PARSER) or (qualified and not (element.text or "").strip())


def read_property(element: _Element, language: str | None, problems: list[Problem]) -> list[Statement]:
    """A childless property element. One with both a reference and text gives both."""
    predicate = name_of_tag(str(element.tag))
    text = "".join(element.itertext())
    resource, datatype = element.get(RESOURCE), element.get(DATATYPE)
    language = element.get(XML_LANG, language)
    mark = read_mark(element)
    for name, value in element.items():
        is_lost_from_mark = name in (AGENT, LEVEL) and value.strip() not in mark
        if name not in _KNOWN or is_lost_from_mark:
            detail = f'{name_of_tag(name)}="{value}"'
            problems.append(Problem("edm.attribute-omitted", predicate, resource or text.strip(), detail))
    statements = []
    if resource is not None:
        statements.append(Statement(predicate, resource, REFERENCE, mark=mark))
    if resource is None or text.strip():
        form = typed_form(datatype) if datatype else tagged_form(language)
        statements.append(Statement(predicate, text, form, mark=mark))
    return statements


def read_mark(element: _Element) -> str:
    """The mark that the element's provenance attributes give, or "" if they name no known agent."""
    agent = _AGENTS.get(element.get(AGENT, "").strip().lower())
    if agent is None:
        return ""
    level = element.get(LEVEL, "").strip()
    return make_mark(agent, level if CONFIDENCE.match(level) else "")

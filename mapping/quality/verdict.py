"""Judge an EDM document as it is, with no repair, as Europeana's validation would."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Final

from lxml.etree import _Element

from mapping.conform import web_resource_refusal
from mapping.model import REFERENCE, Agent, Node, Problem, Statement, first, first_value, tagged_form, values
from mapping.namespaces import EDM, RDF, XML_LANG, name_of_tag
from mapping.profile import CONFIDENCE, EXTERNAL, INTERNAL, LANGUAGE_TAG, MOST_COLOURS, Property, Takes
from mapping.quality import rules
from mapping.quality.content_tier import content_tier
from mapping.quality.metadata_tier import MetadataTier, metadata_tier
from mapping.quality.patterns import pattern_warnings
from mapping.uris import is_uri

_AGENT_OR_NONE: Final = (None, *Agent)
_RESOURCE: Final = RDF + "resource"
_DATATYPE: Final = RDF + "datatype"
_MARKS: Final = {EDM + "wasGeneratedBy", EDM + "confidenceLevel"}
_ATTRIBUTES: Final = {
    Takes.REFERENCE: {_RESOURCE},
    Takes.LITERAL: {XML_LANG, _DATATYPE, *_MARKS},
    Takes.EITHER: {XML_LANG, _RESOURCE, *_MARKS},
    Takes.CHECKED: set[str](),
    Takes.NESTED: set[str](),
}
# Europeana's reordering step drops other unknown classes, but keeps these for the XSD to refuse.
_SURVIVE_REORDERING: Final = ("ore:Proxy", "edm:EuropeanaAggregation", "foaf:Organization", "dcat:Dataset")
_DROPPED_BY_REORDERING: Final = ("dcterms:created", "dcterms:modified")


@dataclass
class Verdict:
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    metadata: MetadataTier | None = None
    content_tier: str | None = None


def judge(rdf: _Element, *, internal: bool = False) -> Verdict:
    """Validate one rdf:RDF element and give its tiers. `internal` holds it to the internal schema."""
    # Only a transformed record says which proxy is Europeana's; anything else is judged as a delivery.
    internal |= all(
        rdf.find(path) is not None for path in (f"*/{EDM}europeanaProxy", EDM + "EuropeanaAggregation")
    )
    verdict = Verdict()
    errors = verdict.errors
    nodes = _read_nodes(rdf, verdict, internal=internal)
    counts = Counter(node.kind for node in nodes)
    aggregations = [node.statements for node in nodes if node.kind == "ore:Aggregation"]
    if internal:
        needed = ("edm:ProvidedCHO", "ore:Aggregation", "ore:Proxy")
        errors += [Problem("xsd.class", kind, detail="missing") for kind in needed if not counts[kind]]
        described = _provided_statements(nodes, errors)
    else:
        if counts["edm:ProvidedCHO"] != 1 or counts["ore:Aggregation"] != 1:
            errors.append(Problem("rdf.one-object"))
        described = [s for node in nodes if node.kind == "edm:ProvidedCHO" for s in node.statements]
    aggregated = [statement for statements in aggregations for statement in statements]
    if internal or counts["edm:ProvidedCHO"]:
        errors += rules.object_errors(described)
    for statements in aggregations:
        errors += rules.aggregation_errors(statements)
    if not internal:
        errors += rules.rights_errors(aggregated, nodes)
    for node in nodes:
        if node.kind == "edm:WebResource":
            refused = ((s, web_resource_refusal(s)) for s in node.statements)
            errors += [Problem("web-resource.value", s.predicate, s.value, why) for s, why in refused if why]
    verdict.errors = list(dict.fromkeys(errors))
    verdict.warnings += pattern_warnings(described)
    verdict.metadata = metadata_tier(described, nodes)
    types = set(values(described, "edm:type"))
    edm_type = types.pop() if len(types) == 1 else ""
    verdict.content_tier = content_tier(
        edm_type, aggregated, nodes, _preview(nodes, aggregated, internal=internal)
    )
    return verdict


def _preview(nodes: list[Node], aggregated: list[Statement], *, internal: bool) -> str:
    if not internal:
        return first_value(aggregated, "edm:object") or first_value(aggregated, "edm:isShownBy")
    own = (s for node in nodes if node.kind == "edm:EuropeanaAggregation" for s in node.statements)
    return first_value(own, "edm:preview")


def _provided_statements(nodes: list[Node], errors: list[Problem]) -> list[Statement]:
    """The statements of all proxies but Europeana's. What that one may not have goes to `errors`."""
    provided = []
    for node in nodes:
        if node.kind != "ore:Proxy":
            continue
        if first_value(node.statements, "edm:europeanaProxy").strip() != "true":
            provided += node.statements
            continue
        for predicate in sorted(rules.NOT_ON_EUROPEANA_PROXY):
            if found := first(node.statements, predicate):
                errors.append(Problem("europeana-proxy.value", predicate, found.value))
    return provided


def _read_nodes(rdf: _Element, verdict: Verdict, *, internal: bool) -> list[Node]:
    classes = INTERNAL if internal else EXTERNAL
    order = list(classes)
    nodes = []
    reached = 0  # the furthest position in the XSD's order so far
    for element in rdf.iterchildren("*"):
        kind = name_of_tag(str(element.tag))
        about = element.get(RDF + "about")
        if kind not in classes:
            refused = kind != "dcat:Dataset" if internal else kind in _SURVIVE_REORDERING
            if refused:
                verdict.errors.append(Problem("xsd.class", kind, about or ""))
            else:
                verdict.warnings.append(Problem("edm.omitted", kind, about or "", "Europeana drops it"))
            continue
        if internal and order.index(kind) < reached:
            verdict.errors.append(Problem("xsd.class", kind, about or "", "out of order"))
        reached = max(reached, order.index(kind))
        if about is None or len(element.attrib) > 1 or not _uri(about):
            verdict.errors.append(Problem("xsd.attribute", kind, about or "", "it takes rdf:about, a URI"))
        elif not about.strip() and kind in ("edm:ProvidedCHO", "edm:EuropeanaAggregation"):
            verdict.errors.append(Problem("rdf.empty-attribute", kind, detail="rdf:about"))
        nodes.append(
            Node(kind, about or "", _read_properties(element, classes[kind], verdict, ordered=internal))
        )
    return nodes


def _read_properties(
    node: _Element, table: dict[str, Property], verdict: Verdict, *, ordered: bool
) -> list[Statement]:
    """A node's statements. Its faults go to `verdict`.

    Unless the document must be `ordered` already, Europeana sorts the properties and drops unknown ones.
    """
    statements = []
    reached = 0  # the furthest position in the XSD's order so far
    is_aggregation = name_of_tag(str(node.tag)) == "ore:Aggregation"
    for element in node.iterchildren("*"):
        predicate = name_of_tag(str(element.tag))
        rule = table.get(predicate)
        is_dropped = rule is None or (is_aggregation and predicate in _DROPPED_BY_REORDERING)
        if is_dropped and not ordered:
            verdict.warnings.append(
                Problem("edm.omitted", predicate, element.text or "", "Europeana drops it")
            )
            continue
        if rule is None or (ordered and rule.position < reached):
            verdict.errors.append(Problem("xsd.order", predicate))
        if rule is None:
            continue
        reached = max(reached, rule.position)
        resource, language = element.get(_RESOURCE), element.get(XML_LANG, "").strip()
        text = (element.text or "") + "".join(child.tail or "" for child in element)
        verdict.errors += [
            Problem(code, predicate, resource or text.strip(), detail)
            for code, detail in _faults(element, text, rule)
        ]
        if resource is not None:
            statements.append(Statement(predicate, resource, REFERENCE))
        elif rule.takes is not Takes.REFERENCE:
            statements.append(Statement(predicate, text, tagged_form(language)))
    counts = Counter(name_of_tag(str(element.tag)) for element in node.iterchildren("*"))
    for predicate, rule in table.items():
        most = _most_values(predicate, rule)
        if most and counts[predicate] > most:
            verdict.errors.append(Problem("xsd.repeated", predicate, first_value(statements, predicate)))
        elif rule.required and not counts[predicate]:
            verdict.errors.append(Problem("xsd.missing", predicate))
    return statements


def _most_values(predicate: str, rule: Property) -> int | None:
    if predicate == "edm:componentColor":
        return MOST_COLOURS
    return 1 if rule.single else None


def _faults(element: _Element, text: str, rule: Property) -> list[tuple[str, str]]:
    """The code and detail of each way in which a property element breaks the XSD."""
    resource, language = element.get(_RESOURCE), element.get(XML_LANG)
    allowed = _ATTRIBUTES[rule.takes] | ({_DATATYPE} if rule.datatype else set())
    faults = [("xsd.attribute", name_of_tag(str(name))) for name in element.attrib if name not in allowed]
    nested = next(element.iterchildren("*"), None) is not None
    agent, confidence = element.get(EDM + "wasGeneratedBy"), element.get(EDM + "confidenceLevel")
    checks = (
        (resource == "" or language == "", "rdf.empty-attribute", ""),
        (resource is not None and text != "", "rdf.reference-and-text", ""),
        (
            nested != (rule.takes is Takes.NESTED),
            "xsd.value",
            "only a quality annotation is nested, and it must be",
        ),
        (rule.takes is Takes.REFERENCE and resource is None, "xsd.value", "it takes rdf:resource"),
        (resource and not _uri(resource), "xsd.value", "it is not a URI"),
        (not _uri(element.get(_DATATYPE, "")), "xsd.attribute", "rdf:datatype is not a URI"),
        (rule.check and not rule.check(text), "xsd.value", "the value is not one that it takes"),
        (rule.datatype and element.get(_DATATYPE) != rule.datatype, "xsd.attribute", rule.datatype),
        (language and not LANGUAGE_TAG.match(language.strip()), "xsd.attribute", f"xml:lang={language}"),
        (agent not in _AGENT_OR_NONE, "xsd.attribute", "edm:wasGeneratedBy"),
        (confidence is not None and not CONFIDENCE.match(confidence), "xsd.attribute", "edm:confidenceLevel"),
    )
    return faults + [(code, detail) for failed, code, detail in checks if failed]


def _uri(value: str) -> bool:
    """Whether Europeana's XSD engine takes this URI. Unlike libxml2, it allows square brackets in a query."""
    path, mark, query = value.partition("?")
    return is_uri(path + mark + query.replace("[", "_").replace("]", "_"))

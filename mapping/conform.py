"""Reduce statements to what the XSD allows. What is left out stays in its layer."""

from collections.abc import Iterable
from typing import Final

from mapping.model import REFERENCE, Node, Problem, Statement, first_value, is_tagged
from mapping.profile import INTERNAL, MOST_COLOURS, Property, Takes, loses_detail, refusal
from mapping.uris import is_uri

_TAKE_REFERENCES: Final = frozenset({Takes.REFERENCE, Takes.EITHER})
_ONE_PER_ITEM: Final = ("edm:ProvidedCHO", "ore:Aggregation", "ore:Proxy", "edm:EuropeanaAggregation")
_REQUIRED: Final = {
    kind: [name for name, rule in table.items() if rule.required] for kind, table in INTERNAL.items()
}
_SOURCE_TYPES: Final = frozenset(
    f"https://cv.iptc.org/newscodes/digitalsourcetype/{name}"
    for name in ("digitalCapture", "dataDrivenMedia", "digitalCreation")
)
_USAGES: Final = frozenset(
    f"http://data.europeana.eu/vocabulary/usageArea/{name}"
    for name in "Art Creativity Curation Design Documentation Education Exhibition Gaming Infotainment "
    "Knowledge Maintenance Research Restoration Tourism".split()
)


def conform(
    statements: Iterable[Statement], table: dict[str, Property], omitted: list[Problem]
) -> list[Statement]:
    """The statements that `table` allows, in their given order. The others go to `omitted`."""
    kept = []
    used: dict[str, int] = {}
    for statement in statements:
        predicate, form = statement.predicate, statement.form
        rule = table.get(predicate)
        # Nearly all statements are plain text in a repeatable property, and need no further check.
        if rule is not None and rule.free and (not form or is_tagged(form)):
            kept.append(statement)
            continue
        is_allowed_reference = form == REFERENCE and rule and rule.takes in _TAKE_REFERENCES
        reason = "" if is_allowed_reference else refusal(statement, rule)
        if not reason and form == REFERENCE and not is_uri(statement.value):
            reason = "the value is not a URI"
        if rule and not reason:
            count = used[predicate] = used.get(predicate, 0) + 1
            if count > 1 and rule.single:
                reason = "only one is allowed"
            elif count > MOST_COLOURS and predicate == "edm:componentColor":
                reason = f"only {MOST_COLOURS} are allowed"
            elif form != REFERENCE and loses_detail(statement, rule):
                omitted.append(Problem("edm.attribute-omitted", predicate, statement.value, form))
        if reason:
            omitted.append(Problem("edm.omitted", predicate, statement.value, reason))
        else:
            kept.append(statement)
    return kept


def conform_nodes(
    nodes: Iterable[Node], classes: dict[str, dict[str, Property]], omitted: list[Problem]
) -> list[Node]:
    """One node per class and address, each reduced to what the XSD and its rules allow."""
    merged: dict[tuple[str, str], list[Statement]] = {}
    for node in nodes:
        earlier = merged.get((node.kind, node.about))
        if earlier is None:
            merged[node.kind, node.about] = node.statements
        else:
            said = {s.triple for s in earlier}
            merged[node.kind, node.about] = earlier + [s for s in node.statements if s.triple not in said]
    result = []
    for (kind, about), statements in merged.items():
        table = classes.get(kind)
        if table is None or kind in _ONE_PER_ITEM or not is_uri(about):
            reason = "the node has no usable URI" if table else "EDM XML has no such class"
            omitted.append(Problem("edm.omitted", kind, about, reason))
            continue
        if kind == "edm:WebResource":
            statements = [s for s in statements if not _refused(s, omitted)]
        kept = conform(statements, table, omitted)
        lacking = _REQUIRED[kind] and [name for name in _REQUIRED[kind] if not first_value(kept, name)]
        if lacking:
            omitted.append(Problem("edm.omitted", kind, about, f"it lacks {lacking[0]}"))
        else:
            result.append(Node(kind, about, kept))
    return result


def _refused(statement: Statement, omitted: list[Problem]) -> bool:
    """Whether a web resource may not have this statement. If so, that is noted in `omitted`."""
    reason = web_resource_refusal(statement)
    if reason:
        omitted.append(Problem("edm.omitted", statement.predicate, statement.value, reason))
    return bool(reason)


def web_resource_refusal(statement: Statement) -> str:
    """Why Europeana's rules refuse this statement on a web resource, or "" if they do not."""
    predicate = statement.predicate
    if predicate == "dcterms:hasPart" and statement.form != REFERENCE and statement.value:
        return "a web resource's parts must be references"
    if predicate == "schema:digitalSourceType" and statement.value not in _SOURCE_TYPES:
        return "it is not one of the three IPTC source types that EDM lists"
    if predicate == "edm:intendedUsage" and statement.value not in _USAGES:
        return "it is not one of Europeana's usage areas"
    return ""

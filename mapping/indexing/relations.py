"""What an item says of other items, and of time: the parts that the store indexes."""

import re
from typing import Final

from mapping.dates.span import Span, read_date
from mapping.enrichment.timespans import span_of
from mapping.model import REFERENCE, Item, Link, Node, Statement, first_value
from mapping.origins import parse_origin

PARENT: Final = "parent"
CHILD: Final = "child"
PREVIOUS: Final = "previous"
SAME: Final = "same"
HIERARCHY_PROPERTIES: Final = {
    PARENT: "dcterms:isPartOf",
    CHILD: "dcterms:hasPart",
    PREVIOUS: "edm:isNextInSequence",
}
# edm:isSimilarTo and its sub-properties, representations and annotations.
RELATED: Final = (
    *(f"edm:{name}" for name in ("isSimilarTo", "isDerivativeOf", "isSuccessorOf", "incorporates")),
    *(f"edm:{name}" for name in ("isRepresentationOf", "isAnnotationOf", "hasAnnotation", "realizes")),
    *(f"dcterms:{name}" for name in ("isVersionOf", "hasVersion", "isFormatOf", "hasFormat")),
    *(f"dcterms:{name}" for name in ("replaces", "isReplacedBy")),
)
RELATION_OF: Final = {
    **{name: relation for relation, name in HIERARCHY_PROPERTIES.items()},
    **{name: name for name in RELATED},
    "edm:isGatheredInto": PARENT,
    "owl:sameAs": SAME,
}
_TIMELY: Final = frozenset(
    "dc:date dcterms:created dcterms:issued dcterms:temporal edm:hasMet edm:wasPresentAt".split()
)
FAR: Final = 1_000_000  # stands for the open end of a period


def item_links(item: Item, described: list[Statement]) -> list[Link]:
    """The item's relations to other items: its place in a finding aid, and those that its record states."""
    links = []
    if item.place:
        links += [
            Link(relation, name)
            for relation, name in zip((PARENT, PREVIOUS), item.place, strict=True)
            if name
        ]
    for statement in described:
        relation = RELATION_OF.get(statement.predicate) if statement.form == REFERENCE else None
        if not relation or parse_origin(statement.origin).is_placement:
            continue
        # A parent that the record itself describes, as a concept, is no other item.
        if relation != PARENT or all(
            node.about != statement.value for node in (*item.provider.nodes, *item.aggregator.nodes)
        ):
            links.append(Link(relation, statement.value))
    return links


def periods(item: Item, described: list[Statement]) -> list[tuple[int, int]]:
    """The first and last year of each of the object's dates, and of the events that it was present at."""
    found = set()
    nodes: dict[str, Node] = {}
    for statement in described:
        if statement.predicate not in _TIMELY or parse_origin(statement.origin).is_inherited:
            continue
        if statement.form != REFERENCE:
            found.add(_years_in(span_of(statement)))
            continue
        nodes = nodes or {node.about: node for layer in item.layers for node in layer.nodes}
        node = nodes.get(statement.value)
        times = [statement]
        if node and node.kind == "edm:Event":
            times = [s for s in node.statements if s.predicate == "edm:occurredAt"]
        found |= {_years(time, nodes) for time in times}
    return sorted(filter(None, found))


def _years(time: Statement, nodes: dict[str, Node]) -> tuple[int, int] | None:
    """The first and last year of a date that is given as text, or as a link to an edm:TimeSpan."""
    if time.form != REFERENCE:
        return years_of(time.value)
    node = nodes.get(time.value)
    if node is None or node.kind != "edm:TimeSpan":
        return None
    begin, end = (_edge(first_value(node.statements, name)) for name in ("edm:begin", "edm:end"))
    if begin or end:
        return begin[0] if begin else -FAR, end[1] if end else FAR
    return years_of(first_value(node.statements, "skos:prefLabel"))


def _edge(value: str) -> tuple[int, int] | None:
    """The years of an edm:begin or edm:end. There, a leading minus always means a year before our era."""
    match = re.fullmatch(r"(-?\d{1,6})(-\d\d){0,2}", value)
    return (int(match[1]), int(match[1])) if match else years_of(value)


def years_of(text: str) -> tuple[int, int] | None:
    return _years_in(read_date(text))


def _years_in(span: Span | None) -> tuple[int, int] | None:
    if span is None:
        return None
    return (span.start.year if span.start else -FAR, span.end.last[0] if span.end else FAR)

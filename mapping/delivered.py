"""The one flat record that delivery makes of the provider and aggregator layers."""

from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from mapping.conform import conform, conform_nodes
from mapping.model import (
    REFERENCE,
    SOFTWARE,
    TEXT,
    Item,
    Layer,
    Node,
    Problem,
    Statement,
    is_tagged,
    tagged_form,
)
from mapping.origins import COPY, HIERARCHY, PROFILE, parse_origin
from mapping.profile import EXTERNAL, TAGGABLE

GATHERED_INTO: Final = "edm:isGatheredInto"
_DERIVED: Final = (PROFILE, COPY)
_CHO: Final = EXTERNAL["edm:ProvidedCHO"]
_AGGREGATION: Final = EXTERNAL["ore:Aggregation"]


class Delivered(Struct, gc=False):
    """The statements of the ProvidedCHO and of the aggregation, and the other nodes, as they are sent."""

    described: list[Statement]
    aggregation: list[Statement]
    nodes: list[Node]


def _without(statements: list[Statement], suppressed: list[Statement]) -> list[Statement]:
    if not suppressed:
        return statements
    return [s for s in statements if not _is_suppressed(s, suppressed)]


def _is_suppressed(statement: Statement, suppressed: list[Statement]) -> bool:
    for other in suppressed:
        is_same_value = statement.value == other.value and statement.predicate == other.predicate
        # A suppression without a language holds for the value in every language.
        if is_same_value and (other.form == statement.form or not is_tagged(other.form)):
            return True
    return False


def description(item: Item) -> list[Statement]:
    """All that provider and aggregator say of the object, less what is suppressed."""
    statements = [s for s in (*item.provider.proxy, *item.aggregator.proxy) if s.origin not in _DERIVED]
    return _without(statements, item.aggregator.suppressed)


def without_suppressed(item: Item) -> Item:
    """The layers as the public may see them: a suppressed value is in none."""
    suppressed = item.aggregator.suppressed
    if not suppressed:
        return item
    hidden = {s.value for s in suppressed}

    def shown(statements: list[Statement]) -> list[Statement]:
        return [replace(s, basis="") if s.basis in hidden else s for s in _without(statements, suppressed)]

    provider, aggregator, europeana = (
        Layer(shown(layer.proxy), shown(layer.aggregation), layer.nodes) for layer in item.layers
    )
    return replace(item, provider=provider, aggregator=aggregator, europeana=europeana)


def as_part_of(statements: list[Statement]) -> list[Statement]:
    """Turn edm:isGatheredInto, which the XSD lacks, into its super-property dcterms:isPartOf.

    A membership that follows from the hierarchy is dropped, because the provider's layer has that link
    already.
    """
    return [
        replace(s, predicate="dcterms:isPartOf") if s.predicate == GATHERED_INTO else s
        for s in statements
        if s.predicate != GATHERED_INTO or s.origin != HIERARCHY
    ]


def _merged(
    provided: list[Statement], added: list[Statement], single: set[str], suppressed: list[Statement]
) -> list[Statement]:
    """Join both layers' statements. In a `single` property the aggregator's value replaces the provider's."""
    added = _without(added, suppressed)
    replaced = {s.predicate for s in added} & single
    kept = [s for s in provided if s.origin != PROFILE and s.predicate not in replaced]
    return _without(kept, suppressed) + added


_SINGLE: Final = {name for table in (_CHO, _AGGREGATION) for name, rule in table.items() if rule.single}


def delivered(item: Item, omitted: list[Problem]) -> Delivered:
    """Merge the two layers, and keep what the XSD allows. What is left out is noted in `omitted`."""
    provider, aggregator = item.provider, item.aggregator
    suppressed = aggregator.suppressed
    added = [s if s.mark else replace(s, mark=SOFTWARE) for s in aggregator.proxy if s.origin not in _DERIVED]
    described = conform(_merged(provider.proxy, as_part_of(added), _SINGLE, suppressed), _CHO, omitted)
    if language := item.naming.language:
        described = [
            replace(s, form=tagged_form(language)) if s.form == TEXT and s.predicate in TAGGABLE else s
            for s in described
        ]
    corrections = [s for s in aggregator.aggregation if s.origin not in _DERIVED]
    # A finding aid's shelf marks are kept as edm:unstored for search. They are not reported as omitted.
    stated = [
        s
        for s in provider.aggregation
        if s.predicate != "edm:unstored" or not parse_origin(s.origin).is_by_ead_rule
    ]
    aggregation = conform(_merged(stated, corrections, _SINGLE, suppressed), _AGGREGATION, omitted)
    # Where a web resource may have only one value, the first is kept. So the corrections must come first.
    corrected = [node for node in aggregator.nodes if node.kind == "edm:WebResource"]
    nodes = corrected + provider.nodes + [node for node in aggregator.nodes if node.kind != "edm:WebResource"]
    if suppressed:
        linked = {s.value for s in (*described, *aggregation) if s.form == REFERENCE}
        hidden = {s.value for s in suppressed} - linked
        nodes = [node for node in nodes if node.about not in hidden]
    return Delivered(described, aggregation, conform_nodes(nodes, EXTERNAL, omitted))

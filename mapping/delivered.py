"""The one flat record that delivery makes of the provider and aggregator layers."""

from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from mapping.conform import conform, conform_nodes
from mapping.model import REFERENCE, SOFTWARE, TEXT, Item, Layer, Node, Problem, Statement
from mapping.origins import HIERARCHY, PROFILE
from mapping.profile import EXTERNAL, TAGGABLE

GATHERED_INTO: Final = "edm:isGatheredInto"
_DERIVED: Final = (PROFILE, "copy")
_CHO: Final = EXTERNAL["edm:ProvidedCHO"]
_AGGREGATION: Final = EXTERNAL["ore:Aggregation"]


class Delivered(Struct, gc=False):
    described: list[Statement]
    aggregation: list[Statement]
    nodes: list[Node]


def _without(statements: list[Statement], suppressed: list[Statement]) -> list[Statement]:
    if not suppressed:
        return statements
    # A suppression without a language holds for the value in any.
    return [
        s
        for s in statements
        if not any(
            s.predicate == o.predicate and s.value == o.value and (o.form[:1] != "@" or o.form == s.form)
            for o in suppressed
        )
    ]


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
    """The XSD lacks edm:isGatheredInto, so XML has its super-property, unless that is stated already."""
    return [
        replace(s, predicate="dcterms:isPartOf") if s.predicate == GATHERED_INTO else s
        for s in statements
        if s.predicate != GATHERED_INTO or s.origin != HIERARCHY
    ]


def _merged(
    provided: list[Statement], added: list[Statement], single: set[str], suppressed: list[Statement]
) -> list[Statement]:
    """The aggregator's value takes the provider's place where there is room for only one."""
    added = _without(added, suppressed)
    replaced = {s.predicate for s in added} & single
    kept = [s for s in provided if s.origin != PROFILE and s.predicate not in replaced]
    return _without(kept, suppressed) + added


_SINGLE: Final = {name for table in (_CHO, _AGGREGATION) for name, rule in table.items() if rule.single}


def delivered(item: Item, omitted: list[Problem]) -> Delivered:
    provider, aggregator = item.provider, item.aggregator
    suppressed = aggregator.suppressed
    added = [s if s.mark else replace(s, mark=SOFTWARE) for s in aggregator.proxy if s.origin not in _DERIVED]
    described = conform(_merged(provider.proxy, as_part_of(added), _SINGLE, suppressed), _CHO, omitted)
    if language := item.naming.language:
        described = [
            replace(s, form="@" + language) if s.form == TEXT and s.predicate in TAGGABLE else s
            for s in described
        ]
    corrections = [s for s in aggregator.aggregation if s.origin not in _DERIVED]
    stated = [s for s in provider.aggregation if s.predicate != "edm:unstored" or s.origin[:8] != "rule:ead"]
    aggregation = conform(_merged(stated, corrections, _SINGLE, suppressed), _AGGREGATION, omitted)
    # Of two values for a web resource's single property the first stays, and that must be the correction.
    corrected = [node for node in aggregator.nodes if node.kind == "edm:WebResource"]
    nodes = corrected + provider.nodes + [node for node in aggregator.nodes if node.kind != "edm:WebResource"]
    if suppressed:
        linked = {s.value for s in (*described, *aggregation) if s.form == REFERENCE}
        hidden = {s.value for s in suppressed} - linked
        nodes = [node for node in nodes if node.about not in hidden]
    return Delivered(described, aggregation, conform_nodes(nodes, EXTERNAL, omitted))

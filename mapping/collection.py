"""A collection as a resource of its own: a ProvidedCHO with its aggregation and layers."""

from typing import Final

from mapping.delivered import delivered
from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.indexing.propagation import ON_AGGREGATION, Tally, derived_statements
from mapping.layers import complete_pairs
from mapping.model import REFERENCE, TEXT, Item, ItemKind, Layer, Naming, Statement, first_value
from mapping.namespaces import expand
from mapping.origins import OPERATOR, PROFILE, OriginKind
from mapping.profile import EXTERNAL
from mapping.quality import rules
from mapping.settings import MappingSettings

_AGGREGATOR_SETTING: Final = OriginKind.SETTING.text("aggregator")


def collection_item(
    name: str, stated: list[Statement], links: list[Statement], tally: Tally, settings: MappingSettings
) -> Item:
    """Build a collection's item from what is `stated` of it and from the `tally` of its members' values.

    `links` are the statements that name its parent, sub-collections and highlights.
    """
    item = Item(Naming(COLLECTION_PREFIX + name), name, Layer(), kind=ItemKind.COLLECTION)
    origin = OriginKind.COLLECTION.text(name)
    typed = [
        Statement("rdf:type", expand("edm:Collection"), REFERENCE, origin),
        Statement("dc:type", expand("dcmitype:Collection"), REFERENCE, origin),
    ]
    if settings.aggregator and not first_value(stated, "edm:provider"):
        stated = [*stated, Statement("edm:provider", settings.aggregator, TEXT, _AGGREGATOR_SETTING)]
    derived = derived_statements(tally, {s.predicate for s in stated})
    for layer, statements in ((item.provider, [*stated, *links, *typed]), (item.aggregator, derived)):
        for statement in {s.triple: s for s in statements if s.origin != PROFILE}.values():
            (layer.aggregation if _on_aggregation(statement) else layer.proxy).append(statement)
    view = delivered(item, item.problems)
    errors = rules.object_errors(view.described) + rules.aggregation_errors(view.aggregation)
    item.problems = errors
    item.valid = not errors
    complete_pairs(item, view.aggregation, first_value(view.described, "edm:type"), settings)
    return item


def _on_aggregation(statement: Statement) -> bool:
    """Whether a statement about a collection belongs on its aggregation, and not on its proxy."""
    predicate = statement.predicate
    if predicate in EXTERNAL["edm:ProvidedCHO"]:
        # dc:publisher and dc:contributor name stewards only when an operator says so of the collection.
        return predicate in ON_AGGREGATION and statement.origin == OPERATOR
    return predicate in ON_AGGREGATION or predicate in EXTERNAL["ore:Aggregation"]

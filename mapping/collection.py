"""A collection as a resource of its own: a ProvidedCHO with its aggregation and layers."""

from mapping.delivered import delivered
from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.indexing.propagation import ON_AGGREGATION, Tally, derived_statements
from mapping.layers import complete_pairs
from mapping.model import REFERENCE, TEXT, Item, ItemKind, Layer, Naming, Statement, first_value
from mapping.namespaces import expand
from mapping.origins import PROFILE
from mapping.profile import EXTERNAL
from mapping.quality import rules
from mapping.settings import MappingSettings


def collection_item(
    name: str, stated: list[Statement], links: list[Statement], tally: Tally, settings: MappingSettings
) -> Item:
    """`links` are those to parent, sub-collections and highlights."""
    item = Item(Naming(COLLECTION_PREFIX + name), name, Layer(), kind=ItemKind.COLLECTION)
    typed = [
        Statement("rdf:type", expand("edm:Collection"), REFERENCE, "collection:" + name),
        Statement("dc:type", expand("dcmitype:Collection"), REFERENCE, "collection:" + name),
    ]
    if settings.aggregator and not first_value(stated, "edm:provider"):
        stated = [*stated, Statement("edm:provider", settings.aggregator, TEXT, "setting:aggregator")]
    derived = derived_statements(tally, {s.predicate for s in stated})
    for layer, statements in ((item.provider, [*stated, *links, *typed]), (item.aggregator, derived)):
        for statement in {s.triple: s for s in statements if s.origin != PROFILE}.values():
            (layer.aggregation if _on_aggregation(statement) else layer.proxy).append(statement)
    view = delivered(item, item.problems)
    errors = rules.object_errors(view.described) + rules.aggregation_errors(view.aggregation)
    item.problems, item.valid = errors, not errors
    complete_pairs(item, view.aggregation, first_value(view.described, "edm:type"), settings)
    return item


def _on_aggregation(statement: Statement) -> bool:
    predicate = statement.predicate
    if predicate in EXTERNAL["edm:ProvidedCHO"]:
        # dc:publisher and dc:contributor name stewards only when an operator says so of the collection.
        return predicate in ON_AGGREGATION and statement.origin == "operator"
    return predicate in ON_AGGREGATION or predicate in EXTERNAL["ore:Aggregation"]

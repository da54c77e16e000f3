"""Collection membership, in the aggregator layer of each member."""

from collections.abc import Iterable

from mapping.delivered import GATHERED_INTO
from mapping.ids import slug
from mapping.inputs import Inputs, Membership, RecordContext
from mapping.model import REFERENCE, SOFTWARE, TEXT, Item, Node, Statement, first
from mapping.origins import HIERARCHY

COLLECTION_PREFIX = "collection/"


def memberships(item: Item, inputs: Inputs, context: RecordContext) -> Iterable[Membership]:
    found = list(inputs.gathered.get("", ()))
    for spec in context.sets:
        # A record in the set a:b is also in a.
        levels = spec.split(":")
        for depth in range(1, len(levels) + 1):
            found += inputs.gathered.get(":".join(levels[:depth]), ())
    if inputs.chosen_for:
        found += inputs.chosen_for(item.local_id)
    return sorted(set(found), key=lambda membership: membership.name)


def join(item: Item, collection: Membership) -> None:
    about = COLLECTION_PREFIX + collection.name
    origin = HIERARCHY if collection.implied else f"collection:{collection.name}"
    item.collections.append(collection.name)
    item.aggregator.proxy.append(Statement(GATHERED_INTO, about, REFERENCE, origin, "", SOFTWARE))
    if not collection.implied and not collection.own_record:
        form = "@" + item.naming.language if item.naming.language else TEXT
        facts = [Statement("skos:prefLabel", collection.title, form, origin)]
        if collection.description:
            facts.append(Statement("skos:note", collection.description, form, origin))
        item.aggregator.nodes.append(Node("skos:Concept", about, facts))
    # The only values that flow down from a collection to its members.
    for predicate, value in (
        ("edm:provider", collection.provider),
        ("edm:dataProvider", collection.data_provider),
    ):
        if value and not first(item.provider.aggregation, predicate):
            item.provider.aggregation.append(
                Statement(predicate, value, TEXT, f"collection:{collection.name}")
            )


def collection_name(dataset: str, own_name: str) -> str:
    """The name of a collection that a source describes."""
    return f"{dataset}.{slug(own_name)}"

"""Collections, with what their members say of them."""

from mapping.collection import collection_item
from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.indexing.propagation import EVERY, ON_AGGREGATION, ON_COLLECTION
from mapping.model import REFERENCE, Item, Statement
from mapping.origins import HIERARCHY
from mapping.settings import MappingSettings
from mapping.writers.addresses import Address
from stook.app import App, Data
from stook.catalogue import described
from stook.errors import NotFound
from stook.sources.settings import SourceSettings
from stook.views.items import layers_data, summary
from store import collections, items
from store.codec import decode_statements
from store.database import Connection, Row

_ROLES = {
    "A": "made the items",
    "B": "gathered them",
    "C": "keeps them",
    "D": "digitised them",
    "E": "gives access",
}


def collection_row(connection: Connection, name: str, public: bool = False) -> Row:
    row = collections.find(connection, name, public)
    if row is None:
        raise NotFound(f"there is no collection {name!r}; `stook collection list` shows them")
    return row


def collection_summary(row: Row) -> Data:
    about = collections.membership(row.name, row.origin, row.statements, row.deliver)
    return {
        "name": row.name,
        "id": "/" + COLLECTION_PREFIX + row.name,
        "title": row.title,
        "description": about.description,
        "kind": row.kind,
        "origin": row.origin,
        "parent": row.parent,
        "items": row.size,
        "delivered": row.deliver,
    }


def _highlights(connection: Connection, row: Row, public: bool) -> list[Row]:
    found = items.by_paths(connection, row.highlights)
    return [
        item
        for path in row.highlights
        if (item := found.get(path)) and (not public or (item.valid and item.exposure == "on"))
    ]


def as_item(app: App, connection: Connection, row: Row, public: bool) -> Item:
    parts = collections.listed(connection, public, EVERY, parent=row.name)
    links = [("dcterms:isPartOf", COLLECTION_PREFIX + row.parent)] if row.parent else []
    links += [("dcterms:hasPart", COLLECTION_PREFIX + part.name) for part in parts]
    links += [("edm:highlight", item.path) for item in _highlights(connection, row, public)]
    settings = MappingSettings.model_construct(
        **SourceSettings.model_construct().for_mapping("collection", app.settings)
    )
    return collection_item(
        row.name,
        decode_statements(row.statements),
        [Statement(predicate, target, REFERENCE, HIERARCHY) for predicate, target in links],
        collections.tally(connection, row.id, EVERY),
        settings,
    )


def collection_address(app: App, name: str) -> Address:
    return Address(app.settings.base, "/" + COLLECTION_PREFIX + name)


def list_collections(app: App, public: bool = False, limit: int | None = None, after: str = "") -> list[Data]:
    with app.db.read() as connection:
        return [collection_summary(row) for row in collections.listed(connection, public, limit, after)]


def collection_data(
    app: App, name: str, public: bool = False, limit: int | None = 50, offset: int = 0
) -> Data:
    with app.db.read(snapshot=True) as connection:
        row = collection_row(connection, name, public)
        item, roles = as_item(app, connection, row, public), ON_COLLECTION | ON_AGGREGATION
        said = (
            s
            for layer in item.layers[:2]
            for s in (*layer.proxy, *layer.aggregation)
            if s.origin != "profile"
        )
        return collection_summary(row) | {
            "item": row.path and "/" + row.path,
            "rules": {} if public else row.rules,
            "layers": layers_data(item, collection_address(app, name)),
            "stewards": [
                {"role": _ROLES[role], "property": s.predicate, "name": s.value}
                for s in said
                if (role := roles.get(s.predicate))
            ],
            "problems": [described(problem) for problem in item.problems] * (row.deliver and not public),
            "parts": [
                collection_summary(part)
                for part in collections.listed(connection, public, EVERY, parent=name)
            ],
            "highlights": [summary(found) for found in _highlights(connection, row, public)],
            "members": [
                summary(found) for found in collections.members(connection, row.id, public, limit, offset)
            ],
        }

"""A collection as an item of its own, with what its members say of it."""

from mapping.collection import collection_item
from mapping.enrichment.membership import COLLECTION_PREFIX
from mapping.indexing.propagation import EVERY
from mapping.model import REFERENCE, Item, Statement
from mapping.origins import HIERARCHY
from mapping.settings import MappingSettings
from stook.installation.app import App
from stook.sources.settings import SourceSettings
from store import collections, items
from store.codec import decode_statements
from store.database import Connection, Row


def highlights(connection: Connection, row: Row, public: bool) -> list[Row]:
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
    links += [("edm:highlight", item.path) for item in highlights(connection, row, public)]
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

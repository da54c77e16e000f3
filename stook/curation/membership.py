"""Members that are named one by one: by a list, a saved search or a harvested collection record."""

from collections import defaultdict
from collections.abc import Iterable

from stook.curation.queries import build_query
from store import collections, items, records, search
from store.database import Connection, Row
from store.states import CollectionOrigin


def outdate_items(connection: Connection, paths: Iterable[str]) -> set[int]:
    """Mark these items' records for mapping again. Returns their sources."""
    return outdate_records(
        connection, ((row.source_id, row.record_id) for row in items.by_paths(connection, paths).values())
    )


def outdate_records(connection: Connection, pairs: Iterable[tuple[int, int]]) -> set[int]:
    """Mark records, given as ids of source and record, for mapping again. Returns their sources."""
    by_source = defaultdict(set)
    for source_id, record_id in pairs:
        by_source[source_id].add(record_id)
    for source_id, ids in sorted(by_source.items()):
        records.outdate(connection, source_id, records.with_ids(connection, ids))
    return set(by_source)


def choose_members(connection: Connection, row: Row) -> set[int]:
    """Work out which items a collection names one by one, and outdate those that came or went.

    Returns the ids of their sources.
    """
    found: list[str] = []
    if row.origin == CollectionOrigin.RECORD:
        found = collections.linked_members(connection, row.path)
    elif saved := row.rules.get("search"):
        query = build_query({"q": saved})
        query.by_collection = False
        found = search.paths(connection, search.conditions(connection, query))
    chosen: dict[str, int | None] = dict.fromkeys(found)
    chosen |= {path: position for position, path in enumerate(row.rules.get("items", ()))}
    return outdate_items(connection, collections.choose(connection, row.id, chosen))


def refresh_choices(connection: Connection) -> None:
    for row in collections.with_origins(connection, [CollectionOrigin.RECORD, CollectionOrigin.OPERATOR]):
        choose_members(connection, row)

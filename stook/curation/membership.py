"""Members that are named one by one: by a list, a saved search or a harvested collection record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from stook.curation.queries import build_query
from store import collections, items, records, search, sources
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


def due_choices(connection: Connection, row: Row) -> dict[str, int | None]:
    """The paths of the items that a collection takes one by one, with their places in the operator's list."""
    found: list[str] = []
    if row.origin == CollectionOrigin.RECORD:
        found = collections.linked_members(connection, row.path)
    elif saved := row.rules.get("search"):
        query = build_query({"q": saved})
        query.by_collection = False
        found = search.paths(connection, search.conditions(connection, query))
    chosen: dict[str, int | None] = dict.fromkeys(found)
    return chosen | {path: position for position, path in enumerate(row.rules.get("items", ()))}


def choose_members(connection: Connection, row: Row) -> set[int]:
    """Store a collection's choices, and outdate the items that came or went. Returns their sources' ids."""
    changed = collections.choose(connection, row.id, due_choices(connection, row))
    # An item that is withdrawn has no record to mark, but a run may have mapped it already to bring it back.
    datasets = {path.partition("/")[0] for path in changed}
    for source in sources.listed(connection) if datasets else ():
        if source.dataset in datasets:
            sources.next_edition(connection, source.id)
    return outdate_items(connection, changed)


def refresh_choices(connection: Connection) -> None:
    for row in collections.with_origins(connection, [CollectionOrigin.RECORD, CollectionOrigin.OPERATOR]):
        choose_members(connection, row)


def has_choices_to_refresh(connection: Connection) -> bool:
    candidates = collections.with_origins(connection, [CollectionOrigin.RECORD, CollectionOrigin.OPERATOR])
    return any(row.origin == CollectionOrigin.RECORD or "search" in row.rules for row in candidates)


def remove_collections(connection: Connection, rows: Sequence[Row]) -> set[int]:
    """Returns the ids of the sources in which this has outdated records."""
    members = [pair for row in rows for pair in collections.member_records(connection, row.id)]
    concerned = outdate_records(connection, members)
    collections.remove(connection, rows)
    return concerned

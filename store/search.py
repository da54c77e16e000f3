"""Search: an item's own words first, then those of its ancestors and collections."""

from dataclasses import dataclass, field
from typing import Any, Final

from sqlalchemy import Select, case, false, func, select, union

from mapping.indexing.words import ANSWERED_BY
from store import collections, fulltext, hierarchy, items
from store import tables as t
from store.audience import EVERYTHING, Audience
from store.database import Connection, Row, is_sqlite, storable

_I: Final = t.item.c
FACETS: Final = ("source", "collection", "type", "rights", "tier", "year")
FACET_COLUMNS: Final = {"type": _I.type, "rights": _I.rights, "tier": _I.metadata_tier, "year": _I.year}
FACET_VALUES: Final = 12
NOTHING: Final = [false()]  # conditions for which the store reads no row


@dataclass
class Query:
    words: list[str] = field(default_factory=list)
    questions: list[tuple[str, list[str]]] = field(default_factory=list)
    periods: list[tuple[int, int]] = field(default_factory=list)
    filters: dict[str, str] = field(default_factory=dict)
    within: str = ""
    audience: Audience = EVERYTHING
    by_collection: bool = True  # off for a saved search, which would keep finding its own members
    hopeless: bool = False  # something was typed, but it holds no word


def _finds_any(connection: Connection, matching: Select[Any]) -> bool:
    """With LIMIT 1, PostgreSQL would bet on an early hit, and read every item's words if there is none."""
    query = matching.limit(1) if is_sqlite(connection) else matching
    return connection.execute(select(func.count()).select_from(query.subquery())).scalar_one() > 0


def _context(connection: Connection, word: str, query: Query) -> list[Any]:
    """Queries for the items below a parent, or in a collection, that has this word."""
    found = []
    parents = fulltext.matching(connection, [[word], [fulltext.IS_PARENT]])
    if _finds_any(connection, parents):
        found.append(hierarchy.descendants(select(_I.id).where(_I.id.in_(parents)), query.audience))
    matched = fulltext.matching(connection, [[word], [fulltext.IS_COLLECTION]])
    if query.by_collection and _finds_any(connection, matched):
        ids = select(t.collection.c.id).where(
            t.collection.c.id.in_(select(-matched.subquery().c.rowid)), collections.visible(query.audience)
        )
        found.append(select(t.member.c.item_id).where(t.member.c.collection_id.in_(ids)))
    return found


def conditions(connection: Connection, query: Query) -> list[Any]:
    """The conditions that an item must meet to be found, for `hits`, `total`, `facets` and `paths`."""
    audience = query.audience
    found: list[Any] = [items.COUNTED, audience.sees(items.PUBLIC, _I.source_id)]
    if query.hopeless:
        found.append(false())
    groups = [
        [f"{asked}_{word}" for asked in ANSWERED_BY[question]]
        for question, words in query.questions
        for word in words
    ]
    for word in query.words:
        own = [word, f"context_{word}"]
        if context := _context(connection, word, query):
            found.append(_I.id.in_(union(fulltext.matching(connection, [own]), *context)))
        else:
            groups.append(own)
    if groups:
        found.append(_I.id.in_(fulltext.matching(connection, groups)))
    for first, last in query.periods:
        overlaps = t.period.c.item_id == _I.id, t.period.c.first <= last, t.period.c.last >= first
        found.append(select(t.period.c.item_id).where(*overlaps).exists())
    if query.within:
        top = _I.path == storable(query.within)
        found.append(_I.id.in_(hierarchy.descendants(select(_I.id).where(top), audience)))
    return found + [_filter(name, storable(value), audience) for name, value in query.filters.items()]


def _filter(name: str, value: str, audience: Audience) -> Any:
    if name == "source":
        return items.in_source(
            select(t.source.c.id).where(t.source.c.name == value).correlate(None).scalar_subquery()
        )
    if name == "collection":
        named = (
            select(t.collection.c.id)
            .where(t.collection.c.name == value, collections.visible(audience))
            .scalar_subquery()
        )
        return _I.id.in_(select(t.member.c.item_id).where(t.member.c.collection_id == named).correlate(None))
    if name == "year":
        return _I.year == int(value) if value.removeprefix("-").isdecimal() and len(value) < 9 else false()
    return FACET_COLUMNS[name] == value


def hits(
    connection: Connection, query: Query, where: list[Any], limit: int | None, offset: int = 0
) -> list[Row]:
    """The items found, in the same order on both databases.

    First come those with all the words in their title, then those with all among their own words, then the
    rest.
    """
    order: list[Any] = [_I.path]
    if query.words:
        tiers = [
            (_I.id.in_(fulltext.matching(connection, [[prefix + word] for word in query.words])), rank)
            for rank, prefix in enumerate(("title_", ""))
        ]
        order.insert(0, case(*tiers, else_=2))
    ids = select(_I.id).where(*where).order_by(*order).limit(limit).offset(offset)
    return items.by_ids(connection, connection.execute(ids).scalars().all())


def total(connection: Connection, where: list[Any]) -> int:
    return connection.execute(select(func.count()).select_from(t.item).where(*where)).scalar_one()


def facets(
    connection: Connection, where: list[Any], *, audience: Audience
) -> dict[str, list[tuple[str, int]]]:
    """For each facet, its commonest values among the items found, with their counts."""
    found = {}
    for name in FACETS:
        if name == "source":
            value: Any = t.source.c.name
            joined: Any = t.item.join(t.source, t.source.c.id == _I.source_id)
        elif name == "collection":
            value = t.collection.c.name
            shown = t.collection.c.id == t.member.c.collection_id
            joined = t.item.join(t.member, t.member.c.item_id == _I.id).join(
                t.collection, shown & collections.visible(audience)
            )
        else:
            value = FACET_COLUMNS[name]
            joined = t.item
        query = (
            select(value, func.count()).select_from(joined).where(*where, value.is_not(None)).group_by(value)
        )
        rows = connection.execute(query.order_by(func.count().desc(), value).limit(FACET_VALUES))
        found[name] = [(str(key), count) for key, count in rows]
    return found


def matching_collections(connection: Connection, query: Query, limit: int = 10) -> list[Row]:
    if not query.words:
        return []
    matched = fulltext.matching(
        connection, [[fulltext.IS_COLLECTION], *([word] for word in query.words)]
    ).subquery()
    chosen = collections.rows_for(query.audience).where(t.collection.c.id.in_(select(-matched.c.rowid)))
    return list(connection.execute(chosen.order_by(t.collection.c.name).limit(limit)))


def paths(connection: Connection, where: list[Any]) -> list[str]:
    return list(connection.execute(select(_I.path).where(*where)).scalars())

"""Lists and counts for the console's pages. Those of items take no longer in a larger store."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Final

from sqlalchemy import false, func, select

from store import collections, items, search
from store import tables as t
from store.audience import Audience
from store.database import Connection, Row, among, storable

_I: Final = t.item.c
_R: Final = t.record.c
SAMPLE_SIZE = 4000
MOST_CASES: Final = 10_000  # of one problem, as on its page
_RUN: Final = 10
_COUNTED_UP_TO: Final = 5  # times the sample's size
_FEWEST_IN_SAMPLE: Final = 50  # with fewer, an estimate would be a guess
Facets = dict[str, list[tuple[str, int]]]


class State(StrEnum):
    DELIVERED = "delivered"
    NOT_DELIVERED = "not_delivered"
    VALID = "valid"
    KEPT_BACK = "kept_back"
    INVALID = "invalid"


_BY_STATE: Final = {
    State.DELIVERED: _I.valid,
    State.NOT_DELIVERED: ~_I.valid,
    State.VALID: items.PASSES_VALIDATION,
    State.KEPT_BACK: _I.kept_back.is_not(None),
    State.INVALID: ~items.PASSES_VALIDATION,
}


@dataclass(frozen=True)
class Narrowing:
    """What only a source's owner may ask for. An empty part does not narrow the list."""

    state: State | None = None
    content_tier: str = ""
    code: str = ""  # of a problem that the item has
    value: str | None = None  # of that problem

    def conditions(self, source: str) -> list[Any]:
        found = [_BY_STATE[self.state]] if self.state else []
        if self.content_tier:
            found.append(func.coalesce(_I.content_tier, "unknown") == storable(self.content_tier))
        if self.code:
            p = t.problem.c
            of_source = (
                p.source_id
                == select(t.source.c.id).where(t.source.c.name == storable(source)).scalar_subquery()
            )
            cases = (
                select(p.item_id, p.value)
                .where(of_source, p.code == storable(self.code))
                .limit(MOST_CASES)
                .subquery()
            )
            with_value = [] if self.value is None else [cases.c.value == storable(self.value)]
            found.append(_I.id.in_(select(cases.c.item_id).where(*with_value)))
        return found


def page(
    connection: Connection, where: list[Any], limit: int, offset: int, *, newest_first: bool
) -> list[Row]:
    """In the order of an index, so that nothing needs sorting."""
    order = (_I.stamp.desc(), _I.id.desc()) if newest_first else (_I.stamp, _I.id)
    ids = select(_I.id).where(*where).order_by(*order).limit(limit).offset(offset)
    return items.by_ids(connection, connection.execute(ids).scalars().all())


def estimate(connection: Connection, where: list[Any], audience: Audience) -> tuple[int, Facets] | None:
    """The total and the facets, from a sample. None if the store is small, or if few items are found."""
    first, last = (connection.execute(select(end(_I.id))).scalar() or 0 for end in (func.min, func.max))
    ids = range(first, last + 1)
    if len(ids) <= _COUNTED_UP_TO * SAMPLE_SIZE:
        return None
    # Evenly spread, in short runs, since neighbours lie on one page of the store.
    step = len(ids) * _RUN / SAMPLE_SIZE
    drawn = [
        first + int((n + 0.5) * step) + place for n in range(SAMPLE_SIZE // _RUN) for place in range(_RUN)
    ]
    columns = {"source": _I.source_id, **search.FACET_COLUMNS}
    rows = connection.execute(
        select(_I.id, *columns.values()).where(among(connection, _I.id, drawn), *where)
    ).all()
    if len(rows) < _FEWEST_IN_SAMPLE:
        return None
    counts = {name: Counter(row[place] for row in rows) for place, name in enumerate(columns, 1)}
    names = dict(connection.execute(select(t.source.c.id, t.source.c.name)).all())
    counts["source"] = Counter({names[key]: count for key, count in counts["source"].items()})
    counts["collection"] = _collections_of(connection, [row.id for row in rows], audience)
    scale = len(ids) / SAMPLE_SIZE
    return _rounded(len(rows) * scale), {name: _commonest(counts[name], scale) for name in search.FACETS}


def _collections_of(connection: Connection, ids: list[int], audience: Audience) -> Counter[str]:
    joined = t.member.join(t.collection, t.collection.c.id == t.member.c.collection_id)
    query = select(t.collection.c.name).select_from(joined).where(among(connection, t.member.c.item_id, ids))
    return Counter(connection.execute(query.where(collections.visible(audience))).scalars())


def _commonest(counts: Counter[Any], scale: float) -> list[tuple[str, int]]:
    del counts[None]
    return [(str(value), _rounded(count * scale)) for value, count in counts.most_common(search.FACET_VALUES)]


def _rounded(count: float) -> int:
    """To two figures, since more would pretend to be exact."""
    return int(float(f"{count:.2g}"))


def collection_title(connection: Connection, name: str, audience: Audience) -> str | None:
    return connection.execute(
        select(t.collection.c.title).where(
            t.collection.c.name == storable(name), collections.visible(audience)
        )
    ).scalar()


def count_not_delivered(connection: Connection, collection_id: int, most: int, audience: Audience) -> int:
    """Of its first so many members, those that are the audience's own and are invalid or kept back."""
    first = select(t.member.c.item_id).where(t.member.c.collection_id == collection_id).limit(most)
    query = select(func.count()).where(_I.id.in_(first), items.COUNTED, ~_I.valid)
    return connection.execute(query.where(audience.sees(false(), _I.source_id))).scalar_one()


def records_with_titles(
    connection: Connection, source_id: int, condition: Any, limit: int, offset: int
) -> list[Row]:
    """Each record's key, with the title of one of its items."""
    title = select(t.item.c.title).where(t.item.c.record_id == _R.id).order_by(t.item.c.id).limit(1)
    query = select(_R.id, _R.key, title.scalar_subquery().label("title")).where(_R.source_id == source_id)
    return list(connection.execute(query.where(condition).order_by(_R.id).limit(limit).offset(offset)))

"""Problems as rows. Their wording is in the catalogues, not in the store."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Final

from sqlalchemy import Subquery, delete, func, insert, literal, select

from mapping.model import Problem
from store import tables as t
from store.database import Connection, Row, among, insert_rows, storable

_P: Final = t.problem.c
LONGEST_VALUE: Final = 500
# Found by looking across records when a run ends, so rewriting one item does not settle them.
REPEATED_TITLE: Final = "pattern.P1"
ID_CHANGED: Final = "id.changed"
_ROWS: Final = (
    select(t.problem, t.record.c.key.label("record"), t.item.c.path, t.item.c.title)
    .outerjoin(t.record, t.record.c.id == _P.record_id)
    .outerjoin(t.item, t.item.c.id == _P.item_id)
)
Placed = tuple[int | None, int | None, Problem]  # record, item, problem


def add(connection: Connection, source_id: int, run_id: int, placed: Iterable[Placed]) -> None:
    rows = [
        (
            source_id,
            run_id,
            record_id,
            item_id,
            p.code,
            p.property,
            storable(p.value[:LONGEST_VALUE]),
            storable(p.detail[:LONGEST_VALUE]),
        )
        for record_id, item_id, p in placed
    ]
    insert_rows(connection, "problem", "source_id run_id record_id item_id code property value detail", rows)


def clear_records(connection: Connection, ids: Sequence[int], codes: Sequence[str] = ()) -> None:
    """Drop the problems of these records themselves, not of their items."""
    if ids:
        statement = delete(t.problem).where(among(connection, _P.record_id, ids), _P.item_id.is_(None))
        connection.execute(statement.where(_P.code.in_(codes)) if codes else statement)


def clear_lists(connection: Connection, source_id: int, spared: Sequence[str]) -> None:
    """Drop the problems that concern a source's lists rather than a record, but for the `spared` codes."""
    of_lists = (_P.record_id.is_(None), _P.source_id == source_id)
    connection.execute(delete(t.problem).where(*of_lists, _P.code.not_in(spared)))


def counts(connection: Connection, source_id: int) -> dict[str, int]:
    query = select(_P.code, func.count()).where(_P.source_id == source_id).group_by(_P.code)
    return dict(sorted(connection.execute(query).all()))


def commonest_values(
    connection: Connection, source_id: int, code: str, limit: int, most_read: int | None = None
) -> list[Row]:
    """The commonest pairs of property and value, with their `number` and that of the `distinct` pairs."""
    read = _first(source_id, code, most_read).c
    count = func.count().label("number")
    query = select(read.property, read.value, count, func.count().over().label("distinct"))
    query = query.group_by(read.property, read.value)
    return list(connection.execute(query.order_by(count.desc(), func.min(read.id)).limit(limit)))


def _first(source_id: int, code: str, most: int | None) -> Subquery:
    query = select(_P.id, _P.property, _P.value).where(_P.source_id == source_id, _P.code == code)
    return query.limit(most).subquery()


def count_of_run(connection: Connection, source_id: int, run_id: int, code: str) -> int:
    query = select(func.count()).where(_P.source_id == source_id, _P.code == code, _P.run_id == run_id)
    return connection.execute(query).scalar_one()


def listed(
    connection: Connection,
    source_id: int,
    codes: Sequence[str] | None = None,
    record_id: int | None = None,
    item_id: int | None = None,
    limit: int | None = None,
    offset: int = 0,
    first: Collection[str] = (),
) -> Iterator[Row]:
    """In the order in which they were found, but those with a code among `first` before the others."""
    query = _ROWS.where(_P.source_id == source_id if record_id is None else _P.record_id == record_id)
    if codes is not None:
        query = query.where(_P.code.in_([storable(code) for code in codes]))
    if item_id is not None:
        query = query.where((_P.item_id == item_id) | _P.item_id.is_(None))
    query = query.order_by(_P.id)
    if first:
        # In two queries, since one would sort all of the source's problems for each page.
        leading = query.where(_P.code.in_(sorted(first)))
        found = 0
        for row in connection.execute(leading.limit(limit).offset(offset)):
            found += 1
            yield row
        if found == limit:
            return
        skipped = (
            offset
            if found
            else connection.execute(select(func.count()).select_from(leading.subquery())).scalar_one()
        )
        query, limit, offset = (
            query.where(_P.code.not_in(sorted(first))),
            limit and limit - found,
            offset - skipped,
        )
    yield from connection.execute(query.limit(limit).offset(offset))


def batch(connection: Connection, source_id: int, code: str, after: int, limit: int) -> list[Row]:
    """The next problems with this code, from above the id `after`."""
    query = _ROWS.where(_P.source_id == source_id, _P.code == code, _P.id > after)
    return list(connection.execute(query.order_by(_P.id).limit(limit)))


def one_of_each_property(connection: Connection, source_id: int, code: str, most_read: int) -> list[Row]:
    """A problem with this code for each of the properties that have it most often."""
    read = _first(source_id, code, most_read).c
    firsts = select(func.min(read.id)).group_by(read.property).order_by(func.count().desc(), read.property)
    ids = list(connection.execute(firsts.limit(5)).scalars())
    return list(connection.execute(_ROWS.where(among(connection, _P.id, ids)).order_by(_P.id)))


def find_repeated_titles(connection: Connection, source_id: int, run_id: int) -> None:
    """Report, in place of the earlier reports, each item whose title another in the source has too."""
    item = t.item.c
    repeated = (
        select(item.title_hash)
        .where(item.source_id == source_id, item.title_hash.is_not(None))
        .group_by(item.title_hash)
        .having(func.count() > 1)
    )
    connection.execute(delete(t.problem).where(_P.source_id == source_id, _P.code == REPEATED_TITLE))
    found = select(
        item.source_id,
        literal(run_id),
        item.record_id,
        item.id,
        literal(REPEATED_TITLE),
        literal("dc:title"),
        func.substr(item.title, 1, 50),
        literal(""),
    ).where(item.source_id == source_id, item.title_hash.in_(repeated))
    connection.execute(
        insert(t.problem).from_select([column for column in t.problem.c if column.name != "id"], found)
    )

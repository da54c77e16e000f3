"""Work that is owed. It is noted before it is begun, so that no stop or kill can make it be forgotten."""

from typing import Final

from sqlalchemy import delete, insert, select

from store import tables as t
from store.database import Connection, now
from store.states import Owed

_O: Final = t.owed.c


def note(connection: Connection, source_id: int, work: Owed) -> None:
    if work not in of_source(connection, source_id):
        connection.execute(insert(t.owed).values(source_id=source_id, work=work, since=now(connection)))


def strike(connection: Connection, source_id: int, *work: Owed) -> bool:
    """Returns whether any of it was owed."""
    statement = delete(t.owed).where(_O.source_id == source_id, _O.work.in_(work))
    return connection.execute(statement).rowcount > 0


def of_source(connection: Connection, source_id: int) -> set[Owed]:
    return set(connection.execute(select(_O.work).where(_O.source_id == source_id)).scalars())


def by_source(connection: Connection) -> dict[int, set[Owed]]:
    found: dict[int, set[Owed]] = {}
    for source_id, work in connection.execute(select(_O.source_id, _O.work)):
        found.setdefault(source_id, set()).add(work)
    return found

"""Copy a whole store into an empty one, on either database."""

from contextlib import closing

from sqlalchemy import func, insert, select, text

from store import fulltext
from store import tables as t
from store.database import Connection, Database, StoreError, chunks, is_sqlite
from store.migrate import open_store


def copy_store(origin: Database, target: Database) -> dict[str, int]:
    """Copy one snapshot of `origin` in one transaction. Returns the number of rows copied, by table."""
    counts = {}
    with origin.read(snapshot=True) as reading, target.write() as writing:
        if any(
            writing.execute(select(table).limit(1)).first()
            for table in (t.source, t.vocabulary, t.collection)
        ):
            raise StoreError(f"the store {target.label} is not empty; copy into a new one")
        writing.execute(t.setting.delete())
        for table in t.metadata.sorted_tables:
            counts[table.name] = 0
            rows = reading.execute(select(table).execution_options(yield_per=1000)).mappings()
            for part in chunks(rows, 1000):
                writing.execute(insert(table), [dict(row) for row in part])
                counts[table.name] += len(part)
        finish_loading(writing)
    return counts


def finish_loading(connection: Connection) -> None:
    """Build what is not copied as rows: the word index, and PostgreSQL's sequences."""
    after = 0
    following = select(t.indexed.c.item_id).order_by(t.indexed.c.item_id).limit(2000)
    while ids := connection.execute(following.where(t.indexed.c.item_id > after)).scalars().all():
        fulltext.add(
            connection,
            [(item_id, words) for item_id, (words, _) in fulltext.entries(connection, ids).items()],
        )
        after = ids[-1]
    fulltext.add(
        connection,
        [(-row.id, row.words) for row in connection.execute(select(t.collection.c.id, t.collection.c.words))],
    )
    if not is_sqlite(connection):
        _advance_sequences(connection)


def _advance_sequences(connection: Connection) -> None:
    """Make PostgreSQL give out ids above those that were copied."""
    for table in t.metadata.sorted_tables:
        if "id" in table.c and (top := connection.execute(select(func.max(table.c.id))).scalar()):
            connection.execute(
                text("SELECT setval(CAST(:name AS regclass), :top)"),
                {"name": f"{table.name}_id_seq", "top": top},
            )


def back_up(database: Database, path: str) -> None:
    """A consistent copy as an SQLite file, made while the store is in use."""
    if database.is_sqlite:
        with database.read() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (path,))
    else:
        with closing(open_store(path)) as target:
            copy_store(database, target)

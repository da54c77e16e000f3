"""The database file, the references between rows, and the constraints on them."""

from collections.abc import Iterator
from typing import Any, Final

from sqlalchemy import CheckConstraint, Column, Table, delete, select, text, union, update

from store import records, sources
from store import tables as t
from store.check.damage import Damage, Kind
from store.database import Connection, is_sqlite
from store.records import StoredRecord

# Rows of these say nothing once that which they belong to has gone, or can be made again.
_DISPENSABLE: Final = (
    *(t.layer, t.link, t.period, t.indexed, t.parent, t.problem, t.census, t.owed),
    *(t.member, t.tally, t.choice, t.term, t.label, t.known_id, t.attachment),
)


def file_damage(connection: Connection) -> Iterator[Damage]:
    """PostgreSQL has no such check built in."""
    if is_sqlite(connection):
        for line in connection.exec_driver_sql("PRAGMA integrity_check").scalars():
            is_checked_elsewhere = line.startswith("CHECK constraint") or "FTS5" in line
            if line != "ok" and not is_checked_elsewhere:
                yield Damage(Kind.FILE, line)


def _is_dangling(column: Column[Any], target: Column[Any]) -> Any:
    return column.is_not(None) & ~select(target).where(target == column).exists()


def _references() -> Iterator[tuple[Table, Column[Any], Column[Any]]]:
    for table in t.metadata.sorted_tables:
        for key in sorted(table.foreign_keys, key=lambda key: key.parent.name):
            yield table, key.parent, key.column


def _checks(table: Table) -> dict[str, Any]:
    """By name, the condition for a row that breaks each of the table's checks."""
    return {
        str(check.name): text(f"NOT ({check.sqltext})")
        for check in table.constraints
        if isinstance(check, CheckConstraint)
    }


def reference_damage(connection: Connection) -> Iterator[Damage]:
    for table, column, target in _references():
        kind = Kind.NO_OWNER if target.table is t.source and table not in _DISPENSABLE else Kind.ORPHAN
        for missing in connection.execute(
            select(column).where(_is_dangling(column, target)).distinct()
        ).scalars():
            yield Damage(kind, f"table {table.name}: {target.table.name} {missing}")
    runless = select(t.version.c.run_id).where(_is_dangling(t.version.c.run_id, t.run.c.id)).distinct()
    for run_id in connection.execute(runless).scalars():
        yield Damage(Kind.NO_RUN, f"run {run_id}")
    misplaced = t.record.c.deleted | (t.record.c.source_id != t.item.c.source_id)
    for path in connection.execute(
        select(t.item.c.path).join_from(t.item, t.record).where(misplaced)
    ).scalars():
        yield Damage(Kind.NO_OWNER, f"/{path}")


def constraint_damage(connection: Connection) -> Iterator[Damage]:
    for table in t.metadata.sorted_tables:
        for name, is_broken in sorted(_checks(table).items()):
            for key in connection.execute(select(*table.primary_key).where(is_broken)):
                yield Damage(Kind.CONTRADICTION, f"table {table.name}, row {key[0]}: {name}")


def mend(connection: Connection) -> None:
    """Drop the rows that belong to nothing. No original and no item goes."""
    _recover_records(connection)
    connection.execute(delete(t.layer).where(_checks(t.layer)["layer_name"]))
    wrongly_valid = select(t.item.c.source_id, t.item.c.record_id).where(_checks(t.item)["item_valid"])
    for source_id, record_id in connection.execute(wrongly_valid).all():
        records.outdate(connection, source_id, t.record.c.id == record_id)
    connection.execute(update(t.item).where(_checks(t.item)["item_valid"]).values(valid=False, digest=b""))
    for table, column, target in _references():
        if table in _DISPENSABLE:
            connection.execute(delete(table).where(_is_dangling(column, target)))
    is_undescribed = _is_dangling(t.collection.c.record_id, t.record.c.id)
    connection.execute(update(t.collection).where(is_undescribed).values(record_id=None))


def _recover_records(connection: Connection) -> None:
    """Give a record to the versions and items that have lost theirs.

    Its identifier is not known. So the next harvest is full, and the real record takes over the items.
    """
    version, item = t.version.c, t.item.c
    lost = union(
        select(version.record_id, t.run.c.source_id)
        .join(t.run, t.run.c.id == version.run_id)
        .where(_is_dangling(version.record_id, t.record.c.id)),
        select(item.record_id, item.source_id).where(_is_dangling(item.record_id, t.record.c.id)),
    )
    known_sources = set(connection.execute(select(t.source.c.id)).scalars())
    source_of = {row.record_id: row.source_id for row in connection.execute(lost)}
    for record_id, source_id in source_of.items():
        if source_id in known_sources:
            record = StoredRecord(record_id, source_id, f"recovered-{record_id}", None)
            for newest in records.versions(connection, record_id)[-1:]:
                record.version, record.digest, record.deleted = (
                    newest.number,
                    newest.digest,
                    not newest.digest,
                )
                record.datestamp, record.sets = newest.datestamp, newest.sets
            records.add(connection, [record])
            sources.change(connection, source_id, watermark=None, settled=None)

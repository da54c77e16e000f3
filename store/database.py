"""Connections and transactions, and the few places where SQLite and PostgreSQL differ."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, Final, TypeAlias, TypeVar

import msgspec
import sqlalchemy
from sqlalchemy import Table, create_engine, event, func, select, text
from sqlalchemy.exc import DBAPIError, NoSuchModuleError

from store.address import store_url
from store.errors import StoreError, TookTooLong
from store.time_limit import has_run_out, time_limit, time_limited
from store.write_lock import LONGEST_WAIT, Company, OnWait, begin_writing, take_advisory_lock

Connection: TypeAlias = sqlalchemy.Connection
Row: TypeAlias = Any
T = TypeVar("T")
_AFTER_COMMIT: Final = "after_commit"
_SILENT_WAIT: Final = 2  # seconds
# When a PostgreSQL table reaches one of these ids, its statistics are renewed.
_MILESTONES: Final = frozenset({3_000, 10_000, 100_000})
_PRAGMAS: Final = (
    "page_size = 16384",
    "journal_mode = WAL",
    "synchronous = FULL",
    "cache_size = -32000",
    "wal_autocheckpoint = 4000",
    "journal_size_limit = 134217728",
    "foreign_keys = ON",
)


class Database:
    def __init__(self, location: str) -> None:
        self.url = store_url(location)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.label = self.url.database if self.is_sqlite else self.url.set(query={}).render_as_string()
        # Is called when a writer has waited a while for its turn.
        self.on_long_wait: Callable[[], None] = lambda: None
        options: dict[str, Any] = (
            {"timeout": LONGEST_WAIT, "isolation_level": None}
            if self.is_sqlite
            else {"client_encoding": "utf8"}
        )
        try:
            self.engine = create_engine(
                self.url,
                connect_args=options,
                max_overflow=-1,
                pool_use_lifo=True,
                pool_pre_ping=not self.is_sqlite,
                hide_parameters=True,
            )
        except (ImportError, NoSuchModuleError) as error:
            raise StoreError("PostgreSQL needs the postgres extra: pip install '.[postgres]'") from error
        if self.is_sqlite:
            event.listen(self.engine, "connect", _configure_sqlite)
        else:
            event.listen(self.engine, "connect", _configure_postgresql)

    @property
    def location(self) -> str:
        """The store's path or URL, password included, by which another process can open it."""
        return (
            self.url.render_as_string(hide_password=False) if not self.is_sqlite else str(self.url.database)
        )

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection, time_limited(connection):
                yield connection
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            original = getattr(error, "orig", error)
            if has_run_out(original):
                raise TookTooLong(f"a query took over {time_limit.get():g} seconds") from error
            cause = " ".join(str(original).split())
            raise StoreError(f"the store {self.label} failed: {cause}; {_remedy(cause)}") from error

    @contextmanager
    def read(self, *, snapshot: bool = False) -> Iterator[Connection]:
        """A connection for reading. With `snapshot`, all queries see the store as it was at the first one."""
        with self._connected() as connection:
            if snapshot and self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            elif not self.is_sqlite:
                connection.execution_options(isolation_level="REPEATABLE READ" if snapshot else "AUTOCOMMIT")
            yield connection

    @contextmanager
    def write(self, on_wait: OnWait | None = None, company: Company = Company.NONE) -> Iterator[Connection]:
        """A transaction. It is committed when the block ends, unless that raises."""
        with self._connected() as connection:
            self._take_the_lock(connection, on_wait, company)
            following: list[Callable[[], None]] = []
            connection.info[_AFTER_COMMIT] = following
            yield connection
            try:
                connection.commit()
            except DBAPIError:
                connection.invalidate()  # SQLite keeps the transaction and its lock when a foreign key fails
                raise
        for call in following:
            call()

    @contextmanager
    def write_unchecked(self) -> Iterator[Connection]:
        """A transaction in which SQLite takes rows that break constraints, for moving a damaged store."""
        with self._connected() as connection:
            if self.is_sqlite:
                driver: Any = connection.connection.dbapi_connection
                connection.detach()  # so that it is closed afterwards, and nobody else gets it like this
                driver.execute("PRAGMA foreign_keys = OFF")
                driver.execute("PRAGMA ignore_check_constraints = ON")
            self._take_the_lock(connection, None, Company.NONE)
            yield connection
            connection.commit()

    def _take_the_lock(self, connection: Connection, on_wait: OnWait | None, company: Company) -> None:
        has_told = company is Company.ANY  # such as a run's heartbeat, which mostly waits for its own run

        def waiting(seconds: float) -> None:
            nonlocal has_told
            if on_wait:
                on_wait(seconds)
            if seconds > _SILENT_WAIT and not has_told:
                has_told = True
                self.on_long_wait()

        connection.begin()
        driver: Any = connection.connection.dbapi_connection
        if self.is_sqlite:
            begin_writing(driver, self.location, waiting)
        elif not take_advisory_lock(driver, company, waiting):
            raise StoreError(
                f"another process has been writing to {self.label} for {LONGEST_WAIT // 60} minutes; "
                "see `stook status`, and try again when its run has ended"
            )

    def close(self) -> None:
        self.engine.dispose()


def _remedy(cause: str) -> str:
    if "has no equivalent in encoding" in cause:
        return "its encoding is not UTF8, so move it to a database that is, with `stook db copy URL`"
    if "constraint" in cause or "malformed" in cause:
        return "it may be damaged, so run `stook db check`"
    return "free some disk space" if "full" in cause or "I/O" in cause else "check STOOK_DB"


def _configure_sqlite(connection: Any, _record: Any) -> None:
    for pragma in _PRAGMAS:
        for attempt in range(200):
            try:
                connection.execute(f"PRAGMA {pragma}")
                break
            except connection.OperationalError as error:
                # Turning WAL on ignores the timeout when two processes create a store at once.
                if "locked" not in str(error) or attempt == 199:
                    raise
                time.sleep(0.05)


def _configure_postgresql(connection: Any, _record: Any) -> None:
    # A search has many small conditions, and compiling those takes far longer than running them.
    connection.execute("SET jit = off")
    # The default assumes spinning disks, and reads a whole table rather than look up a few thousand ids.
    connection.execute("SET random_page_cost = 1.1")
    connection.commit()


def after_commit(connection: Connection, call: Callable[[], None]) -> None:
    """Have this called if the transaction of `Database.write` is committed, and then."""
    connection.info[_AFTER_COMMIT].append(call)


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def now(connection: Connection) -> float:
    """The store's clock, which all machines share."""
    if is_sqlite(connection):
        return time.time()
    return float(connection.execute(text("SELECT extract(epoch FROM clock_timestamp())")).scalar_one())


def chunks(values: Iterable[T], size: int = 2000) -> Iterator[list[T]]:
    iterator = iter(values)
    while chunk := list(islice(iterator, size)):
        yield chunk


def among(connection: Connection, column: Any, values: Iterable[Any]) -> Any:
    """`column IN values`, as one parameter: any number of values, and one statement to prepare."""
    if is_sqlite(connection):
        listed = func.json_each(msgspec.json.encode(list(values)).decode()).table_valued("value")
        return column.in_(select(listed.c.value))
    kind = sqlalchemy.Text() if isinstance(column.type, sqlalchemy.Text) else column.type
    return column == sqlalchemy.any_(sqlalchemy.literal(list(values), sqlalchemy.ARRAY(kind)))


def new_ids(connection: Connection, table: Table, count: int, above: int = 0) -> Iterator[int]:
    """Ids for rows that are about to be inserted in bulk. Insert those rows before asking again."""
    if is_sqlite(connection):
        first = max(connection.execute(select(func.max(table.c.id))).scalar() or 0, above) + 1
        return iter(range(first, first + count))
    query = text("SELECT nextval(CAST(:sequence AS regclass)) FROM generate_series(1, :count)")
    ids = list(
        connection.execute(query, {"sequence": f"{table.name}_id_seq", "count": count}).scalars().all()
    )
    if not _MILESTONES.isdisjoint(ids):
        # Autovacuum comes too late for a first harvest, whose lookups would scan the table until then.
        connection.execute(text(f'ANALYZE (SKIP_LOCKED) "{table.name}"'))
    return iter(ids)


def insert_rows(connection: Connection, table: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
    """Insert plain tuples in the driver's fastest way. The names in `columns` are separated by spaces."""
    if not rows:
        return
    names = [f'"{name}"' for name in columns.split()]
    cursor: Any = connection.connection.cursor()
    if is_sqlite(connection):
        marks = ",".join("?" for _ in names)
        cursor.executemany(f'INSERT INTO "{table}" ({", ".join(names)}) VALUES ({marks})', rows)
    else:
        if not connection.in_transaction():
            connection.begin()
        with cursor.copy(f'COPY "{table}" ({", ".join(names)}) FROM STDIN') as copy:
            for row in rows:
                copy.write_row(row)
    cursor.close()


def upsert(connection: Connection, table: Table, rows: Sequence[dict[str, Any]], adding: str = "") -> None:
    """Insert or update by primary key. The column `adding` is added to rather than replaced."""
    if not rows:
        return
    statement: Any
    if is_sqlite(connection):
        from sqlalchemy.dialects.sqlite import insert as sqlite_insert

        statement = sqlite_insert(table)
    else:
        from sqlalchemy.dialects.postgresql import insert as postgresql_insert

        statement = postgresql_insert(table)
    keys = [column.name for column in table.primary_key]
    changes = {
        name: statement.excluded[name] + table.c[name] if name == adding else statement.excluded[name]
        for name in rows[0]
        if name not in keys
    }
    statement = (
        statement.on_conflict_do_update(index_elements=keys, set_=changes)
        if changes
        else statement.on_conflict_do_nothing()
    )
    connection.execute(statement, rows)


def storable(value: str) -> str:
    """Text from outside without the NULs and lone surrogates that a database refuses."""
    return value if value.isprintable() else value.replace("\0", "").encode(errors="replace").decode()


class Lookup:
    """One prepared query on a connection of its own, for asking once per value while mapping."""

    def __init__(self, database: Database, query: str) -> None:
        self._connection = database.engine.raw_connection()
        self._connection.detach()
        driver: Any = self._connection.dbapi_connection
        if not database.is_sqlite:
            driver.rollback()
            driver.autocommit = True
        self._execute = driver.execute
        self._error = driver.Error
        self._query = query if database.is_sqlite else query.replace("?", "%s")

    def __call__(self, *parameters: Any) -> list[Any]:
        try:
            rows: list[Any] = self._execute(self._query, parameters).fetchall()
        except self._error as error:
            raise StoreError(f"the store failed: {error}") from error
        return rows

    def close(self) -> None:
        self._connection.close()

"""Create a store, or bring it to this version's schema, through Alembic."""

from pathlib import Path
from typing import TYPE_CHECKING, Final

from sqlalchemy import inspect, text

from store.database import Connection, Database
from store.errors import StoreError

if TYPE_CHECKING:
    from alembic.config import Config

# Known here so that opening a current store does not have to load Alembic. A test keeps it true.
REVISIONS: Final = ("0001", "0002", "0003", "0004", "0005", "0006", "0007", "0008", "0009")


def alembic_config() -> "Config":
    from alembic.config import Config

    # An editable install keeps a stale copy of the migrations, so a checkout's own come first.
    checkout = Path(__file__).parent.parent / "alembic"
    folder = checkout if (checkout / "versions").is_dir() else Path(__file__).parent / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.execute(text("SELECT version_num FROM alembic_version")).scalar()
    return found


def known_revision(database: Database) -> str | None:
    """None for a store that is yet to be made. Raises StoreError for one that a newer Stook has made."""
    with database.read() as connection:
        found = revision(connection)
    if found is not None and found not in REVISIONS:
        raise StoreError(
            f"the store {database.label} was made by a newer Stook (revision {found}); upgrade Stook"
        )
    return found


def open_store(location: str, *, upgrade: bool = False) -> Database:
    """Open a store, and create it if it is new.

    An older store is migrated only with `upgrade`, so that the operator can make a backup first.
    """
    database = Database(location)
    found = known_revision(database)
    if found == REVISIONS[-1]:
        return database
    if found is not None and not upgrade:
        raise StoreError(
            f"the store {database.label} is from an older Stook; "
            "run `stook db backup FILE`, then `stook db upgrade`"
        )
    if found is None and not database.is_sqlite:
        _check_encoding(database)
    migrate(database, REVISIONS[-1])
    return database


def _check_encoding(database: Database) -> None:
    with database.read() as connection:
        encoding = connection.execute(text("SHOW server_encoding")).scalar()
    if encoding != "UTF8":
        raise StoreError(
            f"the database {database.label} has the encoding {encoding}, which cannot hold all text; "
            "make one with `createdb --encoding=UTF8 --template=template0 NAME`"
        )


def migrate(database: Database, target: str) -> None:
    """It is one transaction, so a store is never left between two revisions."""
    from alembic import command

    with database.write_unchecked() as connection:
        config = alembic_config()
        config.attributes["connection"] = connection
        command.upgrade(config, target)

"""Migrations run on the connection that store.migrate hands over, or else on STOOK_DB."""

import os

from alembic import context
from sqlalchemy import Connection

from store.database import Database
from store.tables import metadata


def _ours(name: str | None, kind: str, _parents: object) -> bool:
    """The word index differs between the databases, so it is not among the table definitions."""
    return not (kind == "table" and (name or "").startswith("search"))


def _migrate(connection: Connection) -> None:
    context.configure(connection, target_metadata=metadata, include_name=_ours, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    _migrate(context.config.attributes["connection"])
else:
    with Database(os.environ.get("STOOK_DB", "stook.db")).write_unchecked() as own:
        _migrate(own)

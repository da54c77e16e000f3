"""Stores as releases wrote them."""

import json
from base64 import b64decode
from contextlib import closing
from pathlib import Path

from alembic import command
from sqlalchemy import MetaData

from store.copying import finish_loading
from store.database import Database
from store.migrate import alembic_config, open_store


def dump_named(name):
    return json.loads((Path(__file__).parents[1] / "store" / f"{name}.json").read_text("utf-8"))


RELEASED = dump_named("release_1")


def alembic(database, action, *arguments):
    with database.write_unchecked() as connection:
        config = alembic_config()
        config.attributes["connection"] = connection
        action(config, *arguments)


def _stored(value):
    return b64decode(value["$bytes"]) if isinstance(value, dict) and "$bytes" in value else value


def as_released(location, dump, *statements):
    """A store with the dump's format and rows, on which the SQL statements have then been run."""
    with closing(Database(location)) as database:
        alembic(database, command.upgrade, dump.get("revision", "0001"))
        with database.write() as connection:
            (old := MetaData()).reflect(connection, only=list(dump["tables"]))
            for name, rows in dump["tables"].items():
                for row in rows:
                    values = {key: _stored(value) for key, value in row.items() if value is not None}
                    connection.execute(old.tables[name].insert().values(values))
            finish_loading(connection)
            for statement in statements:
                connection.exec_driver_sql(statement)
    return location


def restored(location, dump):
    """A store that a release wrote, brought up to date."""
    open_store(as_released(location, dump), upgrade=True).close()
    return location

"""An installation: its settings and its store. Every operation takes one."""

import re
from functools import cached_property
from typing import Any

from mapping.writers.addresses import Address
from stook.errors import NotFound
from stook.settings import Settings, load_settings
from stook.times import iso
from store import items, sources
from store.database import Connection, Database, Row
from store.migrate import open_store
from store.sources import Source

Data = dict[str, Any]


class App:
    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or load_settings()

    @cached_property
    def db(self) -> Database:
        return open_store(self.settings.db)

    def close(self) -> None:
        if "db" in self.__dict__:
            self.db.close()

    def source(self, name: str) -> Source:
        with self.db.read() as connection:
            source = sources.find(connection, name)
        if source is None:
            raise NotFound(f"there is no source {name!r}; `stook source list` shows them")
        return source

    def address(self, row: Row) -> Address:
        return Address(self.settings.base, "/" + row.path, iso(row.stamp or 0) or "")


def item_path(name: str) -> str:
    """ "dataset/local" from an id, or from any of the item's URIs."""
    match = re.search(r"([^/:]+/[^/]+?)/?\Z", name.strip().partition("#")[0])
    return match[1] if match else name


def live_item(connection: Connection, name: str) -> Row:
    row = items.by_path(connection, item_path(name))
    if row is None:
        raise NotFound(f"there is no item {name!r}; `stook items NAME` lists a source's ids")
    if row.record_id is None:
        raise NotFound(f"the item /{row.path} was withdrawn; `stook history` still has its record")
    return row

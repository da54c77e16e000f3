"""An installation: its settings and its store. Every operation takes one."""

from functools import cached_property
from typing import Any

from mapping.writers.addresses import Address
from stook.installation.errors import NotFound
from stook.installation.settings import Settings, load_settings
from stook.installation.times import iso
from store import sources
from store.database import Database, Row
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

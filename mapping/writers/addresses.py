"""An item's own addresses. They are made on output, so the base URI can change."""

from typing import NamedTuple

DEFAULT_BASE = "http://data.europeana.eu"


class Address(NamedTuple):
    base: str
    id: str  # "/dataset/local"
    changed: str = "1970-01-01T00:00:00Z"

    def own(self, stem: str) -> str:
        """ "/proxy/provider" or "/item#metadataTier" as a whole URI."""
        path, mark, fragment = stem.partition("#")
        return f"{self.base}{path}{self.id}{mark}{fragment}"

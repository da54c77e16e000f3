"""An item as the store takes it: encoded and indexed already, so that a worker process can do that work."""

from msgspec import Struct, field

from mapping.model import CollectionDraft, Problem


class PackedItem(Struct, array_like=True, gc=False):
    natural: str  # the path that it has unless another record's object holds that
    path: str
    name: int
    named: bool
    kind: str
    sound: bool
    digest: bytes
    naming: str
    layers: list[str]
    title: str
    title_hash: int | None
    metadata_tier: str | None
    content_tier: str | None
    type: str | None
    rights: str | None
    words: str
    shares: list[tuple[str, str]]
    collections: list[str]
    links: list[tuple[str, int, str | None]]
    periods: list[tuple[int, int]]
    year: int | None
    problems: list[Problem]


class PackedRecord(Struct, array_like=True, gc=False):
    content: bytes = b""  # the original, compressed
    items: list[PackedItem] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)
    fault: str = ""

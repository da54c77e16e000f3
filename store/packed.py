"""An item as the store takes it: encoded and indexed already, so that a worker process can do that work."""

from msgspec import Struct, field, msgpack
from msgspec.structs import replace

from mapping.model import CollectionDraft, Problem
from store.codec import compress, decompress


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
    bulk: bytes = b""  # the whole item, compressed, where the bulky fields above have been emptied

    def squeezed(self) -> "PackedItem":
        """A fifth of the size, for a record whose items must all wait for one transaction."""
        bulk = compress(msgpack.encode(self))
        return replace(
            self,
            naming="",
            layers=[],
            title="",
            words="",
            shares=[],
            collections=[],
            links=[],
            periods=[],
            problems=[],
            bulk=bulk,
        )

    def whole(self) -> "PackedItem":
        return msgpack.decode(decompress(self.bulk), type=PackedItem) if self.bulk else self


class PackedRecord(Struct, array_like=True, gc=False):
    content: bytes = b""  # the original, compressed
    items: list[PackedItem] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)
    fault: str = ""

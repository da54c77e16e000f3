"""An item as the store takes it: encoded and indexed already, so that a worker process can do that work."""

import zstandard
from msgspec import Struct, field, msgpack
from msgspec.structs import replace

from mapping.model import CollectionDraft, ItemKind, Problem
from mapping.recognition import Described


class Columns(Struct, array_like=True, gc=False):
    """What goes into the item's own row, for lists, counts and facets."""

    name: int  # a hash of the object's URI, by which links find it
    kind: ItemKind
    naming: str
    title: str
    title_hash: int | None
    metadata_tier: str | None
    content_tier: str | None
    type: str | None
    rights: str | None
    year: int | None
    kept_back: bool | None = None  # true where only a rule or the gate stands between it and delivery


class Indexed(Struct, array_like=True, gc=False):
    """What goes into the tables by which the item is found."""

    words: str
    links: list[tuple[str, int, str | None]]
    periods: list[tuple[int, int]]
    collections: list[str]
    shares: list[tuple[str, str]]  # the values that it adds to its collections' tallies


class Contents(Struct, array_like=True, gc=False):
    """All that is written for an item."""

    columns: Columns
    layers: list[bytes]  # text in UTF-8
    indexed: Indexed
    problems: list[Problem]


class PackedItem(Struct, array_like=True, gc=False):
    """The fields by which the store decides whether to write an item, and what it then writes."""

    natural: str  # the path that is made from its content
    path: str  # the one that it was mapped under
    named: bool  # the provider, not Stook, gave the object its URI
    sound: bool  # it is valid and not kept back, whatever other items there are
    digest: bytes
    contents: Contents | bytes  # bytes once it is squeezed
    described: Described | None = None  # where Stook makes its id
    primer: bytes = b""  # what it was squeezed with

    def as_a_primer(self) -> bytes:
        """What the items near this one can be squeezed with, since they have much in common."""
        return msgpack.encode(self.unpacked())

    def squeezed(self, primer: bytes) -> "PackedItem":
        """The same item, much smaller, for a record whose many items wait for one transaction."""
        squeezer = zstandard.ZstdCompressor(1, _dictionary(primer))
        roomy = squeezer.compress(msgpack.encode(self.unpacked()))
        # The result keeps all the room that it might have needed, so it is copied.
        return replace(self, contents=bytes(memoryview(roomy)), primer=primer)

    def unpacked(self) -> Contents:
        if isinstance(self.contents, bytes):
            encoded = zstandard.ZstdDecompressor(_dictionary(self.primer)).decompress(self.contents)
            return msgpack.decode(encoded, type=Contents)
        return self.contents


def _dictionary(primer: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(primer, zstandard.DICT_TYPE_RAWCONTENT)


class PackedRecord(Struct, array_like=True, gc=False):
    content: bytes = b""  # the original, compressed
    items: list[PackedItem] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)
    fault: str = ""  # why it could not be mapped

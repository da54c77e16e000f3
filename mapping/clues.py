"""What an object whose id Stook makes can be recognised by, after its record has changed."""

import re
from collections.abc import Iterable
from typing import Final

from msgspec import Struct, msgpack

from mapping.ids import hash64

_HOST: Final = re.compile(r"^https?://[^/]+(?=/.)", re.IGNORECASE)
# An album may have hundreds. The same few are chosen whatever their order.
_MOST_LINKS: Final = 8


class Clues(Struct, array_like=True, frozen=True, gc=False):
    """Each clue is a hash, or 0 if the object lacks it. Clues are stored, so fields may only be appended."""

    is_top: bool  # it is what the record as a whole describes
    links: tuple[int, ...]
    title: int
    # The title and date at its place in the tree, and which one it is of the siblings that have the same.
    dated_place: int
    titled_place: int = 0  # the same without the date
    counted_place: int = 0  # the same again, with its ancestors told by position and not by title
    file: int = 0  # the last part of its first link
    unitid: int = 0
    xml_id: int = 0
    finding_aid: int = 0


# As bytes they take a quarter of the memory.
pack_clues: Final = msgpack.Encoder().encode
unpack_clues: Final = msgpack.Decoder(Clues).decode


def clue(*texts: str) -> int:
    return hash64("\n".join(texts)) if all(texts) else 0


def link_clues(addresses: Iterable[str]) -> tuple[int, ...]:
    """Without the host, since a site may move."""
    found = {clue(_HOST.sub("", address)) for address in addresses if address}
    return tuple(sorted(found)[:_MOST_LINKS])


def file_name(address: str) -> str:
    return address.rstrip("/").rpartition("/")[2]

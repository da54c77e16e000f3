"""Local ids, by Europeana's rule, and the hashes by which links find their targets."""

import re
from hashlib import blake2b
from typing import Final

from mapping.uris import is_absolute, is_uri, mend_uri

# An id is also a file name and an index key, and both have limits.
LONGEST_ID: Final = 200
_NOT_IN_ID: Final = re.compile(r"[^A-Za-z0-9_]")


def short_hash(*parts: str) -> str:
    return blake2b("\n".join(parts).encode(), digest_size=5).hexdigest()


def slug(text: str) -> str:
    """Letters, digits and underscores, of bounded length."""
    result = _NOT_IN_ID.sub("_", text)
    return result if len(result) <= LONGEST_ID else f"{result[: LONGEST_ID - 11]}_{short_hash(result)}"


def local_id(about: str) -> str:
    """The id that Europeana derives from a ProvidedCHO's rdf:about. An empty one becomes "_"."""
    if about.startswith("http://"):
        about = about[7:].partition("/")[2]
    return slug(about) or "_"


def deliverable_about(about: str) -> str:
    """`about` as a legal URI that gives the same local id."""
    if is_uri(about):
        return about
    mended = re.sub(r"[\[\]#%]", "_", about)
    return mended if is_uri(mended) else local_id(about)


def name_hash(dataset: str, name: str) -> int:
    """A 64-bit key for an object's name. A relative name holds within its dataset only."""
    name = mend_uri(name)
    return hash64(name if is_absolute(name) else f"{dataset} {name}")


def hash64(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)

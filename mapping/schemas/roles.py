"""What a role, as a word or a relator code, makes of a name."""

import re
from functools import lru_cache
from typing import Final

from mapping.lexicon.matching import Lexicon

_WORDS: Final = Lexicon("roles")
# Of several roles, the first in this order counts.
_KINDS: Final = ("creator", "contributor", "publisher", "provenance", "originator", "subject", "staff")
PROPERTY_OF_ROLE: Final = {
    "creator": "dc:creator",
    "contributor": "dc:contributor",
    "publisher": "dc:publisher",
    "provenance": "dcterms:provenance",
    "subject": "dc:subject",
}


@lru_cache(maxsize=2048)
def kind_of_role(role: str) -> str:
    """One of `_KINDS`, or "" for a role that is not listed."""
    said: set[str] = set()
    for piece in re.split(r"[,;|()]", role):
        piece = piece.strip(" .:")
        if "://" in piece or re.fullmatch(r"\w+:\w+", piece):
            piece = re.split(r"[/#:]", piece.removesuffix(".html").rstrip("/"))[-1]
            piece = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", piece)
        meanings = _WORDS.meanings(piece)
        said |= {meaning.removeprefix("code ") for meaning in meanings} if len(piece) <= 4 else meanings
    return next((kind for kind in _KINDS if kind in said), "")


def kind_of_marc_field(tag: str) -> str:
    """What an `encodinganalog` such as "700" says of a name that has no role."""
    match = re.match(r"\s*([167])[012][01]\b", tag)
    return {"1": "creator", "6": "subject", "7": "contributor"}[match[1]] if match else ""

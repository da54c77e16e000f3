"""What a role, as a word or a relator code, makes of a name."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import Final

from mapping.lexicon.matching import Lexicon

_WORDS: Final = Lexicon("roles")


class RoleKind(StrEnum):
    """What a named party is to the object. The values are the meanings in lexicon/roles.toml.

    Of several roles, the first in this order counts.
    """

    CREATOR = "creator"
    CONTRIBUTOR = "contributor"
    PUBLISHER = "publisher"
    PROVENANCE = "provenance"
    ORIGINATOR = "originator"
    SUBJECT = "subject"
    STAFF = "staff"


PROPERTY_OF_ROLE: Final[dict[RoleKind | None, str]] = {
    RoleKind.CREATOR: "dc:creator",
    RoleKind.CONTRIBUTOR: "dc:contributor",
    RoleKind.PUBLISHER: "dc:publisher",
    RoleKind.PROVENANCE: "dcterms:provenance",
    RoleKind.SUBJECT: "dc:subject",
}
_BY_FIRST_MARC_DIGIT: Final = {"1": RoleKind.CREATOR, "6": RoleKind.SUBJECT, "7": RoleKind.CONTRIBUTOR}


@lru_cache(maxsize=2048)
def kind_of_role(role: str) -> RoleKind | None:
    """The kind of a role that is given as words, a relator code or a URI. None if it is not listed."""
    said: set[str] = set()
    for piece in re.split(r"[,;|()]", role):
        piece = piece.strip(" .:")
        if "://" in piece or re.fullmatch(r"\w+:\w+", piece):
            piece = re.split(r"[/#:]", piece.removesuffix(".html").rstrip("/"))[-1]
            piece = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", piece)
        meanings = _WORDS.meanings(piece)
        said |= {meaning.removeprefix("code ") for meaning in meanings} if len(piece) <= 4 else meanings
    return next((kind for kind in RoleKind if kind in said), None)


def kind_of_marc_field(tag: str) -> RoleKind | None:
    """What an `encodinganalog` such as "700" says of a name that has no role."""
    match = re.match(r"\s*([167])[012][01]\b", tag)
    return _BY_FIRST_MARC_DIGIT[match[1]] if match else None

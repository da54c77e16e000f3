"""Text without case and accents, the same for vocabularies and for search on either database."""

import re
import unicodedata
from functools import cache
from typing import Final

from mapping.lexicon.code_page import CodePage

# Letters that Unicode does not take apart into a base and an accent.
_LETTERS: Final = {
    "ł": "l", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ħ": "h", "ı": "i", "ŧ": "t"
}  # fmt: skip
_SPECIAL: Final = re.compile(f"[{''.join(_LETTERS)}]")
_ACCENTS: Final = re.compile("[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\u00ad]")


def _fold_any(text: str) -> str:
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()
    # `str.translate` would take five times as long, since it looks up every character.
    while special := _SPECIAL.search(text):
        text = text.replace(special[0], _LETTERS[special[0]])
    return text


# From here on there are scripts with thousands of characters, which no code page holds.
_LARGE_SCRIPTS: Final = "\u2e80"


@cache
def _fold_alone(character: str) -> str | None:
    folded = _fold_any(character)
    # A mark that stays may change places with the one beside it.
    has_marks = any(map(unicodedata.combining, folded))
    return None if has_marks or _fold_any(folded) != folded else folded


def fold_character(character: str) -> str | None:
    """What the character is folded to wherever it stands, or None if only `fold` can tell."""
    return _fold_alone(character) if character < _LARGE_SCRIPTS else None


_fold_quickly: Final = CodePage(fold_character).translate


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    return _fold_quickly(text) or _fold_any(text)


def fold_label(text: str) -> str:
    return " ".join(fold(text).split())

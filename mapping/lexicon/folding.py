"""Text without case and accents, the same for vocabularies and for search on either database."""

import re
import unicodedata
from typing import Final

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


# Western text is nearly all Latin-1, which folds byte for byte; 0 marks the letters that do not, such as ß.
_LATIN_1: Final = bytes(
    ord(folded) if len(folded := _fold_any(chr(code))) == 1 and folded.isascii() else 0 for code in range(256)
)


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    try:
        folded = text.encode("latin-1").translate(_LATIN_1)
    except UnicodeEncodeError:
        return _fold_any(text)
    return _fold_any(text) if 0 in folded else folded.decode()


def fold_label(text: str) -> str:
    return " ".join(fold(text).split())

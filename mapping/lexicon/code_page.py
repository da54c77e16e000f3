"""Replace each character of a text by what a function makes of it, at the speed of a one-byte encoding.

`str.translate` and regular expressions take several times as long on text that is not ASCII. But a source
seldom uses more than 256 characters. So each gets a byte when it is first met: the text is encoded with these
bytes, and decoded with a table of the replacements. Python's own one-byte codecs work in this way.
"""

import codecs
from collections.abc import Callable
from typing import Any, Final, NamedTuple

_ROOM: Final = 256
# So many texts that do not fit are turned away before the characters met so far are forgotten.
_PATIENCE: Final = 50


class _Tables(NamedTuple):
    characters: str
    encoding: Any
    decoding: str
    # The characters that become several or none. They pass through the decoding as they are.
    uneven: tuple[tuple[str, str], ...]


class CodePage:
    """`replacement` gives a character's replacement, or None for one that depends on its neighbours.

    It must leave alone any character of its own results. Threads may share a code page.
    """

    def __init__(self, replacement: Callable[[str], str | None]) -> None:
        self._replacement = replacement
        self._tables = self._tables_for("\0")  # `charmap_build` is quick only if NUL comes first
        self._turned_away = 0

    def translate(self, text: str) -> str | None:
        """None if the text needs the slow way."""
        _, encoding, decoding, uneven = self._tables
        try:
            encoded = codecs.charmap_encode(text, "strict", encoding)[0]
        except UnicodeEncodeError as error:
            is_beyond_help = self._replacement(text[error.start]) is None
            return self.translate(text) if not is_beyond_help and self._learn(text) else None
        text = codecs.charmap_decode(encoded, "strict", decoding)[0]
        for character, replacement in uneven:
            if character in text:
                text = text.replace(character, replacement)
        return text

    def _learn(self, text: str) -> bool:
        """Give the text's new characters their bytes. Returns whether it could."""
        known = self._tables.characters
        new = set(text).difference(known)
        if len(known) + len(new) > _ROOM:
            self._turned_away += 1
            if self._turned_away % _PATIENCE == 0:
                self._tables = self._tables_for("\0")
            return False
        # Past U+FFFD, `charmap_build` has no quick tables.
        if any(character > "\ufffd" or self._replacement(character) is None for character in new):
            return False
        self._tables = self._tables_for(known + "".join(new))
        return True

    def _tables_for(self, characters: str) -> _Tables:
        pairs = [(character, self._replacement(character) or "") for character in characters]
        return _Tables(
            characters,
            codecs.charmap_build(characters),
            "".join(new if len(new) == 1 else old for old, new in pairs).ljust(_ROOM),
            tuple((old, new) for old, new in pairs if len(new) != 1),
        )

"""Finding listed words and phrases in a text.

A list is a TOML file beside this one. It has a table for each meaning, and in it, for each language, entries
separated by commas. Entries are in their natural spelling: case, accents and hyphens do not count. A `*` at
either end of a word stands for any letters, and `…` between two words for up to three others.
"""

import re
import tomllib
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Final, NamedTuple

from mapping.lexicon.folding import fold

# A version number, a word, or a sign that matters. A full stop counts only before a space.
_WORD: Final = re.compile(r"(?<!\d)\d[.,]\d(?!\d)|[^\W_]+|[©®℗,;:!?()\[\]]|\.(?=\s|\Z)")
_ENTRY_WORD: Final = re.compile(rf"…|\*?(?:{_WORD.pattern})\*?")
PUNCTUATION: Final = frozenset(",;:!?()[].")
_GAP: Final = "…"
_LONGEST_GAP: Final = 3
_LONGEST_WORD: Final = 60


class Found(NamedTuple):
    """A listed phrase in a text: what it means, and the slice of the words that it takes."""

    meanings: frozenset[str]
    start: int
    end: int


class _Entry(NamedTuple):
    meaning: str
    words: tuple[str, ...]
    letters: str


def words_of(text: str) -> list[str]:
    """The folded words of a text, with its punctuation marks as words of their own."""
    return _WORD.findall(fold(text))


class _Index:
    """Entries by the pattern of one of their words."""

    def __init__(self, entries: Iterable[tuple[str, _Entry]]) -> None:
        self.by_pattern: dict[str, list[_Entry]] = {}
        for pattern, entry in entries:
            self.by_pattern.setdefault(pattern, []).append(entry)
        self.open_at_the_start = [pattern for pattern in self.by_pattern if pattern[0] == "*"]
        # Most words fit no pattern, which these two show at once.
        self._stems = tuple(pattern[:-1] for pattern in self.by_pattern if pattern[-1] == "*")
        endings = "|".join(re.escape(pattern.strip("*")) for pattern in self.open_at_the_start)
        self._has_an_ending = re.compile(endings or "(?!)").search
        self.entries_for: Callable[[str], tuple[_Entry, ...]] = lru_cache(maxsize=30_000)(self.look_up)

    def look_up(self, word: str) -> tuple[_Entry, ...]:
        if len(word) > _LONGEST_WORD:
            return ()
        patterns = [word]
        if word.startswith(self._stems):
            patterns += [word[:length] + "*" for length in range(1, len(word) + 1)]
        if self._has_an_ending(word):
            patterns += [pattern for pattern in self.open_at_the_start if _fits(pattern, word)]
        return tuple(entry for pattern in patterns for entry in self.by_pattern.get(pattern, ()))


class Lexicon:
    """One word list, or the part with some meanings or in one language. It is read when it is first used."""

    def __init__(self, name: str, only: Container[str] | None = None, language: str = "") -> None:
        self.name = name
        self.only = only
        self.language = language

    @cached_property
    def _entries(self) -> list[_Entry]:
        entries = []
        tables = tomllib.loads(Path(__file__).with_name(f"{self.name}.toml").read_text(encoding="utf-8"))
        for meaning, languages in tables.items():
            if self.only is not None and meaning not in self.only:
                continue
            lists = (words for code, words in languages.items() if self.language in ("", code))
            for written in ",".join(lists).split(","):
                # Folding would turn the gap into three full stops.
                if words := _ENTRY_WORD.findall(_GAP.join(map(fold, written.split(_GAP)))):
                    entries.append(_Entry(meaning, tuple(words), " ".join(w.strip("*") for w in words)))
        return entries

    @cached_property
    def _by_first_word(self) -> _Index:
        return _Index((entry.words[0], entry) for entry in self._entries)

    @cached_property
    def _by_longest_word(self) -> _Index:
        return _Index((max(entry.words, key=len), entry) for entry in self._entries)

    def may_point_to_a_phrase(self, word: str) -> bool:
        """`find` finds nothing in a text that has no such word. This is much quicker, and is not cached."""
        return bool(self._by_longest_word.look_up(word))

    def find(self, words: Sequence[str]) -> list[Found]:
        """The listed phrases from left to right. Of those that start together, the longest counts."""
        found: list[Found] = []
        taken = 0
        for start, word in enumerate(words):
            if start < taken or not (entries := self._by_first_word.entries_for(word)):
                continue
            ends = [_end_of(entry.words[1:], words, start + 1) for entry in entries]
            if taken := max(ends):
                longest = [entry for entry, end in zip(entries, ends, strict=True) if end == taken]
                found.append(Found(_meanings(longest), start, taken))
        return found

    def meanings(self, text: str) -> set[str]:
        """All that the words of a text mean."""
        return {meaning for found in self.find(words_of(text)) for meaning in found.meanings}


def _fits(pattern: str, word: str) -> bool:
    """Whether a word matches one word of an entry, which may have a `*` at either end."""
    if pattern[0] == "*":
        return pattern[1:-1] in word if pattern[-1] == "*" else word.endswith(pattern[1:])
    return word.startswith(pattern[:-1]) if pattern[-1] == "*" else word == pattern


def _end_of(patterns: tuple[str, ...], words: Sequence[str], position: int) -> int:
    """Where the phrase ends if it goes on at `position`, else 0."""
    if not patterns:
        return position
    if position >= len(words):
        return 0
    if patterns[0] != _GAP:
        return _end_of(patterns[1:], words, position + 1) if _fits(patterns[0], words[position]) else 0
    for resumed in range(position, min(position + _LONGEST_GAP + 1, len(words))):
        if end := _end_of(patterns[1:], words, resumed):
            return end
        if words[resumed] in PUNCTUATION:
            break
    return 0


def _meanings(entries: list[_Entry]) -> frozenset[str]:
    """The meanings of the entries that match one phrase.

    A compound has the meanings of all its parts. But an entry inside a longer one does not count, so
    "unrestricted" does not also mean "restrict".
    """
    return frozenset(
        entry.meaning
        for entry in entries
        if not any(entry.letters in other.letters and entry.letters != other.letters for other in entries)
    )

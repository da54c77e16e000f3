"""A date's words turned into keywords: "2. poł. XIX w." becomes "PART xix CENTURY".

One word can mean different things in different languages, so there is a translation for every language that
knows all the words of the value. Digits, signs and Roman numerals stay as they are.
"""

import re
from itertools import product
from math import prod
from typing import Final, NamedTuple

from mapping.dates.words import COMMON, ERAS, Meaning, meanings

_ANY_LANGUAGE: Final = "*"
_LONGEST_PHRASE: Final = 6
# No real date comes near this, and it bounds the work that a string of ambiguous words can cause.
_MOST_TRANSLATIONS: Final = 48

_LETTER: Final = re.compile(r"[^\W\d_]|[~±©°]")
_TOKEN: Final = re.compile(r"( ?)(?:([^\W\d_]+)(\.?)|(\d+|\S))")
_NUMERAL: Final = re.compile(r"[ivx]+")
_NUMERAL_WITH_ENDING: Final = re.compile(r"\b([ivx]+)(e|eme|ieme|er|ere|th|st|nd|rd|o|de|ste|w)\b")
# Bulgarian and Greek typists make Roman numerals of their own letters that look the same.
# A lone Greek chi stays, since it stands for Christ in the eras.
_LOOKALIKE_NUMERAL: Final = re.compile(r"\b(?:[ivxхіχι]{2,}|[хі])\b")
_LOOKALIKES: Final = str.maketrans("хіχι", "xixi")
# Swedish "e.Kr." and Finnish "eKr." are opposites, and each is sometimes spelled as the other.
_NOT_IN_MIXED_TEXT: Final = re.compile(r"\be\.? ?kr\b")

_FRACTION: Final = re.compile(r"(?:NTH|(?<![\w.])(?:\d|10|[ivx]+)\.?(?: TH)?) FRACTION")
_SEVERAL_PARTS: Final = re.compile(r"PART(?: (?:[-/] |TO |UNTIL )?PART)+")


class _Token(NamedTuple):
    space: str
    text: str
    full_stop: str


class _Match(NamedTuple):
    """A phrase that starts at some token: how many tokens it takes, and what it can mean."""

    length: int
    meanings: list[Meaning]


def translations(text: str) -> set[str]:
    """Every way to put a tidied text into keywords. There is none if a word is unknown."""
    if not _LETTER.search(text):
        return {text}
    tokens = _tokens(text)
    matches = [_matches_at(tokens, index) for index in range(len(tokens))]
    languages = {meaning.language for found in matches for match in found for meaning in match.meanings}
    options = [_choices(tokens, matches, language) for language in languages | {COMMON}]
    if not any(options) and not _NOT_IN_MIXED_TEXT.search(text):
        options = [_choices(tokens, matches, _ANY_LANGUAGE)]  # catalogues do mix languages
    distinct = {choices for choices in options if choices}
    if sum(prod(map(len, choices)) for choices in distinct) > _MOST_TRANSLATIONS:
        return set()
    return {_join(pieces) for choices in distinct for pieces in product(*choices)}


def _tokens(text: str) -> list[_Token]:
    text = _LOOKALIKE_NUMERAL.sub(lambda match: match[0].translate(_LOOKALIKES), text)
    text = _NUMERAL_WITH_ENDING.sub(r"\1 \2", text)
    return [_Token(space, word or other, stop) for space, word, stop, other in _TOKEN.findall(text)]


def _matches_at(tokens: list[_Token], start: int) -> list[_Match]:
    """The known phrases that start at this token, longest first."""
    found = []
    for end in range(min(start + _LONGEST_PHRASE, len(tokens)), start, -1):
        known = meanings().get(tuple(token.text for token in tokens[start:end]), ())
        has_full_stop = bool(tokens[end - 1].full_stop)
        if fitting := [meaning for meaning in known if meaning.takes_full_stop or not has_full_stop]:
            found.append(_Match(end - start, fitting))
    return found


def _choices(tokens: list[_Token], matches: list[list[_Match]], language: str) -> tuple[frozenset[str], ...]:
    """For each phrase or sign in turn, what it can become. Empty if the language lacks one of the words."""
    choices = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        length, keywords = _longest_phrase(matches[index], language)
        if _breaks_up_an_era(matches[index], length):
            return ()
        options = {f" {keyword} " for keyword in keywords}
        is_numeral = length == 1 and _NUMERAL.fullmatch(token.text)
        is_sign_or_number = not keywords and not token.text.isalpha()
        if is_numeral or is_sign_or_number:
            options.add("".join(token))
        if not options:
            return ()
        choices.append(frozenset(options))
        index += length
    return tuple(choices)


def _longest_phrase(matches: list[_Match], language: str) -> tuple[int, set[str]]:
    for match in matches:
        keywords = {meaning.keyword for meaning in match.meanings if _counts_in(language, meaning)}
        if keywords:
            return match.length, keywords
    return 1, set()


def _breaks_up_an_era(matches: list[_Match], length: int) -> bool:
    """Whether taking only `length` tokens would split a longer phrase that is an era.

    Romanian has the words "a" and "c.", but "a. C." is an era, and to lose it would turn BC into AD.
    """
    longer = [match for match in matches if match.length > length]
    return any(meaning.keyword in ERAS for match in longer for meaning in match.meanings)


def _counts_in(language: str, meaning: Meaning) -> bool:
    """Whether a word may have this meaning in a text of this language."""
    if language != _ANY_LANGUAGE:
        return meaning.language in (language, COMMON)
    # Nearly every short word says nothing in some language, so mixed text may drop only the English ones.
    return meaning.keyword not in ("FILLER", "LINK") or meaning.language in ("en", COMMON)


def _join(pieces: tuple[str, ...]) -> str:
    """One translation, without the words that say nothing and with any part of a period as one PART."""
    words = "".join(pieces).split()
    # "do 1900" must stay Polish for "until 1900", though "do" is also Portuguese for "of the".
    language_is_shown = any(word.isupper() and word != "LINK" for word in words)
    silent = ("FILLER", "LINK") if language_is_shown else ("FILLER",)
    text = " ".join(word for word in words if word not in silent).replace(" ,", ",")
    text = _FRACTION.sub("PART", text)
    if "CENTURY" in text:
        text = text.replace("FRACTION", "PART")  # Czech "polovina", half, is also the middle of a century
    return _SEVERAL_PARTS.sub("PART", text)

"""Values that say that there is no date, and the cataloguer's guess that may follow."""

import re
from functools import cache, lru_cache
from typing import Final

from mapping.dates.placeholders import is_placeholder
from mapping.dates.text import LONGEST, normalise
from mapping.dates.words import no_date_phrases

_WORD: Final = re.compile(r"[^\W_]+")
_LONGEST_PHRASE: Final = 5
_OPENS_BRACKET: Final = re.compile(r"[ .,:;\])]*[\[(]")
_SAYS_CIRCA: Final = re.compile(r"[ .,:;\])]+(?=(?:circa|ca|c|um|vers)\b)")


@lru_cache(maxsize=16_000)
def only_fills_the_field(value: str) -> bool:
    """Whether the value is digits that are no date, such as 0000 or 9999-12-31."""
    return (
        len(value) <= LONGEST
        and any(map(str.isdigit, value))
        and is_placeholder(normalise(value).strip("[]() "))
    )


@lru_cache(maxsize=4_000)
def says_no_date(value: str) -> bool:
    """Whether the value is only "undated", in any language, or a placeholder such as 0000."""
    if len(value) > LONGEST:
        return False
    text = normalise(value)
    if is_placeholder(text.strip("[]() ")):
        return True
    letters = "".join(_WORD.findall(text))
    return letters.isalpha() and letters in _run_together()


def without_no_date(text: str) -> str:
    """Take "no date" off the front of a cataloguer's guess, as in the normalised text "s.d. [vers 1900]".

    The guess must be in brackets or start with "circa", because "undated, 1920" lists two things. Any other
    text comes back as it is.
    """
    words = list(_WORD.finditer(text))[:_LONGEST_PHRASE]
    if not words or not words[0][0].isalpha():
        return text
    for count in range(len(words), 0, -1):
        if tuple(word[0] for word in words[:count]) not in _word_lists():
            continue
        rest = text[words[count - 1].end() :]
        is_all_in_brackets = re.fullmatch(r"[\[(][^\])]*[\])]\.?", text)
        if is_all_in_brackets or _OPENS_BRACKET.match(rest) or _SAYS_CIRCA.match(rest):
            return rest.lstrip(" .,:;])")
    return text


@cache
def _word_lists() -> frozenset[tuple[str, ...]]:
    return frozenset(tuple(filter(str.isalpha, phrase)) for phrase in no_date_phrases())


@cache
def _run_together() -> frozenset[str]:
    """The phrases without their spaces, so that "o. J.", "o.J." and "oJ" are the same."""
    return frozenset("".join(words) for words in _word_lists())

"""Language codes and names to ISO 639."""

import re
from functools import cache, lru_cache
from typing import Final

from mapping.lexicon.folding import fold_label
from mapping.profile import LANGUAGE_TAG, PORTAL_LANGUAGES

_SEPARATORS: Final = re.compile(r"\s*[,;/|+&]\s*")
# langcodes would turn these into a script or region of another language.
_KEPT: Final = frozenset({"no", "sh", "tl", "mul", "und", "zxx"})
_NAMED_IN: Final = ("en", "de", "fr", "nl", "es", "it", "pt", "sv", "da", "fi", "pl", "cs")


def _code(word: str) -> str | None:
    """The word as a language tag with the shortest code, or None if it is no language code."""
    primary, dash, rest = word.replace("_", "-").partition("-")
    primary = primary.lower()
    if not (primary.isascii() and primary.isalpha() and 2 <= len(primary) <= 3):
        return None
    if primary not in PORTAL_LANGUAGES and primary not in _KEPT:
        import langcodes

        if not langcodes.tag_is_valid(primary):
            return None
        primary = {"nor": "no", "tgl": "tl"}.get(primary) or langcodes.Language.get(primary).language or ""
    tag = primary + dash + rest
    return tag if LANGUAGE_TAG.match(tag) else None


@cache
def _names() -> dict[str, set[str]]:
    """Folded name -> codes, for names in Europe's larger languages and in the language itself."""
    from language_data.names import code_to_names

    names: dict[str, set[str]] = {}
    letters = "abcdefghijklmnopqrstuvwxyz"
    for code in [a + b for a in letters for b in letters] + ["grc", "mul", "lad", "rom", "gsw", "nds", "chu"]:
        known = code_to_names(code)
        for language in (*_NAMED_IN, code):
            if language in known and (canonical := _code(code)):
                names.setdefault(fold_label(known[language]), set()).add(canonical)
    return names


def _named(words: str) -> str | None:
    """The code of the one language that has this name, or None."""
    codes = _names().get(fold_label(words), set()) if len(words) >= 4 else set()
    return next(iter(codes)) if len(codes) == 1 else None


@lru_cache(maxsize=4096)
def language_codes(value: str) -> tuple[str, ...]:
    """ISO 639-1 codes, else 639-3, for "ger", "Deutsch" or "fre; eng".

    Empty unless all of it is understood.
    """
    value = value.strip().rstrip(".")
    if value.startswith(("http://", "https://")):
        value = value.rstrip("/").rpartition("/")[2]
    parts = [part for part in _SEPARATORS.split(value) if part]
    words = [word for part in parts for word in part.split()]
    # Almost any three letters are some language's code, so prose must not pass as a list of them.
    readings = ((_code, words), (_named, parts), (_named, words))
    for read, pieces in readings:
        codes = [code for piece in pieces if (code := read(piece))]
        is_all_understood = bool(codes) and len(codes) == len(pieces)
        if is_all_understood and (len(codes) == 1 or all(map(_is_common, codes))):
            return tuple(dict.fromkeys(codes))
    return ()


def _is_common(code: str) -> bool:
    return len(code.partition("-")[0]) == 2 or code in ("grc", "mul", "lad", "rom", "gsw", "nds", "und")


@lru_cache(maxsize=1024)
def short_language_tag(tag: str) -> str:
    """The tag with its two-letter code where there is one, so that "dut" gives "nl"."""
    return mend_language_tag(_code(tag) or tag) if tag else ""


@lru_cache(maxsize=1024)
def mend_language_tag(tag: str) -> str:
    """A tag that XML allows: "en_GB" gives "en-GB", "German" gives "de", nonsense gives ""."""
    tag = tag.strip().replace("_", "-")
    if len(tag.partition("-")[0]) > 3 and (code := _named(tag)):
        return code
    return tag if LANGUAGE_TAG.match(tag) else ""

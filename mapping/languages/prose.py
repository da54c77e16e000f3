"""The languages that a sentence names: "Mostly in German, with some letters in French"."""

import re
from functools import cache, lru_cache
from typing import Final

from mapping.lexicon.folding import fold_label
from mapping.lexicon.matching import PUNCTUATION, Found, Lexicon, words_of
from mapping.profile import PORTAL_LANGUAGES

_WORDS: Final = Lexicon("languages")
# The names of rarer languages are too often other words as well.
_NAMED: Final = (PORTAL_LANGUAGES - {"mul"}) | set(
    "la grc oc br fy lb fo se rm co sc fa hi id ms af sw ur bn vi th am eo sa lad rom nds chu".split()
)
# For each language of a sentence: what to take off the end of a name, and what may then follow the stem.
_INFLECTIONS: Final = {
    "en": ("", ""),
    "bg": ("и", "и|а|о"),
    "ca": ("", "a|es"),
    "cs": ("tina|ina", "tina|tin[ey]|ina|in[ey]|ky|kem|kych|ka|ke"),
    "da": ("", "e|sproge[td]e?"),
    "de": ("", "e[mnrs]?|sprachige?[mnrs]?"),
    "el": ("α", "α|η|ης|ων"),
    "es": ("[oa]", "[oa]s?|es"),
    "et": ("", "keeln?e|keelsed"),
    "fi": ("i", "i|en|eks[iy]|e?n?kieli\\w*|ia|iksi|in|inkieli\\w*|n|ksi"),
    "fr": ("", "e|es|s|ne|nes"),
    "hr": ("i", "i|om|og|im|a"),
    "hu": ("", "ul"),
    "it": ("[oe]", "[oaei]"),
    "lt": ("", ""),
    "lv": ("", ""),
    "nb": ("", "e"),
    "nl": ("", "e|talige?"),
    "pl": ("i", "i|im|ich|iego|iej|u|ie|a"),
    "pt": ("[oa]", "[oa]s?|es"),
    "ro": ("a", "a|e"),
    "sk": ("cina|tina|ina", "[ct]?in[aey]|s?k(?:y|om|ej)"),
    "sl": ("cina|ina", "c?in[aei]|k(?:em|i)"),
    "sv": ("a", "a|t|sprakiga?"),
}
_SHORTEST_STEM: Final = 3


@cache
def _stems() -> dict[str, list[tuple[re.Pattern[str], str]]]:
    """A stem -> the endings that may follow it, and the code that they then give."""
    from language_data.names import code_to_names

    stems: dict[str, list[tuple[re.Pattern[str], str]]] = {}
    for code in sorted(_NAMED):
        names = code_to_names("cu" if code == "chu" else code)
        for language, (cut, endings) in _INFLECTIONS.items():
            name = fold_label(names.get(language, ""))
            stem = re.sub(f"(?:{cut})$", "", name)
            if len(name) > _SHORTEST_STEM and len(stem) >= _SHORTEST_STEM:
                pattern = re.compile(f"{re.escape(name[len(stem) :])}|{endings or '(?!)'}")
                stems.setdefault(stem, []).append((pattern, code))
    return stems


@lru_cache(maxsize=4096)
def _code_of(word: str) -> str:
    """The language that one word names, if it names just one."""
    codes = {
        code
        for length in range(_SHORTEST_STEM, min(len(word), 20) + 1)
        for endings, code in _stems().get(word[:length], ())
        if endings.fullmatch(word[length:])
    }
    return codes.pop() if len(codes) == 1 else ""


@lru_cache(maxsize=1024)
def languages_in_prose(text: str, of_the_object: bool = True) -> tuple[str, ...]:
    """ISO 639 codes, in the order of the text. What is said of the finding aid is not said of the object."""
    codes: list[str] = []
    for clause in re.split(r"[.;](?:\s|$)", text):
        said = _WORDS.meanings(clause)
        if not (of_the_object and "description" in said and "material" not in said):
            codes += _languages_of(words_of(clause))
    return tuple(dict.fromkeys(codes))


def differs_by_part(text: str) -> bool:
    """Whether it says "mostly" or "some", so that it tells nothing certain of any one part."""
    return "mostly" in _WORDS.meanings(text)


def _languages_of(words: list[str]) -> list[str]:
    found = {one.start: one for one in _WORDS.find(words)}
    named: list[tuple[str, bool]] = []
    position, before = 0, frozenset[str]()
    while position < len(words):
        one = found.get(position)
        meanings, end = (one.meanings, one.end) if one else (frozenset[str](), position + 1)
        code = next((m[5:] for m in meanings if m.startswith("code ")), "") or (
            not one and _code_of(words[position])
        )
        after = found[end].meanings if end in found else frozenset[str]()
        if code and "script" not in after | before and "not" not in before:
            named.append((code, "in" in before or bool(named and named[-1][1])))
        if words[position] in PUNCTUATION or "in" not in meanings or "not" not in before:
            before = meanings
        position = end
    # In "papers of the Polish Club, written in English", only what follows "in" is a language.
    if named and not named[0][1] and named[-1][1] and _is_an_adjective(words, found):
        return [code for code, follows_in in named if follows_in]
    return [code for code, _ in named]


def _is_an_adjective(words: list[str], found: dict[int, Found]) -> bool:
    """Whether the first language's name stands after an article and before another word."""
    first = next((index for index, word in enumerate(words) if index not in found and _code_of(word)), 0)
    following = words[first + 1 : first + 2]
    return words[first - 1 : first] == ["the"] and bool(following) and following[0] not in PUNCTUATION

"""The languages that a sentence names: "Mostly in German, with some letters in French"."""

import re
from functools import cache, lru_cache
from typing import Final, NamedTuple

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
def languages_in_prose(text: str, *, of_the_object: bool = True) -> tuple[str, ...]:
    """The ISO 639 codes of the languages that a text names, in its order.

    With `of_the_object`, a clause on the language of the finding aid itself is passed over.
    """
    codes: list[str] = []
    for clause in re.split(r"[.;](?:\s|$)", text):
        said = _WORDS.meanings(clause)
        is_of_the_finding_aid = "description" in said and "material" not in said
        if not (of_the_object and is_of_the_finding_aid):
            codes += _languages_of(words_of(clause))
    return tuple(dict.fromkeys(codes))


def differs_by_part(text: str) -> bool:
    """Whether it says "mostly" or "some", so that it tells nothing certain of any one part."""
    return "mostly" in _WORDS.meanings(text)


class _Mention(NamedTuple):
    code: str
    follows_in: bool  # the word "in" stands before it, or before a language earlier in the clause


def _languages_of(words: list[str]) -> list[str]:
    """The codes of the languages that one clause names."""
    found = {one.start: one for one in _WORDS.find(words)}
    named: list[_Mention] = []
    position = 0
    before = frozenset[str]()  # the meanings of the phrase before this one
    while position < len(words):
        if one := found.get(position):
            meanings, end = one.meanings, one.end
            code = next((m.removeprefix("code ") for m in meanings if m.startswith("code ")), "")
        else:
            meanings, end = frozenset[str](), position + 1
            code = _code_of(words[position])
        after = found[end].meanings if end in found else frozenset[str]()
        is_ruled_out = "script" in after | before or "not" in before  # "Greek script", "not French"
        if code and not is_ruled_out:
            continues_a_list = bool(named) and named[-1].follows_in
            named.append(_Mention(code, follows_in="in" in before or continues_a_list))
        # In "not in French", the denial reaches past the "in".
        carries_a_denial = "in" in meanings and "not" in before
        if words[position] in PUNCTUATION or not carries_a_denial:
            before = meanings
        position = end
    # In "papers of the Polish Club, written in English", only what follows "in" is a language.
    only_later_ones_follow_in = named and not named[0].follows_in and named[-1].follows_in
    if only_later_ones_follow_in and _is_an_adjective(words, found):
        return [code for code, follows_in in named if follows_in]
    return [code for code, _ in named]


def _is_an_adjective(words: list[str], found: dict[int, Found]) -> bool:
    """Whether the first language's name stands after an article and before another word."""
    first = next((index for index, word in enumerate(words) if index not in found and _code_of(word)), 0)
    following = words[first + 1 : first + 2]
    return words[first - 1 : first] == ["the"] and bool(following) and following[0] not in PUNCTUATION

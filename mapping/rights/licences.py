"""Licences and statements in a sentence: by address, by name, spelt out or abbreviated."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import dropwhile
from typing import Final, NamedTuple

from mapping.lexicon.matching import PUNCTUATION, Found, Lexicon, words_of
from mapping.rights.statements import elements_of, is_accepted, licence, named, statement_at

NAMED: Final = frozenset(
    "publicdomain/zero publicdomain/mark InC-EDU InC-OW-EU InC-NC InC-RUU NoC-NC NoC-OKLR NoC-CR NoC-US CNE "
    "UND".split()
)
LICENCES: Final = Lexicon("licences")
ADDRESS: Final = re.compile(
    r"""(?:https?://|\bwww\.|\b(?=(?:creativecommons|rightsstatements)\.org/))[^\s<>"'()\[\]«»“”]*[\w/]""",
    re.IGNORECASE,
)
_ELEMENTS: Final = ("by", "nc", "nd", "sa")
_VERSION: Final = re.compile(r"[1-4][.,][015]")
_RUN_TOGETHER: Final = re.compile(r"\b(cc)?(by)(nc)?(nd|sa)?(?=\b|\d)|\b(v)(?=\d)|_", re.IGNORECASE)
_BEFORE_A_QUALIFIER: Final = re.compile(
    r"(?<=copyright)\s*[:(,/]\s*(?=educational use|EU orphan|non.?commercial use"
    r"|rights.?holder\S* unl|other known|contractual|united states)",
    re.IGNORECASE,
)
_INSIDE_A_NAME: Final = frozenset(",:()[].!")
_PORTS_THAT_ARE_NO_WORDS: Final = frozenset("nl pl ch cz fr hr gr".split())


class Name(NamedTuple):
    """A licence or statement, and where it stands among the words."""

    uri: str  # "" where it cannot be pinned down
    start: int
    end: int
    elements: str = ""  # such as "by-nc", for a Creative Commons licence


def words_and_addresses(sentence: str) -> list[str]:
    """As `words_of`, but a web address stays one word, as it is written."""
    words = []
    position = 0
    for address in ADDRESS.finditer(sentence):
        words += [*_spaced_words(sentence[position : address.start()]), address.group()]
        position = address.end()
    return words + _spaced_words(sentence[position:])


def _spaced_words(text: str) -> list[str]:
    """The words of a text, with names that are run together taken apart: "CCBYNC4.0" as "CC BY-NC 4.0"."""
    text = _BEFORE_A_QUALIFIER.sub(" ", text)
    return words_of(_RUN_TOGETHER.sub(lambda match: f" {' '.join(filter(None, match.groups()))} ", text))


def is_address(word: str) -> bool:
    return "/" in word or word[:4].lower() == "www."


def names_in(words: list[str], found: list[Found]) -> list[Name]:
    """The licences and statements that the words name, in order. `found` is what `LICENCES` finds in them."""
    names = [*_by_address(words), *_creative_commons(words, {one.start: one for one in found})]
    for one in found:
        for meaning in one.meanings:
            if meaning in NAMED:
                names.append(Name(named(meaning), one.start, one.end))
            elif meaning.startswith("alone ") and stands_alone(words, one):
                names.append(Name(named(meaning.removeprefix("alone ")), one.start, one.end))
    return sorted(names, key=lambda name: name.start)


def stands_alone(words: list[str], one: Found) -> bool:
    """Whether the sentence has nothing more than a label before these words and a remark after them."""
    before, after = words[: one.start], words[one.end :]
    after = list(dropwhile(lambda word: word in (".", ",", ":", "]", "1.0"), after))
    ends = not after or after[0] in ("(", "[", "©") or is_address(after[0])
    begins = not before or before[-1] in (":", "[") or is_address(before[-1])
    return begins and ends


def _by_address(words: list[str]) -> Iterator[Name]:
    for index, word in enumerate(words):
        if not is_address(word):
            continue
        if spdx := re.search(r"spdx\.org/licenses/(CC[\w.-]*?)(\.html)?$", word):
            word = mend_rights(spdx[1])
        if uri := statement_at(word):
            lacks_version = elements_of(uri) and not re.search(r"/\d", uri)
            yield Name("" if lacks_version else uri, index, index + 1, elements_of(uri))


def _creative_commons(words: list[str], found: dict[int, Found]) -> Iterator[Name]:
    position = 0
    for start, one in found.items():
        if start >= position and not one.meanings.isdisjoint({"cc", "by", "short-by"}):
            name = _read_name(words, found, start)
            if name:
                position = name.end
                yield name


def _read_name(words: list[str], found: dict[int, Found], start: int) -> Name | None:
    """The Creative Commons licence whose name begins at `start`, if one does.

    An unknown word ends the name, and so leaves it without a version and unclear. That is on purpose,
    because the word may well mean "non-commercial".
    """
    said: set[str] = set()
    version = port = ""
    position = end = start
    while position < len(words):
        word = words[position]
        one = found.get(position)
        meanings = one.meanings if one else frozenset()
        parts = {m.removeprefix("short-") for m in meanings} & {"cc", *_ELEMENTS}
        following = one.end if one else position + 1
        if version and parts & {"cc", "by"}:
            break  # another name begins, or "by" names the author
        if "zero" in meanings and said == {"cc"}:
            return Name(named("publicdomain/zero"), start, following)
        if parts:
            said |= parts | (meanings & {"short-by"})
        elif not version and _is_a_version(word, said):
            version = word.replace(",", ".") if len(word) > 1 else word + ".0"
        elif not port and (country := _port(words, position, meanings, after_version=bool(version))):
            port = country
        elif word not in _INSIDE_A_NAME and meanings.isdisjoint({"filler", "unported"}):
            break
        position = following
        end = end if word in _INSIDE_A_NAME else position
    elements = "-".join(element for element in _ELEMENTS if element in said)
    if not _is_a_name(said, version, words[start:end]):
        return None
    # Version 4.0 has no ports; a country after it names the language of the text.
    uri = licence(elements, version, "" if version == "4.0" else port)
    return Name(uri if is_accepted(uri) else "", start, end, elements)


def _is_a_version(word: str, said: set[str]) -> bool:
    """Whether the word is a licence's version. A bare 3 or 4 is one only after "by"."""
    return bool(_VERSION.fullmatch(word)) or (word in ("3", "4") and "by" in said)


def _port(words: list[str], position: int, meanings: frozenset[str], *, after_version: bool) -> str:
    """The country of a ported licence, if the word at `position` names one, and otherwise ""."""
    if country := next((m.removeprefix("port-") for m in meanings if m.startswith("port-")), ""):
        return country
    word, following = words[position], words[position + 1 : position + 2]
    may_be_a_country_code = len(word) == 2 and word.isascii() and word.isalpha()
    if not (after_version and may_be_a_country_code):
        return ""
    # "de" and "at" are words too, so they count only where the name ends.
    ends = not following or following[0] in PUNCTUATION or is_address(following[0])
    return (
        word
        if ends or word in _PORTS_THAT_ARE_NO_WORDS or following[0].startswith(("licen", "lizenz"))
        else ""
    )


def _is_a_name(said: set[str], version: str, words: list[str]) -> bool:
    """Whether enough was said to name a licence. Alone, "by", "cc" and "attribution" are ordinary words."""
    if "cc" in said:
        return bool(said & set(_ELEMENTS)) or words[0] != "cc" or any(w.startswith("li") for w in words)
    return len(said & set(_ELEMENTS)) > 1 or bool(version and "short-by" not in said)


@lru_cache(maxsize=1024)
def mend_rights(value: str) -> str:
    """The accepted URI of the statement that the whole of `value` names, or else `value`."""
    words = words_and_addresses(value)
    found = LICENCES.find(words)
    names = names_in(words, found)
    covered = {index for name in names for index in range(name.start, name.end)}
    for one in found:
        if one.meanings & {"filler", "unported", "public-domain", "cc"}:
            covered.update(range(one.start, one.end))
    rest = {word for index, word in enumerate(words) if index not in covered}
    uris = {name.uri for name in names if name.uri or name.elements}
    says_nothing_else = rest <= {*PUNCTUATION, "1.0", "dedication"}
    if len(uris) == 1 and says_nothing_else and is_accepted(uri := uris.pop()):
        return uri
    return value

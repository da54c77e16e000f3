"""What one field of a record says of rights and access."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Final

from mapping.lexicon.matching import PUNCTUATION, Found, Lexicon, words_of
from mapping.model import Field
from mapping.rights.licences import (
    LICENCES,
    NAMED,
    Name,
    is_address,
    names_in,
    stands_alone,
    words_and_addresses,
)
from mapping.rights.sentence import CONDITIONS
from mapping.rights.statements import elements_of, is_open
from mapping.rights.wording import Topic, Wording, read_passing_words, read_wording

_TOPICS: Final = {
    Field.STATEMENT: Topic.USE,
    Field.RIGHTS: Topic.EITHER,
    Field.HOLDER: Topic.USE,
    Field.USE: Topic.USE,
    Field.ACCESS: Topic.ACCESS,
}
_SENTENCE_END: Final = re.compile(r"(?<=[^\W\d]{3}\.) (?!\d)|(?<=[\d)/]\.) (?![\da-z])| ?[;|] ")
_COPYRIGHT_SIGN: Final = re.compile(
    r"^\(c\)|\(c\)(?=\s*(?:\d{4}|by\b))|\bcopyright(?=,?\s+\d{4})|&copy;", re.I
)
_ADDRESS_OF_TERMS: Final = re.compile(
    r"licen|lizenz|right|terms|legal|condi|polic|nutzung|droit|recht|derecho|diritt|prawa|reuse|permis|villkor",
    re.I,
)
# Values from the access vocabularies of OpenAIRE, COAR, EPrints and the EU's Publications Office.
_CLOSED_ACCESS: Final = re.compile(
    r"(?:embargoed|restricted|closed)access|/embargoend/|/c_(?:f1cf|16ec|14cb)\b"
    r"|access-right/(?:restricted|non_public|confidential|sensitive)",
    re.IGNORECASE,
)
_OPEN_ACCESS: Final = re.compile(r"/openaccess\b|/c_abf2\b|access-right/public", re.IGNORECASE)
_TELLING_CONDITIONS: Final = Lexicon(
    "conditions", only={"claim", "closed", "restricted", "embargo", "copying"}
)
_TELLING_NAMES: Final = Lexicon(
    "licences", only={"cc", "by", "short-nc", "alone InC", "public-domain", *NAMED}
)
_TELLING_ADDRESSES: Final = frozenset({"rightsstatements", "licensebuttons", "c", "coar"})
_YEAR_TO_COME: Final = re.compile(r"\b2(?:0[2-9]|1\d)\d\b")
_OF: Final = frozenset("of for about describing zu zum dieses dieser des de du van bij di del".split())
_CAPITALISED_WORDS: Final = re.compile(r"\b[A-ZÀ-Þ]\w+(?: [A-ZÀ-Þ]\w+)+")
_NEVER_A_NAME: Final = frozenset({"claim", "copyright", "permission", "limit", "access", "use", "copying"})
ON_RIGHTS: Final = (Field.STATEMENT, Field.RIGHTS, Field.USE)
PRIVATE_WORDS: Final = "(words that are marked as internal)"  # what stands for them wherever they are quoted
_LONGEST_QUOTE: Final = 300

# Two keys of `Reading.unclear`. Its other keys are the elements of a Creative Commons licence, or "".
UNKNOWN_LICENCE: Final = "licence"  # the words speak of a licence, but of none that Stook knows
QUALIFIED: Final = "qualified"  # a statement is named, but is denied, hedged or given for a part only


@dataclass(slots=True)
class Reading:
    """What one field says. Each text is the first sentence that says that thing, or "" if none does."""

    statements: list[str] = field(default_factory=list)  # URIs, whether Europeana accepts them or not
    # The quotations for licences that cannot be pinned down, by the keys that are described above.
    unclear: dict[str, str] = field(default_factory=dict)
    public_domain: str = ""  # plain words, which count where no statement is named
    no_copyright: str = ""
    copyright: str = ""
    reserves_all: str = ""
    reserves: str = ""
    closes: str = ""
    opens: str = ""

    def says_nothing(self) -> bool:
        return self == Reading()


def may_say_something(text: str) -> bool:
    """A quick test for fields that are about something else, nearly all of which say nothing of rights."""
    return any(map(_is_telling, words_of(text))) or _YEAR_TO_COME.search(text) is not None


@lru_cache(maxsize=60_000)
def _is_telling(word: str) -> bool:
    return (
        word in _TELLING_ADDRESSES
        or _TELLING_CONDITIONS.may_point_to_a_phrase(word)
        or _TELLING_NAMES.may_point_to_a_phrase(word)
    )


def quote(text: str) -> str:
    """The text on one line, cut to a length that suits a message."""
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


@lru_cache(maxsize=4096)
def read_field(text: str, kind: Field) -> Reading:
    """Read a field sentence by sentence. The result is cached and shared, so no caller may change it."""
    if kind is Field.WORK:
        return _read_of_the_work(text)
    reading = Reading()
    for_metadata: set[str] = set()
    worded: list[tuple[str, Wording]] = []
    for sentence in filter(None, _SENTENCE_END.split(" ".join(text.split()))):
        words = words_and_addresses(_without_credited_names(_COPYRIGHT_SIGN.sub(" © ", sentence)))
        found = [one for one in LICENCES.find(words) if kind in _TOPICS or not _is_an_abbreviation(one)]
        names = names_in(words, found)
        _take_names(reading, sentence, words, found, names, kind, for_metadata)
        rest = _without_names(words, found, names)
        wording = read_wording(rest, _TOPICS[kind]) if kind in _TOPICS else read_passing_words(rest)
        wording.closes |= bool(_CLOSED_ACCESS.search(sentence))
        wording.opens |= bool(_OPEN_ACCESS.search(sentence))
        follows_a_label = worded and worded[-1][1].is_a_label
        if follows_a_label and (wording.opens or wording.cancels):
            worded.pop()  # it was a heading, and this sentence answers it
        worded.append((quote(sentence), wording))
    _take_wordings(reading, worded)
    is_explained = reading.unclear or reading.reserves or for_metadata
    if reading.statements or reading.public_domain:
        reading.unclear.pop(UNKNOWN_LICENCE, None)
    elif kind == Field.STATEMENT and not is_explained:
        reading.unclear[UNKNOWN_LICENCE] = quote(text)  # whatever stands here is meant as a licence
    elif kind == Field.HOLDER and not reading.no_copyright:
        reading.reserves = reading.copyright = quote(text)
    return reading


def _read_of_the_work(text: str) -> Reading:
    """The rights in a work may stand against a statement for its picture, but never give one."""
    said = read_field(text, Field.RIGHTS)
    reading = replace(said, statements=[], public_domain="", unclear=dict(said.unclear))
    for uri in said.statements:
        if elements := elements_of(uri):
            reading.unclear[elements] = quote(text)
        elif not is_open(uri):
            reading.reserves = quote(text)
    reading.no_copyright = said.no_copyright or said.public_domain
    return reading


def _without_credited_names(sentence: str) -> str:
    """Replace the names in a credit line, so that "Photo: Forbidden City Museum" forbids nothing."""
    opening = CONDITIONS.find(words_of(sentence[:20])[:2])
    if not opening or opening[0].start or "credit" not in opening[0].meanings:
        return sentence

    def kept(run: re.Match[str]) -> str:
        is_telling = CONDITIONS.meanings(run.group()) & _NEVER_A_NAME or LICENCES.meanings(run.group())
        return run.group() if is_telling else "name"

    return _CAPITALISED_WORDS.sub(kept, sentence)


def _is_an_abbreviation(one: Found) -> bool:
    """Whether it is a one-word name such as "InC", which outside a field on rights may mean a company."""
    return one.end - one.start == 1 and any(meaning.startswith("alone ") for meaning in one.meanings)


def _without_names(words: list[str], found: list[Found], names: list[Name]) -> list[str]:
    """Blank out the names of licences, so that "no derivatives" is not read as a condition of its own."""
    rest = list(words)
    for one in found:
        if "public-domain" in one.meanings:
            rest[one.start : one.end] = ["uncopyrighted"] * (one.end - one.start)
    for name in names:
        rest[name.start : name.end] = [","] * (name.end - name.start)
    return rest


def _take_wordings(reading: Reading, worded: list[tuple[str, Wording]]) -> None:
    """Quote in `reading` the first sentence that says each thing."""

    def first(says: Callable[[Wording], bool]) -> str:
        return next((sentence for sentence, wording in worded if says(wording)), "")

    reading.copyright = first(lambda wording: wording.copyright)
    reading.no_copyright = first(lambda wording: wording.no_copyright)
    reading.reserves = first(lambda wording: wording.reserves)
    reading.reserves_all = first(lambda wording: wording.reserves_all)
    reading.opens = first(lambda wording: wording.opens)
    reading.closes = first(lambda wording: wording.closes)
    if not reading.closes and not reading.opens:
        reading.closes = first(lambda wording: wording.may_close)


def _take_names(
    reading: Reading,
    sentence: str,
    words: list[str],
    found: list[Found],
    names: list[Name],
    kind: Field,
    for_metadata: set[str],
) -> None:
    """Note the statements that a sentence gives. Those given for the metadata go to `for_metadata`."""
    start = 0
    for name in names:
        subjects = _subjects(words, found, start, name)
        start = name.end
        if subjects == {"metadata"} or (name.uri in for_metadata and not subjects):
            for_metadata.add(name.uri)
        elif name.uri and not _is_qualified(words, name.start) and _is_meant(words, names, kind):
            if name.uri not in reading.statements:
                reading.statements.append(name.uri)
        else:
            reading.unclear.setdefault(name.elements if not name.uri else QUALIFIED, quote(sentence))
    if not names:
        _take_plain_words(reading, sentence, words, found, kind)


def _take_plain_words(
    reading: Reading, sentence: str, words: list[str], found: list[Found], kind: Field
) -> None:
    """Note "public domain", or talk of some other licence, in a sentence that names no statement."""
    said = {meaning for one in found for meaning in one.meanings}
    if "metadata" in said and "object" not in said:
        return
    for one in found:
        if "public-domain" in one.meanings and (kind in _TOPICS or stands_alone(words, one)):
            is_hedged = "hedge" in said or "except" in CONDITIONS.meanings(sentence)
            if is_hedged or _is_qualified(words, one.start):
                reading.unclear.setdefault(QUALIFIED, quote(sentence))
            elif kind != Field.MENTION:
                reading.public_domain = reading.public_domain or quote(sentence)
    if kind in _TOPICS and ("other-licence" in said or _points_to_terms(words, kind)):
        reading.unclear.setdefault(UNKNOWN_LICENCE, quote(sentence))


def _subjects(words: list[str], found: list[Found], start: int, name: Name) -> set[str]:
    """Whether a name is given for the "metadata", the "object", or both."""
    end = next((i for i in range(name.end, len(words)) if words[i] in PUNCTUATION), len(words))
    for span in (range(start, name.start), range(name.end, end)):
        if said := {m for one in found if one.start in span for m in one.meanings} & {"metadata", "object"}:
            # In "the metadata of this image", the image is not what is licensed.
            return {"metadata"} if _metadata_of(words, found, span) else said
    return set()


def _metadata_of(words: list[str], found: list[Found], span: range) -> bool:
    """Whether the word for "metadata" in this span is followed by "of" or the like."""
    following = (words[one.end] for one in found if "metadata" in one.meanings and one.end in span)
    return not _OF.isdisjoint(following)


def _is_qualified(words: list[str], position: int) -> bool:
    """Whether the words before a name deny or limit it: "not under CC BY", "some images are CC BY"."""
    start = max((index + 1 for index in range(position) if words[index] in ",:("), default=0)
    signs = CONDITIONS.find(words[start:position])
    for index, sign in enumerate(signs):
        following = signs[index + 1].meanings if index + 1 < len(signs) else frozenset()
        if "partly" in sign.meanings and "claim" not in following:
            return True
        # Portuguese "no" is "in the", and "no restrictions: …" denies something else.
        denies_the_name = following.isdisjoint({"restriction", "copyright", "permission"})
        if "not" in sign.meanings and denies_the_name and words[position - 1] != "no":
            return True
    return False


def _is_meant(words: list[str], names: list[Name], kind: Field) -> bool:
    """Whether a name is this object's licence. In a title or a relation it must stand nearly alone."""
    if kind != Field.MENTION:
        return True
    inside = sum(name.end - name.start for name in names)
    return sum(word not in PUNCTUATION for word in words) - inside <= 1


def _points_to_terms(words: list[str], kind: Field) -> bool:
    """Whether the sentence has a web address that may lead to terms of use."""
    addresses = [word for word in words if is_address(word) and not _OPEN_ACCESS.search(word)]
    if kind == Field.ACCESS or not addresses:
        return False
    has_a_path = len(words) == 1 and re.search(r"[^/]/[^/]", addresses[0])
    return bool(has_a_path) or any(map(_ADDRESS_OF_TERMS.search, addresses))

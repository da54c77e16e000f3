"""What a sentence says of reuse and access, beside any licence that it names.

A word that holds something back counts unless it is plainly cancelled. So a wording that is only half
understood keeps an item back rather than letting it out.
"""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Final

from mapping.lexicon.matching import Found
from mapping.rights.sentence import Sentence, is_recent


class Topic(StrEnum):
    """What a field or a restriction is about."""

    ACCESS = "access"
    USE = "use"
    EITHER = "either"  # only of a field, such as dc:rights


_RESTRICTING: Final = frozenset({"permission", "restriction", "restricted", "forbidden", "embargo"})
_OPENING: Final = frozenset({"open", "unrestricted"})
_LABELS: Final = frozenset({"restriction", "access", "use", "copying"})
_YEARS_AHEAD: Final = 7
_LONGEST_LABEL: Final = 5  # words
_LONGEST_NOTICE: Final = 20  # words


@dataclass(slots=True)
class Wording:
    """What one sentence says."""

    copyright: bool = False  # it says that there is copyright, or that there may be
    no_copyright: bool = False
    reserves: bool = False
    reserves_all: bool = False  # "all rights reserved", which a © alone does not say
    closes: bool = False
    opens: bool = False  # it says that access is free
    may_close: bool = False  # a note on access denies something, or names a year to come
    is_a_label: bool = False  # it only names the subject: "Restrictions on access"
    cancels: bool = False  # it says that some restriction does not exist

    def hold_back(self, topic: Topic) -> None:
        """Note a restriction: on access it closes the item, and on anything else it reserves rights."""
        if topic is Topic.ACCESS:
            self.closes = True
        else:
            self.reserves = True

    def claim(self, sign: Found) -> None:
        """Note a sign that claims copyright."""
        self.copyright = self.reserves = True
        self.reserves_all |= "claim" in sign.meanings and sign.end - sign.start > 1


def read_wording(words: list[str], field_topic: Topic) -> Wording:
    """What a sentence says in a field on rights. `field_topic` is what that field is about."""
    sentence = Sentence(words)
    wording = Wording()
    for sign in sentence.signs:
        meanings = sign.meanings
        if sign in sentence.cancelled or "no-copyright" in meanings:
            of_copyright = bool(meanings & {"copyright", "no-copyright"})
            wording.no_copyright |= of_copyright
            wording.opens |= not of_copyright and _topic(sentence, sign, field_topic) is Topic.ACCESS
        elif meanings & {"claim", "copyright"}:
            wording.claim(sign)
        elif "closed" in meanings or ("embargo" in meanings and "copyright" not in sentence.said):
            wording.closes = True
        elif "limit" in meanings:
            wording.reserves = True
        elif _restricts(sentence, sign):
            wording.hold_back(_topic(sentence, sign, field_topic))
        elif meanings & _OPENING:
            wording.opens |= _topic(sentence, sign, field_topic) is Topic.ACCESS
    _read_the_rest(sentence, wording, field_topic)
    # Whatever the words are, a note on access that names a year to come is an embargo.
    wording.closes |= field_topic is Topic.ACCESS and any(is_recent(word, _YEARS_AHEAD) for word in words)
    wording.cancels = bool(sentence.cancelled) or "unrestricted" in sentence.said
    wording.is_a_label = (
        len(words) <= _LONGEST_LABEL and "restriction" in sentence.said and sentence.said <= _LABELS
    )
    return wording


def _restricts(sentence: Sentence, sign: Found) -> bool:
    """Whether this sign, in its sentence, holds something back."""
    said = sentence.said
    if sign.meanings & _RESTRICTING or sign in sentence.refused:
        return True
    if sign.meanings & {*_OPENING, "access"}:
        clause = sentence.clause_of(sign)
        is_only_for_some = "only" in clause and "surrogate" not in said
        is_narrowed = "partly" in clause or "except" in said or is_only_for_some
        return is_narrowed or sentence.names_a_time()
    if "only" in sign.meanings:
        return "on-site" in said or (bool(said & {"use", "copying"}) and "surrogate" not in said)
    return "contact" in sign.meanings and "use" in said and "access" not in said


def _topic(sentence: Sentence, sign: Found, field_topic: Topic) -> Topic:
    """Whether a sign is about access or about use, going by the nearest words that tell."""
    if "contact" in sign.meanings:
        return Topic.USE
    nearest = sorted(sentence.signs, key=lambda other: abs(other.start - sign.start))
    for said in (sign.meanings, sentence.clause_of(sign), *(other.meanings for other in nearest)):
        if "access" in said or {"only", "on-site"} <= said:
            return Topic.ACCESS
        speaks_of_reuse = "use" in said and field_topic is not Topic.ACCESS
        if speaks_of_reuse or said & {"copying", "copyright", "limit"}:
            return Topic.USE
    if field_topic is not Topic.EITHER:
        return field_topic
    is_of_access = "restricted" in sign.meanings or "open" in sentence.said or sentence.names_a_time()
    return Topic.ACCESS if is_of_access else Topic.USE


def _read_the_rest(sentence: Sentence, wording: Wording, field_topic: Topic) -> None:
    """Read a bare answer such as "yes", or a denial of something that the word lists lack."""
    said = sentence.said
    if sentence.is_an_answer() and said & {"yes", "not", "unknown"}:
        wording.reserves |= "unknown" in said and field_topic is not Topic.ACCESS
        if "yes" in said and field_topic is not Topic.EITHER:
            wording.hold_back(field_topic)
        wording.opens |= "not" in said and field_topic is Topic.ACCESS
    elif not (sentence.cancelled or wording.reserves or said & {"needed", "no-copyright", "unrestricted"}):
        is_narrowed = "only" in said and "surrogate" not in said
        if field_topic is Topic.ACCESS:
            wording.may_close = "not" in said or is_narrowed or sentence.names_a_time()
        else:
            wording.reserves = is_narrowed or (field_topic is Topic.USE and "not" in said)


def read_passing_words(words: list[str]) -> Wording:
    """What a sentence says in a field on something else. Only unmistakable notices count there."""
    sentence = Sentence(words)
    wording = Wording()
    # A history may tell of a closed road or a banned book, but at length, or as a thing of the past.
    is_history = "past" in sentence.said or any(re.fullmatch(r"1\d{3}", word) for word in words)
    is_a_notice = len(words) <= _LONGEST_NOTICE and not is_history
    for sign in sentence.signs:
        if "claim" in sign.meanings:
            wording.claim(sign)
        elif is_a_notice and sign not in sentence.cancelled:
            wording.closes |= _closes_in_passing(sentence, sign)
            wording.reserves |= _reserves_in_passing(sentence, sign)
    return wording


def _closes_in_passing(sentence: Sentence, sign: Found) -> bool:
    if "embargo" in sign.meanings and any(map(is_recent, sentence.words)):
        return True
    if not (sign.meanings & {"closed", "restricted", "embargo"} or sign in sentence.refused):
        return False
    # "Access restricted" must open the sentence: "the island has restricted access" is no notice.
    opening = {meaning for one in sentence.signs if one.end <= 3 for meaning in one.meanings}
    is_of_access = sign.end <= 3 and "access" in opening and sign not in sentence.refused
    return is_of_access or sentence.names_a_time(_YEARS_AHEAD)


def _reserves_in_passing(sentence: Sentence, sign: Found) -> bool:
    if "permission" in sign.meanings:
        return "copying" in sentence.said and bool(sentence.said & {"not", "only", "needed", "forbidden"})
    is_first = sign.start == 0
    return "copying" in sign.meanings and is_first and "forbidden" in sentence.said

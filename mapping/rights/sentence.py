"""The telling words of a sentence on rights, and which of them a denial cancels."""

import re
from itertools import pairwise
from typing import Final

from mapping.lexicon.matching import PUNCTUATION, Found, Lexicon

CONDITIONS: Final = Lexicon("conditions")

_DENIABLE: Final = frozenset({"copyright", "permission", "restriction", "restricted", "closed", "embargo"})
_TOPICS: Final = frozenset({"access", "use", "copying"})
_REFUSABLE: Final = _TOPICS | {"open", "allowed"}
_ENDS_A_DENIAL: Final = frozenset({"but", "except", "without", "claim"})
_ALL_CLEAR: Final = frozenset({"open", "unrestricted", "no-copyright", "without"})
_REACH: Final = 5  # words between a denial and what it denies
# Earlier years are history. The year is fixed, so that a record always gives the same layers.
_RECENT: Final = 2020


class Sentence:
    """The signs of one sentence, and what its denials do to them.

    A sign is a word or phrase that lexicon/conditions.toml lists. A denial either cancels a sign, as in "no
    restrictions", or refuses what the sign names, as in "no access".
    """

    def __init__(self, words: list[str]) -> None:
        self.words = words
        self.signs = [sign for sign in CONDITIONS.find(words) if "nothing" not in sign.meanings]
        if any("opening-hours" in sign.meanings for sign in self.signs):
            self.signs = [sign for sign in self.signs if not self._is_of_opening_hours(sign)]
        self.said = {meaning for sign in self.signs for meaning in sign.meanings}
        self.cancelled: set[Found] = set()  # "no restrictions"
        self.refused: set[Found] = set()  # "no access", "may not be copied"
        for index, sign in enumerate(self.signs):
            if sign.meanings & {"not", "without"}:
                self._deny_from(index)
            if sign.meanings & _DENIABLE and self._is_cancelled_later(index):
                self.cancelled.add(sign)
        # "No restrictions, except …" and "not without permission" take the denial back.
        if "except" in self.said:
            self.cancelled.clear()
        elif {"not", "without"} <= self.said:
            self.cancelled = {sign for sign in self.cancelled if "permission" not in sign.meanings}

    def _is_of_opening_hours(self, sign: Found) -> bool:
        return "opening-hours" in self.clause_of(sign) and bool(
            sign.meanings & {"closed", "not", "only", "except"}
        )

    def _deny_from(self, index: int) -> None:
        """Cancel or refuse the signs that follow the denial at `index`, as far as it reaches."""
        topics: list[Found] = []
        reach = _REACH
        has_cancelled = speaks_of_holding = False
        for before, sign in pairwise(self.signs[index:]):
            between = self.words[before.end : sign.start]
            in_a_list = before in self.cancelled and between == [","] and sign.meanings & _DENIABLE
            if len(between) > reach or (PUNCTUATION.intersection(between) and not in_a_list):
                break
            if sign.meanings & _ENDS_A_DENIAL or ("later" in sign.meanings and topics):
                break
            if "copyright" in sign.meanings and speaks_of_holding:
                break  # "we do not hold the copyright"
            if sign.meanings & _DENIABLE:
                self.cancelled.add(sign)
                topics = []
                reach = _REACH
                has_cancelled = True
            elif "holding" in sign.meanings:
                speaks_of_holding = True
            elif sign.meanings & _REFUSABLE and not has_cancelled:
                topics.append(sign)
                if sign.meanings.isdisjoint(_TOPICS):
                    break
                reach = 1  # it may yet be "no access restrictions"
        if "not" in self.signs[index].meanings:
            self.refused.update(topics)

    def _is_cancelled_later(self, index: int) -> bool:
        """Whether later words cancel a sign, as in "restrictions: none" and "the embargo has expired"."""
        for before, later in pairwise(self.signs[index:]):
            between = self.words[before.end : later.start]
            is_out_of_reach = len(between) > _REACH or set(between) & {",", "("}
            if is_out_of_reach or "but" in later.meanings:
                return False
            if "without-after" in later.meanings:
                return True
            if "expired" in later.meanings:
                return all("later" not in sign.meanings for sign in self.signs[:index])
            is_an_answer = self.words[later.start - 1] == ":"
            if is_an_answer and later.meanings & _ALL_CLEAR:
                return True
            if "not" in later.meanings:
                return not self.names_a_time() and self._adds_nothing(later, is_an_answer=is_an_answer)
        return False

    def _adds_nothing(self, denial: Found, *, is_an_answer: bool) -> bool:
        """Whether no more follows a denial than "required" or the like."""
        following = [sign for sign in self.signs if sign.start >= denial.end]
        if is_an_answer and following and following[0].meanings & _DENIABLE:
            return True  # "Copyright: no known restrictions"
        if any("needed" in sign.meanings and sign.start <= denial.end + 1 for sign in following):
            return all("expired" not in sign.meanings for sign in following)
        return denial.end == len(self.words) or self.words[denial.end] in PUNCTUATION

    def clause_of(self, sign: Found) -> set[str]:
        """What is said between the commas round a sign."""
        breaks = [index for index, word in enumerate(self.words) if word in (",", ".")]
        start = max((index for index in breaks if index < sign.start), default=-1)
        end = min((index for index in breaks if index >= sign.end), default=len(self.words))
        return {meaning for one in self.signs if start < one.start < end for meaning in one.meanings}

    def names_a_time(self, years_ahead: int = 0) -> bool:
        """Whether the sentence puts something off until later, as in "from 2050" and "after 75 years"."""
        for sign in self.signs:
            if "later" in sign.meanings:
                reach = range(sign.end, min(sign.end + _REACH + 1, len(self.words)))
                if any(is_recent(self.words[index], years_ahead) for index in reach):
                    return True
                if not years_ahead and any(
                    "years" in one.meanings and one.start in reach for one in self.signs
                ):
                    return True
        return False

    def is_an_answer(self) -> bool:
        """Whether it is "yes", "none" or the like, and nothing else."""
        if len(self.signs) != 1:
            return False
        rest = self.words[: self.signs[0].start] + self.words[self.signs[0].end :]
        return PUNCTUATION.issuperset(rest)


def is_recent(word: str, years_ahead: int = 0) -> bool:
    """Whether the word is a year that is at least `years_ahead` after the fixed year `_RECENT`."""
    return bool(re.fullmatch(r"2[01]\d\d", word, re.ASCII)) and int(word) >= _RECENT + years_ahead

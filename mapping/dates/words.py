"""The words of dates in each language, and the keyword that each stands for.

Every language has a file in `languages/`, in its natural spelling. `common.toml` counts for all of them.
Month and weekday names come from `month_names.tsv`, which is generated. The keys of a language file are:

    year, years          "anno 800", "1926 r."; the plural, which makes a decade of one round year
    filler               says nothing, and may stand beside a bare number: "in 1900"
    link                 says nothing, but counts only where another word shows the language: "of", "the"
    ordinal              after the number of a day or century: "th"
    circa, roughly       before the date, and after it
    before, after        before the date
    earlier, later       the same, after the date: "1900 előtt", "1900 onwards"
    since, until         the ends of a range, which can also stand alone
    to                   only between the ends of a range
    between, and         round the ends of a range
    ongoing              in place of the end of a range
    decade               after the year: "1920s"; `decade_first` stands before it
    hundreds             a decade, or with a year in 00 a century: "1920-talet", "1800-talet"
    century              after the number; `century_first` stands before it
    short_century        so short that it needs an ordinal or a Roman numeral: "19th c.", "s. XIX"
    part                 of a century, decade or year: "early", "spring"
    nth, fraction        together also a part: "first", "half"
    before_christ        after the date; `before_christ_first` stands before it
    after_christ         on either side
    no_date              says that there is no date
    [months]             by number, the forms that the generated table lacks
    [spelled]            numbers in words, each with its keywords

Case, accents, full stops and hyphens need not match. A keyword is its key in capitals.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Final, NamedTuple

from mapping.dates.text import normalise

Phrase = tuple[str, ...]

MONTHS: Final = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
ERAS: Final = frozenset({"BC", "BC_FIRST", "AD"})
COMMON: Final = "common"

_FOLDER: Final = Path(__file__).parent
_KEYWORDS: Final = {
    "ordinal": "TH",
    "before_christ": "BC",
    "before_christ_first": "BC_FIRST",
    "after_christ": "AD",
}
# Eras are also written as one word, as in "BC". These would then be other words: "eKr." is the opposite era.
_NEVER_JOINED: Final = frozenset({"e.Kr.", "m.a.j.", "i. e.", "e.n."})
# A full stop makes some of these the abbreviation of another word: "dès 1900" is not "des. 1900".
_PREPOSITIONS: Final = frozenset({"CIRCA", "BEFORE", "AFTER", "SINCE", "UNTIL"})


class Meaning(NamedTuple):
    language: str
    keyword: str
    takes_full_stop: bool


def phrase_of(text: str) -> Phrase:
    """The words and signs of a text, folded, without spaces and full stops."""
    return tuple(re.findall(r"[^\W\d_]+|[^\s.]", normalise(text)))


@cache
def meanings() -> dict[Phrase, set[Meaning]]:
    """What each phrase means in each language. It is built at first use, since most dates have no words."""
    found: dict[Phrase, set[Meaning]] = defaultdict(set)
    for language, keyword, written in (*_written_words(), *_generated_words()):
        takes_full_stop = written.endswith(".") or keyword not in _PREPOSITIONS
        for phrase in _spellings(written, keyword):
            found[phrase].add(Meaning(language, keyword, takes_full_stop))
    return dict(found)


@cache
def no_date_phrases() -> frozenset[Phrase]:
    return frozenset(phrase_of(text) for table in _tables().values() for text in table["no_date"])


def _spellings(written: str, keyword: str) -> Iterator[Phrase]:
    phrase = phrase_of(written)
    unhyphenated = tuple(word for word in phrase if word != "-")
    yield phrase
    yield unhyphenated
    if keyword == "TH":
        yield ("-", *phrase)
    if keyword in ERAS and written not in _NEVER_JOINED:
        yield ("".join(unhyphenated),)


@cache
def _tables() -> dict[str, dict[str, Any]]:
    paths = sorted((_FOLDER / "languages").glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def _written_words() -> Iterator[tuple[str, str, str]]:
    """Language, keyword and spelling of every word in the language files."""
    for language, table in _tables().items():
        for key, entries in table.items():
            if key == "months":
                for number, names in entries.items():
                    yield from ((language, MONTHS[int(number) - 1], name) for name in names)
            elif key == "spelled":
                yield from ((language, keywords, word) for word, keywords in entries.items())
            elif key != "no_date":
                yield from ((language, _KEYWORDS.get(key, key.upper()), word) for word in entries)


def _generated_words() -> Iterator[tuple[str, str, str]]:
    """The same for the names of months, and of weekdays, which add nothing to a date."""
    for line in (_FOLDER / "month_names.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            language, *columns = line.split("\t")
            for keyword, names in zip((*MONTHS, "FILLER"), columns, strict=True):
                yield from ((language, keyword, name) for name in names.split(", "))

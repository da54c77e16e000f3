"""Guess the encoding of a file that is not Unicode, by which reading gives words that a language could have.

Detection libraries need running text in one language, and misread many a Western list of names.
"""

import re
from collections.abc import Callable
from itertools import islice
from typing import Final, NamedTuple

# The letters beyond a to z of each language, less those that only its loan words have.
_ALPHABETS: Final = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "àçèéíïòóúü", "éèëïöü", "åäöé"),
    *("æøåé", "æøåèéêòô", "áæðéíóöúýþ", "äåöšž", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż"),
    *("áéíóöőúüű", "čćđšž", "ăâîşţ", "çë", "äõöüšž", "āčēģīķļņšūž", "ąčęėįšųūž", "âçğıîöşûüi\u0307"),
)
# As far as it is read: a run of letters and other bytes, of which one at least is not ASCII.
_WORD: Final = re.compile(rb"(?<![@-~\x80-\xff])[@-~]*+[\x80-\xff][@-~\x80-\xff]*+")
_BETWEEN_WORDS: Final = re.compile(r"[\s!-@\[-`{-~’–—…·´]+")
_ROUND_WORDS: Final = "‘‚“”„«»‹›•©®™°¿¡"
_SIGN: Final = re.compile(r"[€£¥§±×¼½¾]|µ[a-z]?|[ckm]?m[²³]|[Nn]?[ºª]")
# Letters where their language does not put them. They are another encoding's, such as č, ć, ř, ő and ş.
_MISPLACED: Final = re.compile(
    r"^[ìòùðűůěęŕĺ].|è[aeiokj]|[aeo]è|iæ$|[aeiou]ø[aeiouíá]|[aeiou]þ|[yáéó].*õ(?!e)|õ(?!e).*[yáéó]|[ìù].|[ŕĺ]$"
)
# These are possible, but more often stand for another encoding's letter.
_DOUBTFUL: Final = re.compile(r"[ðþýŕĺ]|ã(?![oe])|õ(?!e)|[îû](?![tnr]|ch|le)|â(?![tnmcgp])|è[nl][aio]|^è.")
_MOST_WORDS: Final = 300
_FIT_ENOUGH: Final = 0.6
# Most such files are Western, and a foreign name or two must not outweigh that.
_LEAD_A_WORD: Final = 0.2
_LEAD_IN_ALL: Final = 1.0
# Fewer Korean syllables than this are as likely to be Chinese.
_FEWEST_KOREAN: Final = 10


def _has_usual_case(word: str) -> bool:
    return word.isupper() or not re.search(
        r"U.*U.*l|lU", _cases(re.sub("^(Ma?c|De|Di|La|Le)(?=.)", "", word))
    )


def _cases(word: str) -> str:
    return "".join("U" if letter.isupper() else "l" for letter in word)


def _is_latin(word: str) -> bool:
    special = {letter for letter in word.lower() if not letter.isascii()}
    is_of_one_language = any(special <= set(alphabet) for alphabet in _ALPHABETS)
    has_plain_letters = len(word) < 3 or not re.search(r"[^a-z]{5}|^[^a-z]+$", word.lower())
    return is_of_one_language and has_plain_letters and not _MISPLACED.search(word.lower())


def _is_cyrillic(word: str) -> bool:
    word = word.lower()
    is_unsayable = re.search(r"^[ыьъ]|[^аеёиоуыэюяіїєъьр]{5}|[аеиоуыэюя][ыьъ]|[аеиоуыэ]{3}", word)
    has_a_vowel = len(word) < 3 or re.search("[аеёиоуыэюяіїєър]", word)
    return bool(re.fullmatch("[а-яёіїєґўђјљњћџѓѕќ]+", word) and has_a_vowel and not is_unsayable)


def _is_greek(word: str) -> bool:
    lower = word.lower()
    accents = len(re.findall("[άέήίόύώΐΰ]", lower))
    syllables = len(re.findall("[αεηιουωάέήίόύώϊϋΐΰ]+", lower))
    has_its_accent = accents == 1 or (accents == 0 and (syllables == 1 or len(word) == 1 or word.isupper()))
    return bool(re.fullmatch("[ά-ώΐ]+", lower) and has_its_accent and not re.search("ς.|.σ$", word))


def _has_only(encoding: str, first: bytes, last: bytes, *, signs: bytes) -> Callable[[str], bool]:
    """These encodings keep their everyday characters together, after their punctuation and kana."""

    def is_everyday(word: str) -> bool:
        codes = [letter.encode(encoding, "replace") for letter in word]
        return all(len(code) == 2 and (first <= code <= last or code[0] in signs) for code in codes)

    return is_everyday


class _Encoding(NamedTuple):
    codec: str
    name: str
    is_word: Callable[[str], bool]


# Where several fit equally well, the first is taken.
_ENCODINGS: Final = (
    _Encoding("cp1252", "Windows-1252", _is_latin),
    _Encoding("cp1250", "Windows-1250", _is_latin),
    _Encoding("cp1257", "Windows-1257", _is_latin),
    _Encoding("cp1254", "Windows-1254", _is_latin),
    _Encoding("cp1251", "Windows-1251", _is_cyrillic),
    _Encoding("cp1253", "Windows-1253", _is_greek),
    _Encoding("iso8859-2", "ISO 8859-2", _is_latin),
    _Encoding("mac-roman", "Mac Roman", _is_latin),
    _Encoding("cp850", "DOS 850", _is_latin),
    _Encoding("cp932", "Shift JIS", _has_only("cp932", b"\x88\x9f", b"\x98\x72", signs=b"\x81\x82\x83")),
    _Encoding("cp949", "EUC-KR", _has_only("cp949", b"\xb0\xa1", b"\xc8\xfe", signs=b"\xa1\xa3")),
    _Encoding("gbk", "GBK", _has_only("gbk", b"\xb0\xa1", b"\xd7\xf9", signs=b"\xa1\xa3")),
    _Encoding("cp950", "Big5", _has_only("cp950", b"\xa4\x40", b"\xc6\x7e", signs=b"\xa1")),
)


class Reading(NamedTuple):
    codec: str
    name: str
    fit: float  # the share of the words that look right
    words: list[str]  # those that are not ASCII, in the same order for each reading

    @property
    def is_likely(self) -> bool:
        return self.fit >= _FIT_ENOUGH


def readings(data: bytes) -> list[Reading]:
    """For each encoding in which the bytes can be read, the best first."""
    written = list(dict.fromkeys(match[0][:120] for match in islice(_WORD.finditer(data), 20 * _MOST_WORDS)))
    found = []
    for encoding in _ENCODINGS:
        try:
            data.decode(encoding.codec)
        except UnicodeDecodeError:
            continue
        words = [word.decode(encoding.codec, "ignore") for word in written[:_MOST_WORDS]]
        fitting = sum(_fit(word, encoding.is_word) for word in words)
        found.append(Reading(encoding.codec, encoding.name, fitting / max(1, len(words)), words))
    western = [word.decode("cp1252", "ignore") for word in written[:_MOST_WORDS]]
    return sorted(found, key=lambda reading: _rank(reading, western))


def _fit(word: str, is_word: Callable[[str], bool]) -> float:
    parts = [part.strip(_ROUND_WORDS) for part in _BETWEEN_WORDS.split(word)]
    for part in parts:
        if not (part.isascii() or _SIGN.fullmatch(part) or (is_word(part) and _has_usual_case(part))):
            return 0
    return 0.7 if _DOUBTFUL.search(word.lower()) else 1


def _rank(reading: Reading, western: list[str]) -> float:
    """Lower is better. For each word that it reads otherwise than Windows-1252, a reading must do better."""
    differing = sum(word != other for word, other in zip(reading.words, western, strict=True))
    is_too_short = reading.codec == "cp949" and sum(map(len, reading.words)) < _FEWEST_KOREAN
    lead = _LEAD_A_WORD * differing + min(_LEAD_IN_ALL, 0.08 * len(western)) if differing else 0
    handicap = lead / max(1, len(western))
    return handicap - reading.fit + (0.01 if is_too_short else 0)

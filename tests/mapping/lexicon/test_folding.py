"""Folding and splitting by a code page must give what Unicode's own rules give."""

from hypothesis import given
from hypothesis import strategies as st

from mapping.indexing.words import _WORD, words_in
from mapping.lexicon.code_page import CodePage
from mapping.lexicon.folding import _fold_any, fold, fold_character

AWKWARD = "aZ9_ -\0\n\xa0\xad½ßẞÆłŉǅİıΣςᾳΐЙёѣ\u0301\u0345\u0483\u05b0\u05c1\u0653\u093c\u094dᴬ…№ﬁ東か한😀\ud800\ufffe"


def test_words_lose_case_and_accents_in_any_alphabet():
    text = "Straße, Łódź & Ærø: ΆΓΙΟΣ Νικόλαος—Ёлка_1½"
    assert " ".join(words_in(text)) == "strasse lodz aero αγιοσ νικολαοσ елка 11 2"
    assert words_in("Żółć 東京") == ["zolc", "東", "京"]
    assert words_in("ø" * 70) == ["o" * 60, "o" * 10]


@given(st.text(st.sampled_from(AWKWARD) | st.characters(max_codepoint=0x2FFF)))
def test_any_text_gives_what_the_slow_way_gives(text):
    assert fold(text) == _fold_any(text)
    assert words_in(text) == _WORD.findall(_fold_any(text))


def test_every_character_that_is_taken_folds_alike_beside_marks():
    taken = [chr(code) for code in range(0x3000) if fold_character(chr(code)) is not None]
    assert len(taken) > 10_000
    for start in range(0, len(taken), 200):
        text = "\u0345\u0301".join(taken[start : start + 200])
        assert CodePage(fold_character).translate(text) == _fold_any(text)


def test_a_full_code_page_makes_room_for_another_alphabet_in_the_end():
    page = CodePage(fold_character)
    assert page.translate("".join(map(chr, range(256))))
    results = [page.translate("Ёж") for _ in range(60)]
    assert results[0] is None and results[-1] == "еж"

"""Values that invite a wrong reading, ISO 8601 in attributes, and values that say there is no date."""

import random

import pytest

from mapping.dates.iso import read_iso
from mapping.dates.point import iso_day
from mapping.dates.span import read_date
from mapping.dates.undated import says_no_date
from mapping.dates.words import meanings


def edtf(span):
    return span and span.edtf


@pytest.mark.parametrize(
    ("text", "begin", "end"),
    [
        ("-4400..-2000", "-4400-01-01", "-2000-12-31"),
        ("1899/01", "1899-01-01", "1901-12-31"),
        ("1750/1", "1750-01-01", "1751-12-31"),
        ("ca. 1900-10", "1900-01-01", "1910-12-31"),
        ("II-1790", "1790-02-01", "1790-02-28"),
        ("c1923", "1923-01-01", "1923-12-31"),
        ("3rd century BC", "-0299-01-01", "-0200-12-31"),
        ("3. Jh. v. Chr.", "-0299-01-01", "-0200-12-31"),
        ("800-900", "0800-01-01", "0900-12-31"),
        ("sans date [1850/1940]", "1850-01-01", "1940-12-31"),
        ("1800-talet", "1800-01-01", "1899-12-31"),
        ("1920-talet", "1920-01-01", "1929-12-31"),
        ("1848. 03. 15.", "1848-03-15", "1848-03-15"),
        ("século XVIII", "1700-01-01", "1799-12-31"),
        ("12 maja 1926", "1926-05-12", "1926-05-12"),
        ("XIX w.", "1800-01-01", "1899-12-31"),
        ("1930-luku", "1930-01-01", "1939-12-31"),
        ("19. století", "1800-01-01", "1899-12-31"),
        ("19ος αιώνας", "1800-01-01", "1899-12-31"),
        ("1896. május 2.", "1896-05-02", "1896-05-02"),
        ("omkring 1880", "1880-01-01", "1880-12-31"),
    ],
)
def test_the_first_and_last_day(text, begin, end):
    span = read_date(text)
    assert (iso_day(span.start.first), iso_day(span.end.last)) == (begin, end)


READINGS = {
    # A short range, or a month
    "1950-06": "1950-06", "1920s-30s": "192X/193X", "17/5-1814": "1814-05-17",
    "2001-05": "2001-05", "1905/06": "1905/1906", "1910–11": "1910/1911", "1910 - 12": "1910/1912",
    "c. 1921-3": "1921~/1923~", "1914-18 г.": "1914/1918", "1910-11/1911-03": "1910-11/1911-03", "années 1914-1918": "1914/1918",
    # A minus
    "-500": "-0500", "−500": "-0500", "ca. -500": "-0500~", "-0500/-0400": "-0500/-0400", "-500--400": "-0500/-0400",
    "-500 - -400": "-0500/-0400", "-500 to 400": "-0500/0400", "-50/50": "-0050/0050", "-1850/-1700": "-1850/-1700",
    "-1700-1-1": "-1700-01-01", "before -500": "../-0500", "-0500/?": "-0500/..",
    # Early years
    "850?": "0850?", "-500?": "-0500?",
    "ca. 850": "0850~", "anno 800": "0800", "0800": "0800", "751": "0751", "100-200": "0100/0200", "150 r.": "0150",
    "845-1781": "0845/1781", "25 December 800": "0800-12-25", "15 March 44 BC": "-0043-03-15", "10.000 v. Chr.": "-9999",
    "27 BC - AD 14": "-0026/0014", "50 BC-400": "-0049/0400", "Kr. e. 300-200": "-0299/-0199", "50-100 AD": "0050/0100",
    "c. 500-400 BC": "-0499~/-0399~", "500 BC?": "-0499?", "i. e. 1500": "-1499",
    # What is real beside a placeholder
    "1900-01-00": "1900-01", "19000000": "1900", "1970-01-01": "1970-01-01", "1900-01-01/9999-12-31": "1900-01-01/..",
    "1899-12-01/1899-12-30": "1899-12-01/1899-12-30", "1970-01-01T12:30:00Z": "1970-01-01",
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_what_has_one_reading_after_all(text, expected):
    assert edtf(read_date(text)) == expected


LEFT_ALONE = [
    # A short range, or a month
    "1921-3", "1905-06", "1900-10", "2010-11", "2000-01", "1899-00", "1950/05", "1921/3", "ca. 1950-06", "1900-10?", "before 1900-10",
    "1901-02/1903-04", "3 May 1900-10", "1900/01-1905/06",
    # A dash that may or may not be a minus
    "- 300", "-50", "-500-400", "-500 -400", "-1850-1860", "-250000,-1701", "-500 BC", "400/-500", "-1850-05-03",
    # Roman numerals
    "VIII", "XII", "I", "IV-VI", "1934 XII", "1935-XIII", "1790-II", "XIII-1790", "21st", "12a", "s. 19",
    # Years that may have lost a digit
    "195", "[195]", "ca. 195", "192-195", "168 -1684", "850-?", "91/200", "'800", "12 May 26",
    # Other calendars
    "an II", "an XIII", "an II-1900", "1790-an II", "18 brumaire an VIII", "anno XIV", "5687", "1320 AH", "1320 h.", "1320 (H)",
    "1320/1902", "1276 / 1859", "١٣٢٠", "3000 BP",
    # Eras
    "300 BC - 200", "300-luku e.Kr.", "[i.e. 1901]", "i.e. 1901", "a.C. 300", "1920s BC", "0 AD",
    # "Since" in French, December in Norwegian
    "dès 1900",
    # Lists
    "undated, 1920", "1957 and undated", "1883 en z.d", "1632 en 1633", "17th and 19th centuries", "May 1900 (3)",
]  # fmt: skip


@pytest.mark.parametrize("text", LEFT_ALONE)
def test_what_could_be_read_wrongly_is_left_alone(text):
    assert edtf(read_date(text)) is None
    assert not says_no_date(text)


NO_DATE = [
    "undated", "Undated.", "n.d.", "s.d.", "s.a.", "[s.d.]", "(s. d.)", "o. J.", "o.D.", "ohne Datum", "z.j.", "Z. d.", "sans date",
    "non daté", "sin fecha", "s.f.", "s/f", "b.d.", "b.r.", "u.å.", "odaterad", "é.n.", "χ.χ.", "б.г.", "unknown", "date unknown",
    "senza data", "sem data", "nedatováno", "fără dată", "be datos", "bez datuma", "dateerimata", "päiväämätön", "gan dáta",
    "bla data", "udatert", "0000", "0000-00-00", "00.00.0000", "0001-01-01", "0001-01-01T00:00:00Z", "01.01.0001", "0001", "9999",
    "9999-12-31", "31.12.9999", "99999999", "-9999", "0000/9999", "0000-9999", "0001-01-01/9999-12-31", "----", "uuuu", "XXXX-XX-XX",
    "?", "[?]", "0", "1970-01-01T00:00:00Z", "1970-01-01 01:00:00", "1899-12-30", "1899-12-30T00:00:00", "30.12.1899",
    "1753-01-01T00:00:00",
]  # fmt: skip


@pytest.mark.parametrize("text", NO_DATE)
def test_what_says_that_there_is_no_date(text):
    assert says_no_date(text)
    assert edtf(read_date(text)) is None and edtf(read_iso(text)) is None


@pytest.mark.parametrize(
    "text", ["1900", "s.d. [1900]", "XX", "Neolithic", "1900/9999", "May", "unknown artist"]
)
def test_what_says_more_than_that(text):
    assert not says_no_date(text)


ISO_READINGS = {
    "1910-11": "1910-11", "19101105": "1910-11-05", "191011": "1910-11", "18720601/18720630": "1872-06-01/1872-06-30",
    "1882-12-09 / 1891-03-03": "1882-12-09/1891-03-03", "1905-06/1906-07": "1905-06/1906-07", "../1900": "../1900", "/1900": "../1900",
    "1900/..": "1900/..", "1900/": "1900/..", "0800": "0800", "08001225": "0800-12-25", "-0050": "-0050", "-1850": "-1850",
    "-0300/-0201": "-0300/-0201", "-0500/0000": "-0500/0000", "0001/0100": "0001/0100", "1910-11-05T10:00:00+01:00": "1910-11-05",
    "19101105T1000/19101106T1200": "1910-11-05/1910-11-06", "1900/9999": "1900/..", "0000/1900": "../1900",
    "19000101/99991231": "1900-01-01/..", "00000000/19001231": "../1900-12-31", "0001-01-01/1900": "../1900", "19000000": "1900",
    "1910-11-05/07": "1910-11-05/1910-11-07", "1914-1918": "1914/1918", "1914-18": "1914/1918", "1914/18": "1914/1918",
    "ca. 1900": "1900~", "0000/0000": None, "1950/1940": None, "19000230": None, "8450/1781": None, "19531954": None, "": None, "/": None,
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), ISO_READINGS.items())
def test_an_attribute_means_what_iso_8601_says(text, expected):
    assert edtf(read_iso(text)) == expected


def test_any_mix_of_words_gives_an_ordered_span_or_nothing():
    chance = random.Random(1)
    words = sorted(" ".join(phrase) for phrase in meanings())
    signs = [*"-/.?[]() 0²", "--", "..", "1900", "1910", "850", "12", "3.", "00", "XIV", "V", "9999", "BC"]
    for _ in range(3000):
        pieces = [
            chance.choice(words if chance.random() < 0.2 else signs) for _ in range(chance.randint(1, 6))
        ]
        text = chance.choice(["", " "]).join(pieces)
        says_no_date(text)
        for span in (read_date(text), read_iso(text)):
            assert span is None or not (span.start and span.end) or span.start.first <= span.end.last, text

"""Dates as each language writes them, and the tables of words behind that."""

import pytest

from mapping.dates.span import read_date
from mapping.dates.words import COMMON, MONTHS, meanings

# Each reading, and the ways to write it, separated by "|".
WRITINGS = {
    "1926-05-12": """12 май 1926 г. | 12. května 1926 | d. 12. maj 1926 | den 12 maj 1926 | am 12. Mai 1926 | 12 Μαΐου 1926 |
        12η Μαΐου 1926 | Wednesday, the 12th of May 1926 | 12 de mayo de 1926 | 12. mail 1926. a. | 12. toukokuuta 1926 |
        toukokuun 12. päivänä 1926 | le 12 mai 1926 | an 12ú Bealtaine 1926 | 12. svibnja 1926. godine | 1926. május 12. |
        1926. május 12-én | 1926. évi május hó 12. | 12 maggio 1926 | 1926 m. gegužės 12 d. | 1926 m. gegužės mėn. 12 d. |
        1926. gada 12. maijs | 1926. g. 12. maijā | 12 ta' Mejju 1926 | it-12 ta’ Mejju 1926 | 12 mei 1926 | 12 maja 1926 r. |
        dnia 12 maja 1926 roku | 12 de maio de 1926 | 12 mai 1926 | 12. mája 1926 | 12. maja 1926 | 12 V 1926 | 12.V.1926 r. |
        12. V. 1926 | 12-V-1926 | 12/V/1926 | 12.v.1926 | 1926. V. 12. | 1926. 05. 12. | 12. 5. 1926 | 12.05.1926 г. |
        12-May-1926 | 1926-May-12 | 12.5.1926. | 1926.05.12 | 12.05.1926 14:30""",
    "1926-05": """май 1926 г. | květen 1926 | v květnu 1926 | maj 1926 | i maj 1926 | Μάιος 1926 | toukokuussa 1926 | 1926. május |
        1926 májusában | 1926 m. gegužė | w maju 1926 r. | V 1926 | V.1926 | V-1926 | V/1926 | 1926. V. | 05/1926 | 5.1926 |
        1926. 05. | May-1926 | Ende Mai 1926 | mayo de 1926 | 00.05.1926 | 1926-05-00 | 1926-05-XX""",
    "1926": """1926 r. | 1926r. | w 1926 roku | 1926 г. | 1926 m. | 1926. gads | 1926. g. | roku 1926 | v roce 1926 | leta 1926 | år 1926 |
        vuonna 1926 | 1926. a. | 1926-ban | anul 1926 | im Jahre 1926 | anno 1926 | en 1926 | nel 1926 | i 1926 | το 1926 |
        ©1926 | kesä 1926 | Spring 1926 | 1926 AD | 1926-00-00 | 00.00.1926""",
    "1900~": """около 1900 г. | kolem roku 1900 | kol. r. 1900 | omkr. 1900 | o. 1900 | um 1900 | περίπου 1900 | περ. 1900 | c1900 | ca1900 |
        h. 1900 | umbes 1900 | 1900. a. paiku | n. 1900 | noin 1900 | v. 1900 | vers 1900 | timpeall 1900 | oko 1900. | 1900 körül |
        1900 k. | kb. 1900 | 1900 circa | 1900 c. | apie 1900 m. | ap 1900. gadu | madwar l-1900 | ok. 1900 | por volta de 1900 |
        în jurul anului 1900 | okolo roku 1900 | okoli leta 1900 | rundt 1900 | ~1900 | 1900~ | ± 1900 | 1900 (ca.) | c:a 1900 |
        s.d. (vers 1900) | o.J. [um 1900] | undated [ca. 1900] | [s.d., ca. 1900] | b.r. [ok. 1900] | é.n. [1900 körül] |
        χ.χ. [περ. 1900] | б.г. [ок. 1900] | z.j. ca. 1900 | [u.å.] [ca 1900] | n.d. [c.1900]""",
    "../1900": """преди 1900 г. | před rokem 1900 | før 1900 | före 1900 | πριν το 1900 | enne 1900. aastat | ennen vuotta 1900 | roimh 1900 |
        prije 1900. | 1900 előtt | iki 1900 m. | pirms 1900. gada | qabel l-1900 | przed 1900 r. | do 1900 | înainte de 1900 |
        pred letom 1900 | ante 1900 | pre-1900 | bis 1900 | 1900-ig | ../1900 | ?-1900 | 0000-1900 | ..1900""",
    "1900/..": """след 1900 г. | po roce 1900 | efter 1900 | etter 1900 | μετά το 1900 | pärast 1900 | vuoden 1900 jälkeen | tar éis 1900 |
        nakon 1900. | 1900 után | po 1900 m. | pēc 1900. g. | wara l-1900 | depois de 1900 | după 1900 | na 1900 | post 1900 |
        seit 1900 | od 1900 | fra 1900 | 1900 onwards | 1900-9999 | 1900/9999 | 1900-... | 1900-present""",
    "1850/1860": """между 1850 и 1860 г. | от 1850 до 1860 г. | mezi lety 1850 a 1860 | 1850 až 1860 | mellem 1850 og 1860 |
        fra 1850 til 1860 | μεταξύ 1850 και 1860 | από το 1850 έως το 1860 | 1850 kuni 1860 | vuosina 1850–1860 |
        vuosien 1850 ja 1860 välillä | vuodesta 1850 vuoteen 1860 | idir 1850 agus 1860 | između 1850. i 1860. | 1850.-1860. |
        1850 és 1860 között | 1850-től 1860-ig | 1850-1860 között | nuo 1850 iki 1860 m. | no 1850. līdz 1860. gadam |
        bejn l-1850 u l-1860 | między 1850 a 1860 | od 1850 do 1860 r. | w latach 1850-1860 | 1850-1860 гг. | entre 1850 e 1860 |
        între 1850 și 1860 | anii 1850-1860 | med 1850 in 1860 | mellan 1850 och 1860 | de 1850 à 1860 | dal 1850 al 1860 |
        tra il 1850 e il 1860 | fra 1850 e 1860 | von 1850 bis 1860 | von 1850-1860 | from 1850 to 1860 | 1850..1860 |
        after 1850, before 1860 | sans date [1850/1860] | sin fecha (1850-1860)""",
    "192X": """1920-talet | 1920-tallet | 1920-årene | 1920-åra | 1920-luku | 1920-luvun alku | 1920'erne | 1920-as évek | 1920er Jahre |
        lata 20. XX w. | lata 20-te XX wieku | 20. léta 20. století | 20. roky 20. storočia | 20. leta 20. stoletja | anii 1920 |
        δεκαετία του 1920 | 1920-те години | 20-те години на XX век | 1920-ih | 1920-e | 1920. aastad | 1920ndad | 20. gs. 20. gadi |
        1920. gadi | 1920-ieji | na 1920idí | snin 1920 | década de 1920 | anos 20 do século XX | anni '20 del XX secolo |
        20er Jahre des 20. Jahrhunderts | de jaren 1920 | les années 1920 | early 1920s | mid-1920s | 1920's | [192-] | [192-?] | 192u""",
    "18XX": """XIX век | ХІХ в. | 19-ти век | 19. stol. | 2. pol. 19. století | 19. århundrede | 1800-tallet | början av 1800-talet | 1800-luku |
        1800-luvun loppu | 19ος αιώνας | τέλη 19ου αι. | β' μισό του 19ου αιώνα | 19. sajand | 19. sajandi II pool | 19. vuosisata |
        an 19ú haois | 19. st. | druga polovica 19. stoljeća | XIX. század | 19. sz. második fele | XIX a. | XIX a. pab. | XIX a. II pusė |
        19. gs. beigas | is-seklu 19 | XIX wiek | XIXw. | 2. poł. XIX w. | I połowa XIX wieku | séc. XIX | finais do século XIX |
        secolul al XIX-lea | a doua jumătate a secolului al XIX-lea | 19. storočie | 19. stoletje | 19. århundre | 19. hundreåret |
        nineteenth century | first half of the nineteenth century | Ottocento | seconda metà del XIX secolo | fin du XIXe siècle |
        a finales del siglo XIX | 1. H. 19. Jh. | 19. Jh., 2. Hälfte | 19. Jh. (1. Hälfte) |
        mid-late 19th century | XIXe | [18--] | [18--?] | 18uu | s.d. [XIXe siècle]""",
    "18XX/19XX": """XIX/XX w. | przełom XIX i XX w. | přelom 19. a 20. století | 19.-20. Jh. | 19./20. Jh. | XIX a. pab. - XX a. pr. | XIX-XX |
        1800-1900-talet | secc. XIX-XX | 19th and 20th centuries | 19ος-20ός αι. | [18---19--] | s. XIX-s. XX""",
    "-02XX": """3rd century B.C. | 3rd c. BCE | 3. Jh. v. Chr. | IIIe siècle av. J.-C. | IIIe s. av. J.-C. | III w. p.n.e. | III век пр.Хр. |
        3. století př. n. l. | 3. årh. f.Kr. | 3ος αι. π.Χ. | siglo III a. C. | s. III a. de C. | 3. sajand eKr | 3. vuosisata eKr. |
        200-luku eaa. | 3ú haois R.Ch. | 3. st. pr. Kr. | i. e. 3. század | Kr. e. III. század vége | III secolo a.C. | III a. pr. Kr. |
        3. gs. p.m.ē. | seklu 3 QK | 3e eeuw v.Chr. | século III a.C. | sec. III î.Hr. | 3. storočie pred Kr. | 3. stoletje pr. n. št. |
        late 3rd century BC""",
    "-02XX/-01XX": "3rd-2nd century BC | 3.-2. Jh. v. Chr. | IIIe-IIe siècles av. J.-C. | III-II w. p.n.e. | i. e. 3-2. század",
    "-00XX/00XX": "1st century BC - 1st century AD | I w. p.n.e. - I w. n.e. | s. I a.C. - s. I d.C. | 1. Jh. v. Chr.-1. Jh. n. Chr.",
    "-0043": """44 BC | 44 a.C. | 44 eKr. | 44 f.Kr. | 44 f. Kr. | 44 pr. Kr. | i. e. 44 | i.e. 44 | Kr. e. 44 | 44 г. пр.н.е. | 44 r. p.n.e. |
        44 π.Χ. | 44 m. pr. Kr. | 44. g. p.m.ē. | 44 e.m.a. | 44 î.e.n. | 44 av. J.-C.""",
    "0079": """AD 79 | 79 CE | 79 d.C. | 79 e.Kr. | 79 e. Kr. | 79 jKr. | 79 pKr | 79 po Kr. | i. sz. 79 | Kr. u. 79 | 79 n.e. | 79 μ.Χ. |
        79 сл.Хр. | 79 n. l. | 79 d.Hr. | 79 WK | 79 apr. J.-C. | 0079""",
    "1926-05-03/1926-05-12": """3.-12. května 1926 | 3-12 V 1926 | 3.-12.5.1926 | 1926. május 3-12. | 1926 m. gegužės 3-12 d. |
        del 3 al 12 de mayo de 1926 | du 3 au 12 mai 1926 | vom 3. bis 12. Mai 1926 | 3.5.-12.5.1926""",
}
CASES = [(" ".join(text.split()), edtf) for edtf, texts in WRITINGS.items() for text in texts.split("|")]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_each_language_is_read(text, expected):
    span = read_date(text)
    assert span and span.edtf == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("listopad 1918", "1918"),
        ("11 listopada 1918", "1918"),
        ("11 listopada 1918 r.", "1918-11-11"),
        ("29. listopada 1918. godine", "1918-10-29"),
        ("u listopadu 1918.", "1918-10"),
        ("17. listopadu 1989", "1989-11-17"),
        ("5 lip 1920", "1920"),
        ("srp 1920", "1920"),
        ("srpen 1920", "1920-08"),
        ("sierpień 1920", "1920-08"),
        ("srpanj 1920", "1920-07"),
        ("lipiec 1920", "1920-07"),
        ("lipanj 1920", "1920-06"),
        ("des. 1905", "1905-12"),
    ],
)
def test_a_month_that_differs_between_languages_needs_another_word_to_settle_it(text, expected):
    assert read_date(text).edtf == expected


def test_no_month_name_gives_another_month():
    for phrase, known in meanings().items():
        for month in {MONTHS.index(meaning.keyword) + 1 for meaning in known if meaning.keyword in MONTHS}:
            start = read_date(f"15 {' '.join(phrase)} 1900").start
            assert start.year == 1900 and start.month in (0, month), phrase


def test_every_language_has_the_basic_words():
    keywords = {}
    for known in meanings().values():
        for meaning in known:
            keywords.setdefault(meaning.language, set()).add(meaning.keyword)
    del keywords[COMMON]
    assert len(keywords) == 27  # those of the EU, two kinds of Norwegian, and Latin
    for language, found in keywords.items():
        assert found >= {*MONTHS, "YEAR", "CIRCA", "BETWEEN", "AND", "PART", "BC", "AD"}, language


def test_the_table_of_months_is_what_its_generator_writes():
    pytest.importorskip("babel")
    from tools import month_names

    assert month_names.TABLE.read_text(encoding="utf-8") == month_names.table()

"""An ordinary file in another encoding, or with a column of notes, gives what a clean one gives."""

import pytest

from stook import FileWarning, UsageError
from stook.curation.enrichments import list_enrichments
from stook.curation.vocabularies import add_vocabulary
from stook.installation.text_files import read_text
from stook.jobs.edit_source import import_sources
from stook.jobs.refresh import import_enrichments
from tests.support.records import edm, said

TEXTS = {
    "cp1252": [
        "Noë, “CAFÉ”, São João, Ångström",
        "Müller",
        "Tromsø",
        "crème brûlée",
        "Müller, Sørensen, Göteborg, Çanakkale, Málaga, Nîmes, Côte, Ærø, Café, Zürich, Köln, Suðurnes, Århus, Växjö",
        "£5, 3 m²",
        "à",
    ],
    "cp1250": [
        "Dvořák",
        "Čapek",
        "Łódź",
        "Kraków, Wałęsa",
        "Győr, Petőfi, Erdős, Kőszeg",
        "Babić",
        "Ľubovňa",
    ],
    "cp1257": ["Čiurlionis, Klaipėda, Rīga, Liepāja, Šiaulių"],
    "cp1254": ["İstanbul, Kadıköy, Ağrı, Şişli"],
    "cp1251": ["Москва", "Пушкин, Толстой", "Київ, Львів", "София, Пловдив"],
    "cp1253": ["Αθήνα", "Κνωσός, Θεσσαλονίκη"],
    "gbk": ["北京", "故宫博物院，明代瓷器", "上海,图书馆"],
    "cp932": ["東京", "葛飾北斎の浮世絵", "ポスター,京都"],
    "cp950": ["故宮博物院，臺北"],
    "mac-roman": ["Müller, Köln, Málaga, Genève"],
}


@pytest.mark.parametrize(("codec", "text"), [(codec, text) for codec in TEXTS for text in TEXTS[codec]])
def test_a_file_is_read_in_its_encoding_and_the_guess_is_said(tmp_path, codec, text):
    (path := tmp_path / "terms.csv").write_bytes(f"label;uri\n{text};http://example.org/1\n".encode(codec))
    with pytest.warns(FileWarning, match="line 2 is not UTF-8, and was read as .* which gives .*--encoding"):
        assert read_text(path).split("\n")[1].startswith(f"{text};")


def test_where_two_encodings_fit_the_other_is_shown_too(lite):
    (path := lite.folder / "v.csv").write_bytes("label,uri\nPetőfi,http://example.org/1\n".encode("cp1250"))
    said = lite.cli("vocabulary", "add", "v", path).stderr
    assert "Note: " in said and "gives 'Petőfi'" in said and "--encoding cp1252 gives 'Petõfi'" in said
    assert lite.cli("vocabulary", "add", "v", path, "--encoding", "cp1250").stderr == ""


@pytest.mark.parametrize(
    "data", [b"No\xeb\n" + "Béfâ".encode(), "Béfâ".encode() + b"\nNo\xeb", b"a\xb6\xf7\xa4b \xaf\xd7\xb8x"]
)
def test_bytes_that_fit_no_encoding_are_refused(tmp_path, data):
    (path := tmp_path / "terms.csv").write_bytes(data)
    with pytest.raises(UsageError, match="the encoding is unclear"):
        read_text(path)


SKOS = "http://www.w3.org/2004/02/skos/core#"
VOCABULARIES = {
    "v.ttl": f'<http://example.org/d> <{SKOS}prefLabel> "Dvořák" .',
    "v.rdf": f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{SKOS}">'
    '<Concept r:about="http://example.org/d"><prefLabel>Dvořák</prefLabel></Concept></r:RDF>',
    "v.csv": "label;uri;Notes;\nDvořák;http://example.org/d;ask Eva;to do\n;;only a note;\n",
}


@pytest.mark.parametrize("name", VOCABULARIES)
def test_each_kind_of_vocabulary_is_read_alike(lite, name):
    (path := lite.folder / name).write_bytes(VOCABULARIES[name].encode("cp1250"))
    with pytest.warns(FileWarning):
        add_vocabulary(lite, "v", path, ["dc:subject"])
    lite.load({"a": edm(more="<dc:subject>Dvořák</dc:subject>")})
    assert said(lite.exported()["s/a"], "//skos:Concept/*") == ["Dvořák"]


def test_sources_may_have_notes_and_decimal_commas(lite, repo):
    path = lite.file("s.csv", f"name;url;pause;hold percent;Remarks\ns;{repo.url};0,5;12,5%;slow at night\n")
    with pytest.warns(FileWarning, match="column 5 was passed over, for 'remarks'"):
        import_sources(lite, path)
    assert lite.source("s").settings == {"pause": 0.5, "hold_percent": 12.5}


@pytest.mark.parametrize(
    ("column", "cell", "refusal"),
    [("shedule", "@daily", "did you mean schedule"), ("timeout", "1,000", "timeout")],
)
def test_a_misspelt_column_and_an_ambiguous_number_are_still_refused(lite, repo, column, cell, refusal):
    with pytest.raises(UsageError, match=refusal):
        import_sources(lite, lite.file("s.csv", f"name;url;{column}\ns;{repo.url};{cell}\n"))


def test_enrichments_may_have_notes(lite):
    lite.load({"a": edm()})
    with pytest.warns(FileWarning, match="'checked_by_eva'"):
        import_enrichments(
            lite,
            lite.file("e.csv", "item;property;value;confidence;Checked by Eva\n/s/a;subject;x;0,8;yes\n"),
        )
    assert [row["confidence"] for row in list_enrichments(lite)] == [0.8]


@pytest.mark.parametrize(
    "point", ["59.33,18.07", "59,33; 18,07", "59,33 18,07", "59,33, 18,07", "59,33,18,07"]
)
def test_coordinates_may_have_decimal_commas(lite, point):
    add_vocabulary(
        lite, "v", lite.file("v.csv", f'label,uri,coordinates\nOslo,http://example.org/o,"{point}"\n')
    )
    lite.load({"a": edm(more="<dcterms:spatial>Oslo</dcterms:spatial>")})
    assert said(lite.exported()["s/a"], "//wgs84_pos:lat | //wgs84_pos:long") == ["59.33", "18.07"]

import codecs
import zipfile

import pytest

from stook.views.history import original
from tests.support.records import FILLED, component, ead, edm, ese

RECORD = '<?xml version="1.0" encoding="{}"?>\n' + edm(
    "a", "Café “Ünï”", more="<dc:description>two\nlines</dc:description>"
)
SAVED = {
    "bom": codecs.BOM_UTF8 + RECORD.format("UTF-8").encode(),
    "utf16": RECORD.format("UTF-16").encode("utf-16"),
    "utf16 that claims utf8": RECORD.format("UTF-8").encode("utf-16"),
    "utf16 without a mark": RECORD.format("UTF-16").encode("utf-16-be"),
    "cp1252": RECORD.format("windows-1252").encode("cp1252"),
    "cp1252 that claims latin1": RECORD.format("ISO-8859-1").encode("cp1252"),
    "cp1252 that claims utf8": RECORD.format("UTF-8").encode("cp1252"),
    "crlf and blank lines": ("\n\n" + RECORD.format("UTF-8")).replace("\n", "\r\n").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them_give_the_same_items(lite, form):
    lite.load({"a": RECORD.format("UTF-8")}, "clean")
    with zipfile.ZipFile(lite.folder / "saved.ZIP", "w") as archive:
        archive.writestr("export/A.XML", SAVED[form])
        archive.writestr("__MACOSX/export/._A.XML", b"\0\5\26\7")
    lite.add(lite.folder / "saved.ZIP")
    assert lite.harvest()["records"]["seen"] == 1
    assert lite.exported()["s/a"] == lite.exported("clean")["clean/a"]
    assert original(lite, "s", "export/A.XML") == SAVED[form]


def test_reordering_a_file_of_records_changes_nothing(app):
    app.load({"all": f"<metadata>{ese('a')}{ese('b')}{ese('c')}</metadata>"})
    result = app.load({"all": f"<metadata>{ese('c')}{ese('a')}</metadata>"})
    assert (result["records"]["unchanged"], app.titles()) == (2, ["Title a", "Title c"])


def test_an_unreadable_file_keeps_its_records(lite):
    lite.load({"box #1": f"<metadata>{ese('a')}{ese('b')}</metadata>", "c": ese("c"), "d": ese("d")})
    result = lite.load({"box #1": "<metadata><cut", "c": ese("c")})
    assert (result["records"]["quarantined"], lite.titles()) == (1, ["Title a", "Title b", "Title c"])


def test_saved_responses_give_the_latest_state_every_time(lite, repo):
    def saved():
        return repo.envelope(
            f"<ListRecords>{''.join(map(repo.written, repo.entries[:3]))}</ListRecords>"
        ).body.decode()

    files = {"1": saved()}
    repo.put("0", title="Later")
    repo.delete("1")
    files["2"] = saved()
    lite.load(files)
    assert lite.load(files)["rewritten"] == 0 and lite.titles() == ["Later", "Title 2"]


def test_external_entities_and_dtds_are_never_read(lite, new_server):
    server = new_server(lambda asked: pytest.fail("fetched"))
    secret = lite.file("secret.txt", "SECRET")
    dtd = lite.file("ead.dtd", '<!ENTITY fromdtd "SECRET">')
    doctype = f"""<!DOCTYPE ead SYSTEM "{dtd}" [<!ENTITY % remote SYSTEM "{server.url}"> %remote;
        <!ENTITY file SYSTEM "{secret}"> <!ENTITY own "Mill &#38;#38; Co"> <!NOTATION jpeg SYSTEM "jpeg">
        <!ENTITY scan SYSTEM "https://example.org/scan.jpg" NDATA jpeg>]>"""
    unit = '<c><did><unittitle>&own; &eacute; &file; &fromdtd;</unittitle><dao entityref="scan"/></did></c>'
    plain = f'<!DOCTYPE ead SYSTEM "{server.url}">' + ead(component("Plain"), eadid="G")
    assert lite.load({"a": doctype + ead(unit), "b": plain}, **FILLED)["items"]["valid"] == 2
    assert lite.titles() == ["Mill & Co é &file; &fromdtd;", "Plain"] and not server.asked


def test_entity_expansion_is_refused(lite):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    lite.add(lite.file("bomb.xml", f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e10;</a>'))
    assert "entities expand" in lite.harvest()["message"]


def test_a_zip_that_unpacks_beyond_reason_is_refused(lite):
    with zipfile.ZipFile(lite.folder / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(8):
            archive.writestr(f"{number}.xml", b" " * 900_000)
    lite.add(lite.folder / "bomb.zip", max_response_mb=1)
    assert "past the limits" in lite.harvest()["message"]

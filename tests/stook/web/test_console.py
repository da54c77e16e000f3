"""The console's forms, without a browser."""

import io
import zipfile
from pathlib import Path

import pytest

from stook.curation.enrichments import list_enrichments
from stook.installation.catalogue import CATALOGUE
from stook.installation.errors import UsageError
from stook.jobs.remove_source import remove_source
from stook.sources.manage import name_from
from stook.sources.rule_sets import rule_set_data, without_rule
from stook.sources.settings import SourceSettings
from stook.views.collections import list_collections
from stook.views.console_words import console_remedy
from stook.views.runs import list_runs
from stook.views.settings_form import form_groups
from stook.views.status import list_sources
from tests.support.installation import eventually
from tests.support.records import CC0, FILLED, component, dc, ead, edm
from tests.support.visitors import signed_in


@pytest.fixture
def olaf(lite):
    return signed_in(lite, lite.serve(pictures=False).url, "olaf", "operator")


def when_idle(app):
    eventually(lambda: all(run["finished"] for run in list_runs(app)))


def test_an_upload_becomes_a_draft_gets_new_files_is_exported_and_removed(lite, olaf):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in "ab":
            archive.writestr(f"{name}.xml", edm(name) + f"<!--{'x' * 70_000}-->")
    assert olaf.send_form("/upload-source", files={"file": ("empty.xml", b"")}).status_code == 400
    olaf.send_form("/upload-source", files={"file": ("../../s.dat", packed.getvalue())})
    eventually(lambda: len(lite.items()) == 2)
    folder = Path(lite.source("s").location)
    assert [file.name for file in folder.parent.glob("*/*")] == ["s.dat.zip"]
    assert lite.source("s").settings == {"published": False}

    when_idle(lite)
    picture = '<edm:object rdf:resource="https://example.org/c.jpg"/>'
    olaf.send_form("/sources/s/files", files={"file": ("c", edm("c", aggregation=picture).encode())})
    eventually(lambda: len(lite.items()) == 3)
    grid = olaf.get("/sources/s/items")
    assert "c.jpg" not in grid.text and "img-src 'self';" in grid.headers["content-security-policy"]
    exported = zipfile.ZipFile(io.BytesIO(olaf.get("/export?source=s&format=ese").content))
    assert exported.namelist() == ["a.xml", "b.xml", "c.xml"]
    when_idle(lite)
    assert olaf.send_form("/sources/s/remove-file", file="../x").status_code == 404
    olaf.send_form("/sources/s/remove-file", file="c.xml")
    eventually(lambda: len(lite.items()) == 2)

    when_idle(lite)
    assert olaf.send_form("/sources/s/remove", confirmed="t").status_code == 400
    olaf.send_form("/sources/s/remove", confirmed="s")
    eventually(lambda: not list_sources(lite) and not folder.exists())


def test_vocabularies_enrichments_and_collections(lite, olaf):
    lite.load({"a": edm("a", more="<dc:subject>Mühle</dc:subject>"), "bad": edm("bad", rights="")})
    sheet = olaf.get("/sources/s/values.csv").content.decode("utf-8-sig")
    filled = sheet.replace("false,", "false,http://example.org/mill").encode("cp1252")
    loaded = olaf.send_form("/vocabularies", files={"file": ("mills.csv", filled)}).text
    assert "1 distinct value will link" in loaded and "mills.csv, line 2 is not UTF-8" in loaded
    olaf.send_form("/reingest-stale")
    eventually(lambda: "example.org/mill" in lite.exported()["s/a"])

    when_idle(lite)
    refused = olaf.send_form(
        "/enrichments", files={"file": ("e.csv", b"item,property,value\n/s/x,dc:subject,A")}
    )
    assert refused.status_code == 400 and "The file e.csv, row 2" in refused.text
    olaf.send_form("/enrichments", files={"file": ("e.csv", b"item,property,value\n/s/a,dc:subject,Grain")})
    eventually(lambda: lite.found("grain"))
    when_idle(lite)
    olaf.send_form("/enrichments/remove", id=list_enrichments(lite)[0]["id"])
    eventually(lambda: not lite.found("grain"))

    when_idle(lite)
    assert olaf.send_form("/edit-collection", is_new="true", name="two words").status_code == 400
    olaf.send_form("/edit-collection", is_new="true", name="c", title="Mills", items="/s/bad")
    eventually(lambda: "0 delivered items, and 1 that is invalid" in olaf.get("/item/collection/c").text)
    when_idle(lite)
    olaf.send_form("/remove-collection", name="c")
    assert list_collections(lite) == []


def test_rule_sets_as_text_and_mends_that_are_refused(lite, olaf):
    lite.load({"a": edm("a", rights="")})
    text = '[[rule]]\r\nset = { "edm:rights" = "CC0" }\r\n' + "# padding\r\n" * 9000
    wrong = olaf.send_form("/rules", name="r", text='\r\n[[rule]]\r\non = "dc:nothing"\r\nremove = true')
    assert wrong.status_code == 400 and "line 3" in wrong.text and "dc:nothing" in wrong.text
    assert ">1 item</a>." in olaf.send_form("/rules", name="r", text=text, step="try", tried_on="s").text
    assert olaf.send_form("/rules", name="r", text=text, source="s").status_code == 303
    for based_on in ("0", "7"):
        assert olaf.send_form("/rules", name="r", text="", based_on=based_on).status_code == 400
    assert rule_set_data(lite, "r")["text"] == text.replace("\r", "")

    for fields in (
        {},
        {"rule": "[", "answer": "x"},
        {"setting.xslt": "x.xsl"},
        {"do": "replace", "value": "v"},
    ):
        assert olaf.send_form("/sources/s/apply", **fields).status_code == 400
    trial = olaf.send_form(
        "/sources/s/mend", **{"setting.rights": CC0, "setting.type": ""}, back="//elsewhere"
    )
    assert (
        trial.text.count("The setting “Rights” becomes <b>CC0") == 1
        and 'href="//' not in trial.text
        and not lite.source("s").settings
    )
    checked = olaf.send_form("/sources/s/settings", step="check", schedule="30 2 * * 1-5")
    assert "On Monday to Friday at 02:30, UTC" in checked.text and not lite.source("s").settings
    for usual, typed, stored in (
        ("0 2 * * *", "", "0 2 * * *"),
        ("", "every 3h", "every 3h"),
        ("", "every 3h", None),
    ):
        olaf.send_form("/sources/s/settings", usual_schedule=usual, schedule=typed)
        assert lite.source("s").settings.get("schedule") == stored
        when_idle(lite)


def test_one_rule_is_taken_out_and_the_rest_stays_as_written():
    first, second = '[[rule]]\non = "dc:type"\nsplit = ";"\n', '# why\n[[rule]]\nexclude = "all"\n'
    assert (without_rule(first + second, 1), without_rule(first + second, 2)) == (second, first + "# why")
    with pytest.raises(UsageError):
        without_rule('rule = [{ exclude = "a" }, { exclude = "b" }]', 1)


def test_a_name_in_words_becomes_a_sources_name():
    assert [name_from(words) for words in ("Archives de la Moselle (Métz)", "My.Name")] == [
        "archives-de-la-moselle-metz",
        "My.Name",
    ]


def test_settings_show_what_applies(lite, repo):
    lite.add(repo, "remote", prefix="ead")
    lite.load({"a": edm("a")}, "objects", title_prefix=True)
    lite.load({"a": ead(component("A"))}, "archive", **FILLED)
    remote, objects, archive = (
        {field["name"] for fields in form_groups(lite, name, {}).values() for field in fields}
        for name in ("remote", "objects", "archive")
    )
    assert len(remote) == len(SourceSettings.model_fields) - 9
    assert {"inherit", "title_prefix"} <= archive and {"set", "timeout"}.isdisjoint(archive)
    assert "inherit" not in objects and "title_prefix" in objects


def test_no_remedy_in_the_console_is_a_command():
    assert [
        code for code in CATALOGUE if any(sign in console_remedy(code) for sign in ("stook ", "-o ", "--"))
    ] == []


def test_removing_a_source_leaves_a_folder_that_was_not_uploaded(install, tmp_path):
    app = install(uploads=str(tmp_path))
    app.add(app.file("a.xml", edm()).parent)
    remove_source(app, "s")
    assert app.folder.parent == tmp_path and (app.folder / "a.xml").exists()


def test_values_opens_on_a_field_that_has_some(lite, olaf):
    lite.load({"a": dc(title="The old ferry").replace("dc:subject", "dc:type")})
    assert "The old ferry" in olaf.get("/sources/s/values").text

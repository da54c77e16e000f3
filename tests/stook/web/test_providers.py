import csv
import html
import io
import re

from stook.sources.manage import set_paused
from stook.views.audit import audit_entries
from stook.views.runs import list_runs
from tests.support.installation import eventually
from tests.support.records import CC0, edm
from tests.support.visitors import signed_in

COMMAND = re.compile(r"stook [a-z]+|`| -o |--rights")


def text_of(reply):
    assert reply.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", reply.text)).split())


def test_a_provider_sees_what_to_change_mends_it_and_harvests(lite, repo):
    repo.put("bad", edm("bad", "=Ünïcode", rights=""))
    lite.add(repo)
    lite.harvest()
    lite.load({"a": edm("a")}, "files")
    pia = signed_in(lite, lite.serve().url, "pia", "provider", "s", "files")
    home = text_of(pia.get("/"))
    assert "8 of your 9 objects are delivered. 1 is not." in home
    assert "Give in edm:rights the address of" in home and "from tier 0 to A" in home
    for part in (
        "",
        "/problems",
        "/problems?code=rights.missing",
        "/items",
        "/report",
        "/report?download=true",
    ):
        assert not COMMAND.search(text_of(pia.get("/sources/s" + part))), part
    for path in (
        "/",
        "/sources/s/record?key=oai:bad",
        "/item/s/bad",
        "/api/items/s/bad",
        "/api/sources/s/problems",
        "/api/sources/s/report",
        "/api/sources/files",
    ):
        shown = text_of(pia.get(path))
        assert not COMMAND.search(shown) and str(lite.folder) not in shown, path
    assert not COMMAND.search(pia.get("/sources/s/record?key=absent").text)

    download = pia.get("/sources/s/problems.csv?code=rights.missing")
    [row] = csv.DictReader(io.StringIO(download.content.decode("utf-8-sig")))
    assert (row["record"], row["title"], row["field"]) == ("oai:bad", "'=Ünïcode", "edm:rights")
    assert download.headers["content-disposition"] == 'attachment; filename="s-rights.missing.csv"'
    assert pia.get('/sources/s/problems.csv?code="x').status_code == 400

    set_paused(lite, "s", paused=True)
    assert pia.send_form("/sources/s/harvest").status_code == 409
    set_paused(lite, "s", paused=False)
    repo.put("bad", edm("bad"))
    assert pia.send_form("/sources/s/harvest").status_code == 303
    eventually(
        lambda: "9 of your 9" in text_of(pia.get("/sources/s")) and list_runs(lite, "s")[0]["finished"]
    )
    again = pia.send_form("/sources/s/harvest")
    assert again.status_code == 429 and 800 < int(again.headers["retry-after"]) <= 900
    assert [run["started_by"] == "pia" for run in list_runs(lite, "s")] == [True, False]


def test_a_file_is_tried_and_nothing_is_stored(lite):
    lite.load({"a": edm("a")})
    server = lite.serve(upload_mb=1)
    pia = signed_in(lite, server.url, "pia", "provider", "s")
    before = (lite.items(), list_runs(lite), list(audit_entries(lite)))

    def tried(content):
        return pia.send_form("/sources/s/try", files={"file": ("mine.xml", content)})

    long = edm("new", "A new one", rights="") + "<!--" + "x" * 200_000 + "-->"
    page = text_of(tried(long.encode()))
    assert "0 of 1 would be delivered" in page and "A new one" in page and "Give in edm:rights" in page
    many = "".join(edm(f"n{n}", rights="" if n else CC0) for n in range(12))
    page = text_of(tried(f"<records>{many}</records>".encode()))
    assert "1 of 12 would be delivered" in page and "In 11 objects." in page and "The other 2" in page
    broken = tried(b"<rdf:RDF><unclosed>")
    assert broken.status_code == 400 and "The file mine.xml cannot be read" in broken.text
    assert tried(b" " * 2**21).status_code == 413
    assert pia.post("/sources/s/try", files={"file": ("mine.xml", b"<a/>")}).status_code == 403
    assert pia.send_form("/sources/s/try").status_code == 400
    assert before == (lite.items(), list_runs(lite), list(audit_entries(lite)))

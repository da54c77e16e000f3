import shutil
import subprocess
from io import BytesIO

import pytest
from PIL import Image

from stook.jobs.check_media import check_media
from stook.jobs.reingest import reingest
from stook.views.problems import list_problems
from tests.support.records import FILLED, ead, edm, said
from tests.support.repository import Reply


def picture(width, height, kind):
    Image.new("RGB", (width, height)).save(data := BytesIO(), kind)
    return data.getvalue()


def linking(server, name, kind="IMAGE"):
    xml = edm(
        name,
        kind=kind,
        more="<dc:language>en</dc:language>",
        aggregation=f'<edm:isShownBy rdf:resource="{server.base}/{name}"/>',
    )
    return xml.replace("https://example.org/page", f"{server.base}/page")


def serving(new_server, files):
    page = Reply(b"<html/>", 200, {"Content-Type": "text/html"})
    return new_server(
        lambda asked: page if asked.path.startswith("/page") else files.get(asked.path[1:], Reply(b"", 404))
    )


def test_content_tiers_come_from_real_files(app, new_server):
    def endless(out):
        out.write(picture(1000, 950, "PNG"))
        while not server.released.wait(0.01):
            out.write(b"\0" * 1024)

    files = {
        "large": Reply(picture(1000, 950, "JPEG"), 200, {"Content-Type": "image/jpeg"}),
        "medium": Reply(picture(700, 600, "TIFF"), 200, {"Content-Type": "application/octet-stream"}),
        "small": Reply(picture(400, 250, "GIF"), 200, {"Content-Type": "image/png"}),
        "endless": Reply(headers={"Content-Type": "image/png"}, send=endless),
        "slow": Reply(headers={"Content-Type": "image/png"}, send=lambda out: server.released.wait()),
        "pdf": Reply(b"%PDF-1.4\n" + b" " * 2000),
    }
    server = serving(new_server, files)
    records = {name: linking(server, name, "TEXT" if name == "pdf" else "IMAGE") for name in [*files, "gone"]}
    app.load(records, allow_private_addresses=True, timeout=1.5, retries=0)
    assert {item["content_tier"] for item in app.items().values()} == {None}
    assert "contentTier" not in app.exported(format_name="edm-internal")["s/large"]
    assert check_media(app, "s")["links"] == {"checked": 14, "broken": 2}
    tiers = {name[3:]: item["content_tier"] for name, item in app.items().items()}
    assert tiers == {
        "large": "4",
        "medium": "2",
        "small": "1",
        "endless": "4",
        "pdf": "4",
        "slow": "0",
        "gone": "0",
    }
    assert {problem["item"] for problem in list_problems(app, "s", "media.broken")} == {"/s/gone", "/s/slow"}
    assert "contentTier4" in app.exported(format_name="edm-internal")["s/large"]
    server.asked.clear()
    assert check_media(app, "s")["rewritten"] == reingest(app, "s")["rewritten"] == 0 and not server.asked


def test_links_to_private_addresses_are_not_followed(lite, new_server):
    server = serving(new_server, {})
    lite.load({"a": linking(server, "a")}, check_media=True)
    assert not server.asked and all(
        "private" in problem["detail"] for problem in list_problems(lite, "s", "media.broken")
    )
    assert "media.broken" in lite.codes()


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
@pytest.mark.parametrize(("height", "tier"), [(480, "4"), (478, "1")])
def test_video_height(lite, new_server, height, tier):
    film = lite.folder / "film.mp4"
    subprocess.run(
        ["ffmpeg", "-v", "quiet", "-f", "lavfi", "-i", f"color=s=640x{height}:d=0.1", film], check=True
    )
    server = serving(new_server, {"film": Reply(film.read_bytes(), 200, {"Content-Type": "video/mp4"})})
    lite.load({"a": linking(server, "film", "VIDEO")}, allow_private_addresses=True, check_media=True)
    assert lite.items()["/s/film"]["content_tier"] == tier


METS = """<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink"><fileSec>
<fileGrp USE="THUMBS"><file ID="t"><FLocat x:href="https://example.org/t.jpg"/></file></fileGrp>
<fileGrp USE="DEFAULT"><file ID="b"><FLocat x:href="https://example.org/2.jpg"/></file>
<file ID="a"><FLocat x:href="https://example.org/1.jpg"/></file></fileGrp></fileSec>
<structMap><div><div ORDER="2"><fptr FILEID="b"/></div><div ORDER="1"><fptr FILEID="a"/></div></div></structMap></mets>"""


def test_mets_is_fetched_only_on_request_and_then_kept(app, new_server):
    server = serving(new_server, {"m": Reply(METS.encode())})
    files = {"a": ead(f'<c><did><unitid>1</unitid><dao role="METS" href="{server.base}/m"/></did></c>')}
    app.load(files, allow_private_addresses=True, ead_ids="unitid", **FILLED)
    assert not server.asked and "link.indirect" in app.codes()
    app.edit(fetch_mets=True)
    app.load(files)
    server.close()
    assert reingest(app, "s")["rewritten"] == 0
    views = said(
        app.exported()["s/F_1"], "//edm:isShownBy | //edm:hasView | //edm:object | //edm:isNextInSequence"
    )
    assert [view.rpartition("/")[2] for view in views] == ["1.jpg", "2.jpg", "1.jpg", "t.jpg"]

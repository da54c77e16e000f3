"""A small OAI-PMH repository on loopback, with pictures for the media check."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit
from zlib import crc32

from lxml import etree

from harvester.oai.dates import write_datestamp

RECORDS = Path(__file__).parent / "records"
PREFIXES = {"museum": "edm", "library": "ese", "archive": "ead", "gallery": "lido", "village": "oai_dc"}
_PAGE = 2


def _answer(name: str, arguments: dict[str, str], base: str) -> str:
    verb = arguments.get("verb")
    if verb == "Identify":
        return (
            f"<Identify><repositoryName>The fictional {name}</repositoryName>"
            "<deletedRecord>persistent</deletedRecord><granularity>YYYY-MM-DD</granularity></Identify>"
        )
    if verb == "ListMetadataFormats":
        return (
            f"<{verb}><metadataFormat><metadataPrefix>{PREFIXES[name]}"
            f"</metadataPrefix></metadataFormat></{verb}>"
        )
    if verb != "ListRecords":
        return f'<error code="{"noSetHierarchy" if verb == "ListSets" else "badVerb"}"/>'
    document = etree.fromstring((RECORDS / f"{name}.xml").read_bytes().replace(b"{base}", base.encode()))
    start = int(arguments.get("resumptionToken", 0))
    records = "".join(
        f"<record><header><identifier>oai:{name}.example.org:{number}</identifier><datestamp>2020-01-01</datestamp></header>"
        f"<metadata>{etree.tostring(record, encoding='unicode')}</metadata></record>"
        for number, record in enumerate(document[start : start + _PAGE], start + 1)
    )
    token = start + _PAGE if start + _PAGE < len(document) else ""
    return (
        f"<{verb}>{records}<resumptionToken "
        f'completeListSize="{len(document)}">{token}</resumptionToken></{verb}>'
    )


def _picture(name: str) -> bytes:
    """Stooks under a moon, in colours that follow the name."""
    from PIL import Image, ImageDraw

    hue = 190 + crc32(name.encode()) % 60
    image = Image.new("RGB", (1200, 800), f"hsl({hue}, 35%, 32%)")
    draw = ImageDraw.Draw(image)
    draw.ellipse((820, 110, 1000, 290), "#f3e3b0")
    draw.rectangle((0, 540, 1200, 800), "#8a6a2b")
    for x, size in ((220, 230), (540, 170), (800, 120), (1010, 90)):
        foot = 520 + size
        draw.polygon([(x, foot - 1.5 * size), (x - size / 2, foot), (x + size / 2, foot)], "#dcb55c")
    image.save(data := BytesIO(), "PNG")
    return data.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        url = urlsplit(self.path)
        _, folder, name = [*url.path.split("/", 2), ""][:3]
        if folder in PREFIXES:
            content = _answer(folder, dict(parse_qsl(url.query)), f"http://{self.headers['Host']}")
            date = write_datestamp(datetime.now(UTC))
            page = f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>{date}</responseDate>{content}</OAI-PMH>'
            self._send("text/xml", page.encode())
        elif folder == "media":
            self._send("image/png", _picture(name))
        elif folder == "books":
            self._send("text/html", b"<!doctype html><title>A fictional book</title>A page of Stook's demo.")
        else:
            self.send_error(404)

    def _send(self, media_type: str, body: bytes) -> None:
        self.send_response(200)
        self.send_header("Content-Type", media_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def sample_repository() -> Iterator[str]:
    """Yields its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()

"""Check a link, reading no more of the file than its type and pixel size need."""

import json
import shutil
import subprocess
import warnings
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from harvester.errors import Refused, RequestFailed
from harvester.http.body import decompressed
from harvester.http.transport import Transport, seconds_to_wait, status_error

_SIGNATURES: Final = {
    b"%PDF": "application/pdf",
    b"ID3": "audio/mpeg",
    b"fLaC": "audio/flac",
    b"glTF": "model/gltf-binary",
}
_VAGUE: Final = ("", "application/octet-stream", "binary/octet-stream", "text/plain", "application/download")
# Some formats keep their header at the end; past these sizes the pixel size stays unknown.
_MOST_OF_AN_IMAGE: Final = 32 * 2**20
_MOST_OF_A_VIDEO: Final = 64 * 2**20
_PICTURES: Final = ("JPEG", "PNG", "GIF", "TIFF", "JPEG2000", "BMP", "WEBP")
_CONTAINERS: Final = "mov,mp4,m4a,3gp,3g2,mj2,matroska,webm,avi,ogg,mpeg,mpegts,flv,asf"


class Checked(NamedTuple):
    status: int
    media_type: str = ""
    width: int = 0
    height: int = 0
    error: str = ""


def check_link(transport: Transport, url: str) -> Checked:
    try:
        return transport.retrying(lambda: _look(transport, url), 1)
    except (RequestFailed, Refused) as error:
        return Checked(getattr(error, "status", 0), error=str(error).partition(";")[0])


def _look(transport: Transport, url: str) -> Checked:
    """Find a link's media type and pixel size.

    Where the server names a vague type, the first bytes decide.
    """
    with transport.open(url) as response:
        if response.status_code >= 300:
            raise status_error(response.status_code, seconds_to_wait(response.headers))
        media_type = response.headers.get("content-type", "").partition(";")[0].strip().lower()
        media_type = "".join(filter(str.isprintable, media_type[:100]))
        chunks = decompressed(response.iter_raw())
        if media_type.startswith("video/"):
            return Checked(response.status_code, media_type, height=_video_height(chunks))
        if not media_type.startswith("image/") and media_type not in _VAGUE:
            return Checked(response.status_code, media_type)
        for head in _growing(chunks, _MOST_OF_AN_IMAGE if media_type not in _VAGUE else 2**18):
            signed = next((name for signature, name in _SIGNATURES.items() if head.startswith(signature)), "")
            if signed:
                return Checked(response.status_code, signed)
            if head.lstrip()[:1] == b"<":
                return Checked(response.status_code, "text/html" if b"<html" in head.lower() else media_type)
            if picture := _picture(head):
                return Checked(response.status_code, *picture)
        return Checked(response.status_code, media_type)


def _growing(chunks: Iterator[bytes], limit: int, step: int = 1024) -> Iterator[bytes]:
    """Ever longer beginnings of the file."""
    head = bytearray()
    for chunk in chunks:
        head += chunk
        if len(head) >= limit:
            break
        if len(head) >= step:
            yield bytes(head)
            step = 4 * len(head)
    yield bytes(head)


def _picture(head: bytes) -> tuple[str, int, int] | None:
    """An image's media type, width and height, or None if these first bytes do not tell."""
    from PIL import Image

    is_webp = head[:4] == b"RIFF" and head[8:12] == b"WEBP"
    if is_webp and len(head) < 8 + int.from_bytes(head[4:8], "little"):
        return None  # Pillow opens WebP only whole
    Image.MAX_IMAGE_PIXELS = None  # only the header is read, so a huge picture is harmless
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(BytesIO(head), formats=_PICTURES) as image:
            return image.get_format_mimetype() or "image/unknown", *image.size
    except (OSError, SyntaxError, ValueError, EOFError):
        return None


def _video_height(chunks: Iterator[bytes]) -> int:
    """A video's height in pixels, or 0 if it cannot be found out.

    ffprobe gets a local copy of the file's start. Given the URL, it would bypass the address guard.
    """
    ffprobe = shutil.which("ffprobe")
    if ffprobe is None:
        return 0
    with TemporaryDirectory() as folder:
        copy = Path(folder, "video")
        command = [ffprobe, "-v", "quiet", "-protocol_whitelist", "file", "-format_whitelist", _CONTAINERS]
        command += ["-select_streams", "v:0", "-show_entries", "stream=height", "-of", "json", str(copy)]
        for head in _growing(chunks, _MOST_OF_A_VIDEO, 2**18):
            copy.write_bytes(head)
            try:
                output = subprocess.run(command, capture_output=True, timeout=30, check=False).stdout
                if height := json.loads(output)["streams"][0]["height"]:
                    return int(height)
            except (subprocess.TimeoutExpired, ValueError, LookupError):
                continue
    return 0

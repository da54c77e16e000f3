"""Read a response body in bounded memory."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import chain

import httpx

from harvester.errors import Passing, Refused

_STEP = 2**20


def too_large(what: str, limit: int) -> Refused:
    return Refused(f"{what} is over {limit / 2**20:g} MB; if that is right, raise -o max_response_mb")


def decompressed(chunks: Iterator[bytes], *, deflated: bool = False) -> Iterator[bytes]:
    """The chunks, unpacked if they are compressed. `deflated` says that the headers announce deflate.

    Gzip is recognised by its first bytes, because headers are often wrong about it.
    """
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 2:
            break
    whole = chain([head], chunks)
    if head.startswith(b"\x1f\x8b"):
        return _inflated(whole, zlib.MAX_WBITS | 16)
    if deflated and head and not head.lstrip().startswith(b"<"):
        return _inflated(whole, zlib.MAX_WBITS if head[0] == 0x78 else -zlib.MAX_WBITS)
    return whole


def _inflated(chunks: Iterable[bytes], window: int) -> Iterator[bytes]:
    inflater = zlib.decompressobj(window)
    try:
        for chunk in chunks:
            while chunk:
                if inflater.eof:
                    if not chunk.startswith(b"\x1f"):
                        return
                    inflater = zlib.decompressobj(window)
                yield inflater.decompress(chunk, _STEP)
                chunk = inflater.unconsumed_tail or inflater.unused_data
        yield inflater.flush()
    except zlib.error as error:
        raise Passing(f"the compressed data is damaged ({error})") from error
    if not inflater.eof:
        raise Passing("the compressed data was cut off")


def gather(chunks: Iterable[bytes], limit: int, what: str) -> bytes:
    """Join the chunks, or raise Refused once they pass `limit` bytes. `what` names them in the message."""
    parts = []
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > limit:
            raise too_large(what, limit)
        parts.append(chunk)
    return b"".join(parts)


def read_body(response: httpx.Response, limit: int) -> bytes:
    deflated = "deflate" in response.headers.get("content-encoding", "")
    # Twice, because some servers compress what their application has compressed already.
    chunks = decompressed(decompressed(response.iter_raw(), deflated=deflated))
    return gather(chunks, limit, "the response")

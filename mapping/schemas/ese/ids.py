"""What names an ESE or Dublin Core record's object, and the id that is made of it."""

import re

from lxml.etree import _Element

from mapping.ids import local_id, short_hash, slug
from mapping.schemas.ese.elements import name_of, text_of
from mapping.uris import is_web_address


def ese_identity(record: _Element) -> str:
    found: dict[str, str] = {}
    for element in record.iterchildren("*"):
        name = name_of(str(element.tag))
        name = name.lower() if name.startswith("ese:") else name
        if name in ("ese:uri", "ese:isshownat", "ese:isshownby", "dc:identifier"):
            value = text_of(element).strip()
            if is_web_address(value):
                found.setdefault("address" if name == "dc:identifier" else name, value)
            elif value and name in ("ese:uri", "dc:identifier"):
                found.setdefault(name, value)
    order = ("ese:uri", "ese:isshownat", "ese:isshownby", "address", "dc:identifier")
    return next((found[name] for name in order if name in found), "")


def id_from_identity(identity: str) -> str:
    if match := re.search(r"/resolve/record/[^/]+/([^/]+)$", identity):
        return slug(match[1])
    # Without scheme and host, so that a site's move to https changes no id.
    result = local_id(re.sub(r"^https?://", "http://", identity, flags=re.IGNORECASE))
    result = result if result.strip("_") else slug(identity)
    # An id cannot spell other letters, and would be the same for all words of one length.
    return (
        result
        if identity.isascii()
        else slug(f"{result}_{short_hash(identity.partition('://')[2] or identity)}")
    )

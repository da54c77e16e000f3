"""What a dao or daoloc points at: its address, and what kind of thing is there."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final
from urllib.parse import quote, urljoin

from lxml.etree import _Element

from mapping.namespaces import local_name
from mapping.profile import EDM_TYPES
from mapping.schemas.ead.text import text_of
from mapping.schemas.ead.units import Unit
from mapping.uris import is_web_address

if TYPE_CHECKING:
    from mapping.settings import MappingSettings

ROLE_KINDS: Final = {
    "thumbnail": ("thumbnail", "thumbnails", "thumb", "image-thumbnail", "image_thumb", "vignette"),
    "media": ("image_full", "master"),
    "page": ("externer_viewer",),
    "mets": ("mets",),
    "manifest": ("manifest",),
    "service": ("service",),
    "ignore": ("nombre", "dossier", "prefixe", "premier", "dernier", "extension"),
}
_KIND_OF_ROLE: Final = {role: kind for kind, roles in ROLE_KINDS.items() for role in roles}
_EXTENSIONS: Final = {
    extension: kind
    for kind, extensions in {
        "IMAGE": "jpg jpeg png gif tif tiff jp2 bmp webp",
        "TEXT": "pdf epub txt djvu",
        "SOUND": "mp3 wav ogg oga flac m4a aif aiff",
        "VIDEO": "mp4 m4v mov avi mpg mpeg webm ogv mkv wmv flv",
        "3D": "glb gltf obj ply stl",
    }.items()
    for extension in extensions.split()
}
_TYPE_WORDS: Final = {kind.lower(): kind for kind in EDM_TYPES} | {
    "bild": "IMAGE",
    "volltext": "TEXT",
    "audio": "SOUND",
}
_EXTENSION: Final = re.compile(r"\.([a-z0-9]{2,4})(?:[?&#]|\Z)")
_VIEWER: Final = re.compile(r"https?://[^/]+/(?:[^?]*/)?(?:viewer|visionneuse|wiki)/")


@dataclass(slots=True)
class DigitalLink:
    written: str
    address: str  # "" unless it is, or the settings make it, a web address
    kind: str
    edm_type: str = ""  # as its role states
    profile: str = ""


def written_address(element: _Element, entities: dict[str, str]) -> str:
    hrefs = [value.strip() for name, value in element.items() if local_name(name).lower() == "href"]
    found = next((href for href in hrefs if is_web_address(href)), next(filter(None, hrefs), ""))
    return found or entities.get(element.get("entityref", ""), "").strip()


def type_by_extension(address: str) -> str:
    path = address.lower().partition("://")[2].partition("/")[2]
    return next((_EXTENSIONS[found] for found in _EXTENSION.findall(path) if found in _EXTENSIONS), "")


def fill_template(template: str, unit: Unit, eadid: str, href: str = "") -> str:
    """The template's URL, or "" if it needs a part that this unit lacks."""
    parts = {"eadid": eadid, "unitid": unit.unitid, "id": unit.element.get("id", "").strip()}
    parts = {name: quote(value, safe="") for name, value in parts.items() if value}
    if href:
        parts["href"] = href if is_web_address(href) else quote(href, safe="/%")
    try:
        return template.format_map(parts)
    except KeyError:
        return ""


def read_link(
    element: _Element,
    written: str,
    unit: Unit,
    eadid: str,
    settings: "MappingSettings",
    roles: dict[str, str],
) -> DigitalLink:
    attributes = {local_name(name).lower(): value.strip() for name, value in element.items()}
    role = (attributes.get("role") or attributes.get("linkrole", "")).lower()
    markers = [
        role,
        *(attributes.get(name, "").lower() for name in ("label", "title", "linktitle", "localtype")),
    ]
    address = written if is_web_address(written) else _resolve(written, unit, eadid, settings)
    kind = (
        next((roles[marker] for marker in markers if marker in roles), "")
        or next((_KIND_OF_ROLE[marker] for marker in markers if marker in _KIND_OF_ROLE), "")
        or roles.get("*")
        or _kind_by_address((address or written).lower(), role, markers[1])
    )
    stated = "" if kind == "thumbnail" else _TYPE_WORDS.get(re.split(r"[-_/]", role)[0], "")
    return DigitalLink(
        written, address, kind, _described_type(element) or stated, attributes.get("arcrole", "")
    )


def _resolve(written: str, unit: Unit, eadid: str, settings: "MappingSettings") -> str:
    # "first.jpg#last.jpg" is a range of images; the first stands for it.
    path = re.sub(r"(\.\w{3,4})#.*\1$", r"\1", written.replace("\\", "/"))
    if settings.link_template:
        address = fill_template(settings.link_template, unit, eadid, path)
    elif settings.link_base and not path.startswith("//"):
        address = urljoin(settings.link_base.rstrip("/") + "/", quote(path.lstrip("/"), safe="/%?=&#"))
    else:
        return ""
    return address if is_web_address(address) else ""


def _kind_by_address(address: str, role: str, label: str) -> str:
    if "iiif.io/api/presentation" in role or address.endswith(("/manifest", "/manifest.json")):
        return "manifest"
    if "iiif.io/api/image" in role:
        return "service"
    is_file = type_by_extension(address) and not _VIEWER.match(address)
    if not is_file and ("/mets/" in address or address.endswith("mets.xml")):
        return "mets"
    # As a role, "reference" is AtoM's derived copy; as a label, it is a landing page.
    return "media" if role == "reference" or (is_file and label != "reference") else "page"


def _described_type(element: _Element) -> str:
    group = element.getparent()
    holders = (
        [element] if group is None or not local_name(str(group.tag)).startswith("dao") else [element, group]
    )
    genres = (g for holder in holders if len(holder) for g in holder.iterfind("{*}daodesc//{*}genreform"))
    return next(filter(None, (_TYPE_WORDS.get(text_of(genre).lower()) for genre in genres)), "")

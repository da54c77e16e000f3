"""Europeana's content tier, from the technical metadata of an item's web resources."""

import re
from collections.abc import Iterable
from typing import Final

from mapping.model import Node, Statement, first_value

_TIER_BY_PIXELS: Final = ((950_000, 4), (420_000, 2), (100_000, 1))
_EMBEDDABLE: Final = re.compile(
    r"""https?://(soundcloud\.com/|vimeo\.com/|player\.vimeo\.com/video/|www\.euscreen\.eu/item\.html
                 |api\.picturepipe\.net/api/html/widgets/public/playout_cloudfront\?token=)
       |https://(.*\.youtube\.com/(watch|v/)|youtu\.be/|sketchfab\.com/(3d-models|models/)|skfb\.ly/)
       |http://(sounds\.bl\.uk/embed/|eusounds\.ait\.co\.at/player/|www\.dismarc\.org/player/
                |archives\.crem-cnrs\.fr/archives/items/|www\.ccma\.cat/tv3/alacarta/programa/titol/video/
                |www\.ina\.fr/(.*/)?video/|www\.theeuropeanlibrary\.org/tel4/newspapers/issue/fullscreen/)""",
    re.VERBOSE,
)
_OEMBED: Final = frozenset({"application/json+oembed", "application/xml+oembed"})
_OPEN: Final = re.compile(r"http://creativecommons\.org/(publicdomain/(mark|zero/1\.0)|licenses/by(-sa)?)/")
_RESTRICTED: Final = re.compile(
    r"http://(creativecommons\.org/licenses/by-(nc|nc-sa|nc-nd|nd)/"
    r"|rightsstatements\.org/vocab/(InC-EDU|NoC-NC|NoC-OKLR)/"
    r"|www\.europeana\.eu/rights/out-of-copyright-non-commercial/)"
)


def content_tier(
    edm_type: str, aggregation: list[Statement], nodes: Iterable[Node], preview: str, *, checked: bool = False
) -> str | None:
    """The tier, or None where the media were not `checked` and the record does not describe them."""
    resources: dict[str, list[Statement]] = {}
    for node in nodes:
        if node.kind == "edm:WebResource":
            resources[node.about] = resources.get(node.about, []) + node.statements
    types = {about: _media_type(statements) for about, statements in resources.items()}
    views = [s.value for s in aggregation if s.predicate in ("edm:isShownBy", "edm:hasView")]
    landing = bool(types.get(first_value(aggregation, "edm:isShownAt")))
    embeddable = edm_type in ("SOUND", "VIDEO") and (
        not _OEMBED.isdisjoint(types.values())
        or bool(_EMBEDDABLE.match(first_value(aggregation, "edm:isShownBy")))
    )
    described = any(_described(resources[view], edm_type) for view in views if view in resources)
    has_only_a_page = landing and not views
    record_tells_enough = embeddable or described or has_only_a_page
    if not (checked or record_tells_enough):
        return None
    if not edm_type or (edm_type == "IMAGE" and not types.get(preview)):
        return "0"
    candidates = [view for view in views if view in resources or embeddable]
    if not candidates:
        return "1" if landing and edm_type != "IMAGE" else "0"
    rights = first_value(aggregation, "edm:rights")
    tiers = []
    for view in candidates:
        facts = resources.get(view, [])
        level = 4 if embeddable else _level(edm_type, facts, landing=landing)
        tiers.append(min(level, _cap(first_value(facts, "edm:rights") or rights)))
    return str(max(tiers))


def _media_type(statements: list[Statement]) -> str:
    return first_value(statements, "ebucore:hasMimeType").partition(";")[0].strip().lower()


def _described(statements: list[Statement], edm_type: str) -> bool:
    """Whether a file's statements settle its tier. A picture or a video needs a size as well as a type."""
    media_type = _media_type(statements)
    sized = media_type.startswith(("image/", "video/")) and edm_type in ("IMAGE", "TEXT", "VIDEO")
    return bool(_number(statements, "ebucore:height") if sized else media_type)


def _number(statements: list[Statement], predicate: str) -> int:
    text = first_value(statements, predicate).strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _level(edm_type: str, statements: list[Statement], *, landing: bool) -> int:
    """The tier that one file earns, whatever its rights. `landing` says that the item has a working page."""
    media_type = _media_type(statements)
    height = _number(statements, "ebucore:height")
    image = media_type.startswith("image/") and media_type != "image/vnd.dxf"
    pixels = _number(statements, "ebucore:width") * height if image else 0
    by_size = next((tier for least, tier in _TIER_BY_PIXELS if pixels >= least), 0)
    by_page = 1 if landing else 0
    if edm_type == "IMAGE":
        return by_size
    if edm_type == "TEXT":
        return 4 if media_type == "application/pdf" else max(by_size, by_page)
    if edm_type == "SOUND":
        return 4 if media_type.startswith("audio/") else by_page
    if edm_type == "VIDEO":
        video = media_type.startswith("video/") or media_type == "application/dash+xml"
        if not video:
            return by_page
        return 4 if height >= 480 else 1
    may_be_a_model = media_type and not image and media_type != "application/pdf"
    return 4 if may_be_a_model else 0


def _cap(rights: str) -> int:
    """The highest tier that a rights statement allows."""
    if _OPEN.match(rights):
        return 4
    return 3 if _RESTRICTED.match(rights) else 2

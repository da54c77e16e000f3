"""The children of an ESE or Dublin Core record, by the names that the crosswalk knows them by."""

from functools import lru_cache

from lxml.etree import _Element

from mapping.namespaces import local_name, name_of_tag
from mapping.schemas.detect import LEGACY_ESE


@lru_cache(maxsize=1024)
def name_of(tag: str) -> str:
    """ "dc:title" or "ese:isShownAt", with ESE's older namespace taken for today's."""
    is_legacy = tag[1:].partition("}")[0] in LEGACY_ESE
    return "ese:" + local_name(tag) if is_legacy else name_of_tag(tag)


def text_of(element: _Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""

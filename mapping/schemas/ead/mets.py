"""The files that a METS document lists, in the order of its structure map."""

from lxml.etree import _Element

from mapping.schemas.ead.text import attribute
from mapping.uris import is_web_address

_BEST_FIRST = ("DISPLAY", "DEFAULT", "MAX", "MASTER", "ORIGINAL")
_THUMBNAILS = ("THUMBS", "THUMBNAIL", "THUMBNAILS", "THUMB")


def mets_files(mets: _Element) -> tuple[list[str], str]:
    """The addresses of the best set of files, and of a thumbnail."""
    groups: dict[str, dict[str, str]] = {}
    for file in mets.iter("{*}file"):
        parent = file.getparent()
        use = (file.get("USE") or (parent.get("USE", "") if parent is not None else "")).upper()
        addresses = (attribute(location, "href") for location in file.iter("{*}FLocat"))
        if address := next(filter(is_web_address, addresses), ""):
            groups.setdefault(use, {})[file.get("ID", address)] = address
    order = _reading_order(mets)

    def ordered(use: str) -> list[str]:
        return [groups[use][key] for key in sorted(groups[use], key=lambda key: order.get(key, len(order)))]

    full = [use for use in (*_BEST_FIRST, *groups) if use in groups and use not in _THUMBNAILS]
    small = [use for use in _THUMBNAILS if use in groups]
    files = list(dict.fromkeys(ordered(full[0]))) if full else []
    thumbnail = ordered(small[0])[0] if small else ""
    return files, thumbnail


def _reading_order(mets: _Element) -> dict[str, int]:
    """The position of each file id in the structure maps, of which the physical one counts first."""
    maps = sorted(mets.iter("{*}structMap"), key=lambda one: one.get("TYPE", "").upper() != "PHYSICAL")
    order: dict[str, int] = {}
    waiting = maps[::-1]
    while waiting:
        division = waiting.pop()
        for pointer in division.iterchildren("{*}fptr"):
            for target in pointer.iter("*"):
                order.setdefault(target.get("FILEID", ""), len(order))
        children = list(division.iterchildren("{*}div"))
        if all(child.get("ORDER", "").isdecimal() for child in children):
            children.sort(key=lambda child: int(child.get("ORDER", "")))
        waiting += reversed(children)
    return order

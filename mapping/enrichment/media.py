"""What the media check found, as technical metadata in the Europeana layer."""

from collections.abc import Callable
from typing import Final

from mapping.inputs import MediaFacts
from mapping.model import REFERENCE, TEXT, Item, Node, Problem, Statement, first, typed_form
from mapping.namespaces import XSD
from mapping.origins import OriginKind
from mapping.profile import WEB_ADDRESSES

_MEDIA_CHECK: Final = OriginKind.MEDIA.text()
_INTEGER = typed_form(XSD + "integer")


def media_links(aggregation: list[Statement]) -> dict[str, str]:
    """Address -> the first property that names it."""
    return {s.value: s.predicate for s in reversed(aggregation) if s.predicate in WEB_ADDRESSES}


def add_media_facts(
    item: Item, aggregation: list[Statement], look_up: Callable[[str], MediaFacts | None]
) -> bool:
    """Add each link's media type and size, and a preview. Returns whether every link has been checked."""
    found = {address: look_up(address) for address in media_links(aggregation)}
    for address, predicate in media_links(aggregation).items():
        facts = found[address]
        if facts and facts.error:
            item.problems.append(Problem("media.broken", predicate, address, facts.error))
        elif facts and facts.media_type:
            sizes = (("ebucore:width", facts.width), ("ebucore:height", facts.height))
            statements = [Statement("ebucore:hasMimeType", facts.media_type, TEXT, _MEDIA_CHECK)]
            statements += [Statement(name, str(size), _INTEGER, _MEDIA_CHECK) for name, size in sizes if size]
            item.europeana.nodes.append(Node("edm:WebResource", address, statements))
    measured = {address for address, facts in found.items() if facts and facts.width and not facts.error}
    pictures = [
        s.value
        for predicate in ("edm:object", "edm:isShownBy", "edm:hasView")
        for s in aggregation
        if s.predicate == predicate and s.value in measured
    ]
    if pictures and not first(item.europeana.aggregation, "edm:preview"):
        item.europeana.aggregation.append(Statement("edm:preview", pictures[0], REFERENCE, _MEDIA_CHECK))
    return bool(found) and all(found.values())

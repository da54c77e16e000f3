"""What the media check found, as technical metadata in the Europeana layer."""

from collections.abc import Callable

from mapping.inputs import MediaFacts
from mapping.model import REFERENCE, TEXT, Item, Node, Problem, Statement, first
from mapping.namespaces import XSD
from mapping.profile import WEB_ADDRESSES

_INTEGER = f"^^{XSD}integer"


def media_links(aggregation: list[Statement]) -> dict[str, str]:
    """Address -> the first property that names it."""
    return {s.value: s.predicate for s in reversed(aggregation) if s.predicate in WEB_ADDRESSES}


def add_media_facts(
    item: Item, aggregation: list[Statement], look_up: Callable[[str], MediaFacts | None]
) -> bool:
    """Returns whether every link has been checked."""
    found = {address: look_up(address) for address in media_links(aggregation)}
    for address, predicate in media_links(aggregation).items():
        facts = found[address]
        if facts and facts.error:
            item.problems.append(Problem("media.broken", predicate, address, facts.error))
        elif facts and facts.media_type:
            sizes = (("ebucore:width", facts.width), ("ebucore:height", facts.height))
            statements = [Statement("ebucore:hasMimeType", facts.media_type, TEXT, "media")]
            statements += [Statement(name, str(size), _INTEGER, "media") for name, size in sizes if size]
            item.europeana.nodes.append(Node("edm:WebResource", address, statements))
    pictures = [
        s.value
        for predicate in ("edm:object", "edm:isShownBy", "edm:hasView")
        for s in aggregation
        if s.predicate == predicate and (facts := found[s.value]) and facts.width and not facts.error
    ]
    if pictures and not first(item.europeana.aggregation, "edm:preview"):
        item.europeana.aggregation.append(Statement("edm:preview", pictures[0], REFERENCE, "media"))
    return bool(found) and all(found.values())

"""What the object of an ESE or Dublin Core record can be recognised by in a later version."""

from mapping.clues import Clues, clue, file_name, link_clues
from mapping.model import Layer, first_value, values
from mapping.uris import is_web_address

_OWN_LINKS = ("edm:isShownAt", "edm:isShownBy")


def clues_of(provider: Layer, identity: str) -> Clues:
    title = first_value(provider.proxy, "dc:title")
    names = [identity, *values(provider.proxy, "dc:identifier")]
    names += [s.value for s in provider.aggregation if s.predicate in _OWN_LINKS]
    # A bare number or file name may be another object's too, so it counts only together with the title.
    with_title = {clue(file_name(name), title) for name in names if title}
    links = link_clues(filter(is_web_address, names))
    return Clues(
        is_top=True, links=(*links, *sorted(with_title)[:4]), title=clue(title), dated_place=clue(title)
    )

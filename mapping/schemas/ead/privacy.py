"""Taking out of a finding aid what is not for the public."""

from typing import Final

from lxml import etree
from lxml.etree import _Element

from mapping.model import Condition
from mapping.schemas.ead.conditions import RESTRICTIONS, conditions_in
from mapping.schemas.ead.text import attribute, name_of, text_of
from mapping.schemas.ead.units import COMPONENTS
from mapping.schemas.privacy import is_private, private_parts, remove

# A unit's element -> what its private notes say of rights. They keep it back, but are never shown.
Hidden = dict[_Element, list[Condition]]

_PLAINLY_INTERNAL: Final = etree.XPath(
    "descendant-or-self::*[@audience][normalize-space(translate(@audience, 'INTERAL', "
    "'interal')) = 'internal']"
)
_UNITS: Final = COMPONENTS | {"archdesc"}


def drop_before_ids(ead: _Element, hidden: Hidden) -> None:
    """Remove what must not bear on an id: what has `audience="internal"`, and any private identifier."""
    identifiers = [element for element in ead.iter("{*}unitid") if is_private(element)]
    _drop(ead, [*_PLAINLY_INTERNAL(ead), *identifiers], hidden)


def drop_after_ids(ead: _Element, hidden: Hidden) -> bool:
    """Remove what is marked in any other way. Returns whether there was anything."""
    marked = private_elements(ead)
    _drop(ead, marked, hidden)
    return bool(marked)


def private_elements(ead: _Element) -> list[_Element]:
    marked = private_parts(ead)
    # AtoM writes a unit's status as a note. A draft is private, and "published" describes nothing.
    for note in ead.iter("{*}odd"):
        if attribute(note, "type").lower() == "publicationstatus":
            is_a_draft = text_of(note).lower().startswith(("draft", "brouillon", "borrador", "entwurf"))
            unit = _unit_of(note)
            marked.append(unit if is_a_draft and unit is not None else note)
    return marked


def _unit_of(element: _Element) -> _Element | None:
    return next((above for above in element.iterancestors() if name_of(above) in _UNITS), None)


def _drop(ead: _Element, elements: list[_Element], hidden: Hidden) -> None:
    """Remove the elements, after noting in `hidden` what they say of rights."""
    for element in elements:
        if name_of(element) in _UNITS or name_of(element) == "dsc" or (unit := _unit_of(element)) is None:
            continue
        around = next(
            (name for above in element.iterancestors() if (name := name_of(above)) in RESTRICTIONS), ""
        )
        inside = [(note, name_of(note)) for note in element.iter(*(f"{{*}}{name}" for name in RESTRICTIONS))]
        for note, name in inside or ([(element, around)] if around else []):
            hidden.setdefault(unit, []).extend(conditions_in(note, name, private=True))
    remove(ead, elements)

"""A unit's words on rights and access, and those of its ancestors."""

from collections.abc import Iterator, Sequence
from typing import Final

from lxml.etree import _Element
from msgspec.structs import replace

from mapping.model import Condition, Field
from mapping.origins import inherited_origin, rule_origin
from mapping.rights.reading import may_say_something, read_field
from mapping.rights.sentence import CONDITIONS
from mapping.schemas.ead.text import attribute, heading_of, name_of, sentences_of
from mapping.schemas.ead.units import Unit

RESTRICTIONS: Final = ("userestrict", "accessrestrict", "legalstatus")
_NEIGHBOURS: Final = {
    **dict.fromkeys(
        ("odd", "note", "did/note", "did/didnote", "scopecontent", "did/abstract"), Field.NEIGHBOUR
    ),
    **dict.fromkeys(("prefercite", "did/physdesc", "phystech", "did/origination"), Field.NEIGHBOUR),
    **dict.fromkeys(("did/unittitle", "acqinfo", "custodhist", "altformavail", "processinfo"), Field.MENTION),
}
_RULE: Final = "ead.licence"
# In apeEAD and EAD(DDB), these types of `userestrict` license the object and the finding aid itself.
_FOR_THE_OBJECT, _FOR_THE_METADATA = "dao", "ead"
_MOST_INHERITED: Final = 48


def restrictions(unit: Unit, name: str) -> list[_Element]:
    """The unit's notes of this name that speak of the objects. One may lie inside another."""
    found = (inner for part in unit.parts.get(name, ()) for inner in part.iter(f"{{*}}{name}"))
    return [part for part in found if _type_of(part) != _FOR_THE_METADATA]


def _type_of(element: _Element) -> str:
    return attribute(element, "type", "localtype").lower()


def conditions_in(element: _Element, name: str, *, private: bool = False) -> Iterator[Condition]:
    """What one `userestrict`, `accessrestrict` or `legalstatus`, or a paragraph of it, says."""
    kind = _type_of(element)
    if kind == _FOR_THE_METADATA:
        return
    origin = rule_origin(_RULE, name)
    field = Field.ACCESS
    if name == "userestrict":
        field = Field.STATEMENT if kind == _FOR_THE_OBJECT else Field.USE
    if text := sentences_of(element, (name,)):
        yield Condition(text, field, name, origin, private=private)
    if CONDITIONS.meanings(kind) & {"closed", "restricted"}:
        yield Condition(kind, field, f"{name}/@type", origin, private=private)
    # A heading mostly names the field, as "Restrictions on access" does, so only plain notices count.
    if heading := heading_of(element):
        yield Condition(heading, Field.NEIGHBOUR, f"{name}/head", origin, private=private)


def own_conditions(unit: Unit, links: Sequence[_Element]) -> list[Condition]:
    """What a unit itself says of rights: in its restrictions, in its other notes, and on its links."""
    parts = unit.parts
    found = []
    for name in RESTRICTIONS:
        if name in parts:
            found += [one for part in restrictions(unit, name) for one in conditions_in(part, name)]
    nearby = [(path, part) for path in parts.keys() & _NEIGHBOURS.keys() for part in parts[path]]
    nearby += [("daodesc", note) for link in links for note in notes_of_link(link)]
    for path, part in sorted(nearby, key=lambda pair: pair[0]):
        text = sentences_of(part) if len(part) else part.text or ""
        label = heading_of(part) or (attribute(part, "label", "type", "localtype") if part.attrib else "")
        field = _field_by_label(label) or _NEIGHBOURS.get(path, Field.NEIGHBOUR)
        is_on_rights = field not in (Field.NEIGHBOUR, Field.MENTION)
        if text.strip() and (is_on_rights or may_say_something(text)):
            found.append(Condition(text, field, path, rule_origin(_RULE, path)))
    for link in links:
        if (title := attribute(link, "title", "linktitle")) and may_say_something(title):
            found.append(Condition(title, Field.MENTION, "dao/@title", rule_origin(_RULE, "dao")))
    return found


def _field_by_label(label: str) -> Field | None:
    """The field that a note's label makes of it. A note headed "Copyright" counts as a field on rights."""
    said = CONDITIONS.meanings(label) if 0 < len(label.split()) <= 3 else set()
    if "access" in said and said & {"restriction", "restricted"}:
        return Field.ACCESS
    return Field.RIGHTS if "copyright" in said or label.lower().startswith(("licen", "lizenz")) else None


def notes_of_link(link: _Element) -> list[_Element]:
    """A link's own description, then that of its group."""
    group = link.getparent()
    holders = [link, group] if group is not None and name_of(group) in ("daogrp", "daoset") else [link]
    return [
        note for one in holders if len(one) for note in one.iterchildren("{*}daodesc", "{*}descriptivenote")
    ]


def conditions_to_lend(conditions: list[Condition], source: str) -> list[Condition]:
    """Those of a unit's own and inherited conditions that its children inherit. `source` names the unit."""
    lent = [
        replace(one, level=one.level + 1)
        if one.level
        else replace(one, level=1, origin=inherited_origin(_RULE, source))
        for one in conditions
        if one.place not in ("daodesc", "dao/@title") and not read_field(one.text, one.field).says_nothing()
    ]
    # The same words on every level say nothing new, and would make deep finding aids slow.
    distinct = {(one.text, one.field): one for one in reversed(lent)}
    return list(reversed(distinct.values()))[:_MOST_INHERITED]


def names_a_statement(conditions: list[Condition]) -> bool:
    readings = (read_field(one.text, one.field) for one in conditions if one.place == "userestrict")
    return any(reading.statements or reading.public_domain for reading in readings)


def decides_access(conditions: list[Condition]) -> bool:
    readings = (read_field(one.text, one.field) for one in conditions if one.field == Field.ACCESS)
    return any(reading.opens or reading.closes for reading in readings)

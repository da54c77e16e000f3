"""Reading a finding aid: its header, and its public units that have a digital object in or below them."""

from collections.abc import Callable
from dataclasses import dataclass

from lxml.etree import _Element

from mapping.ids import short_hash, slug
from mapping.languages.codes import language_codes, short_language_tag
from mapping.languages.prose import languages_in_prose
from mapping.model import MappingError
from mapping.schemas.ead.clues import add_clues
from mapping.schemas.ead.ids import (
    assign_ids,
    finding_aid_id,
    identifying_links,
    identifying_unitid,
    read_labels,
)
from mapping.schemas.ead.links import DigitalLink, read_link, written_address
from mapping.schemas.ead.privacy import Hidden, drop_after_ids, drop_before_ids
from mapping.schemas.ead.text import attribute, text_of
from mapping.schemas.ead.units import Unit, header_element, read_units
from mapping.settings import MappingSettings, parse_roles
from mapping.uris import is_web_address


@dataclass
class FindingAid:
    eadid: str
    title: str
    publisher: str
    url: str
    language: str  # that it is written in, if it names just one
    units: list[Unit]  # those with a digital object in or below them
    hidden: Hidden
    links_of: Callable[[Unit], list[DigitalLink]]  # they are read when they are needed, to save memory


def read_finding_aid(ead: _Element, settings: MappingSettings, key: str) -> FindingAid:
    """Read a finding aid, and remove its private parts from the tree.

    `key` is the record's key, which names a finding aid that has no identifier of its own.
    """
    if ead.find("{*}archDesc") is not None:
        raise MappingError("EAD 4 is not supported; transform it to EAD3 or 2002 with the xslt setting")
    if ead.find("{*}archdesc") is None:
        raise MappingError("the finding aid has no archdesc")
    hidden: Hidden = {}
    drop_before_ids(ead, hidden)
    eadid = finding_aid_id(ead)
    entities = _entities(ead)
    units = _identified_units(ead, eadid, key, entities, settings)
    # Ids come first: they must stay the same when Stook learns another way of marking what is private.
    if drop_after_ids(ead, hidden):
        ids = {unit.element: (unit.local_id, unit.clues) for unit in units}
        _forget(units)
        units = _with_objects(read_units(ead), entities)
        for unit in units:
            unit.local_id, unit.clues = ids[unit.element]
    roles = parse_roles(settings.link_roles)

    def links_of(unit: Unit) -> list[DigitalLink]:
        return [
            read_link(link, written_address(link, entities), unit, eadid, settings, roles)
            for link in unit.links
        ]

    title, publisher = header_element(ead, "titleproper"), header_element(ead, "publisher")
    return FindingAid(
        eadid,
        text_of(title, ("num",)) if title is not None else "",
        text_of(publisher) if publisher is not None else "",
        _url(ead),
        _language(ead),
        units,
        hidden,
        links_of,
    )


def _identified_units(
    ead: _Element, eadid: str, key: str, entities: dict[str, str], settings: MappingSettings
) -> list[Unit]:
    """The units that have a digital object in or below them, each with its local id and clues."""
    every = read_units(ead)
    name = eadid or (identifying_unitid(every[0]) if every else "") or key
    # This comes before units lose their empty links, which count for the order of the others.
    in_order = {unit: identifying_links(unit) for unit in every if len(unit.links) > 1}

    def addresses(unit: Unit) -> list[str]:
        written = (written_address(link, entities) for link in in_order.get(unit, unit.links))
        return list(filter(None, written))

    units = _with_objects(every, entities)
    prefix = slug(name) if name.isascii() else f"{slug(name)}_{short_hash(name)}"
    labels = {unit: read_labels(unit) for unit in units}
    assign_ids(units, prefix, labels, addresses, by_link=settings.ead_ids == "link")
    add_clues(units, prefix, labels, addresses)
    return units


def _with_objects(units: list[Unit], entities: dict[str, str]) -> list[Unit]:
    """The units that have a digital object in or below them. They are also marked as `needed`."""
    for unit in reversed(units):
        unit.links = tuple(link for link in unit.links if written_address(link, entities))
        unit.needed |= bool(unit.links)
        if unit.needed and unit.parent:
            unit.parent.needed = True
        elif not unit.needed:
            unit.parent = None  # breaking the cycle lets it be freed at once
    return [unit for unit in units if unit.needed]


def _forget(units: list[Unit]) -> None:
    """Break the cycles between units and their parents, so that they are freed at once."""
    for unit in units:
        unit.parent = None


def _entities(ead: _Element) -> dict[str, str]:
    """The addresses that the DTD declares as entities. Older finding aids link through them."""
    dtd = ead.getroottree().docinfo.internalDTD
    return (
        {} if dtd is None else {entity.name or "": entity.system_url or "" for entity in dtd.iterentities()}
    )


def _url(ead: _Element) -> str:
    identifier = header_element(ead, "eadid", "recordid")
    url = attribute(identifier, "url", "instanceurl") if identifier is not None else ""
    if not url and (copy := header_element(ead, "representation")) is not None:
        url = attribute(copy, "href")
    return url if is_web_address(url) else ""


def _language(ead: _Element) -> str:
    """The language that the finding aid is written in, if its header names exactly one."""
    codes: set[str] = set()
    for header in ead.iterchildren("{*}eadheader", "{*}control"):
        for usage in header.iter("{*}langusage", "{*}languagedeclaration"):
            named = [attribute(one, "langcode") or text_of(one) for one in usage.iter("{*}language")]
            for words in named or [text_of(usage)]:
                codes.update(language_codes(words) or languages_in_prose(words, of_the_object=False))
    return (
        short_language_tag(codes.pop()) if len(codes) == 1 and codes.isdisjoint({"und", "mul", "zxx"}) else ""
    )

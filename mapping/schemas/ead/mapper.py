"""A finding aid as drafts: an item per unit with a digital object, and the levels above them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from lxml.etree import _Element
from msgspec.structs import replace

from mapping.ids import short_hash, slug
from mapping.inputs import RecordContext
from mapping.model import CONTEXT, ITEM, TEXT, Item, Layer, MappingError, Naming, Statement
from mapping.schemas.ead.description import describe, unstored, with_type
from mapping.schemas.ead.hierarchy import MOST_ANCESTORS
from mapping.schemas.ead.links import (
    DigitalLink,
    fill_template,
    read_link,
    type_by_extension,
    written_address,
)
from mapping.schemas.ead.text import attribute, text_of
from mapping.schemas.ead.units import (
    Unit,
    assign_ids,
    drop_internal,
    finding_aid_id,
    header_element,
    read_units,
)
from mapping.schemas.ead.views import Found, add_views
from mapping.settings import MappingSettings, parse_roles
from mapping.uris import is_web_address

T = TypeVar("T")


@dataclass
class FindingAid:
    eadid: str
    title: str
    publisher: str
    url: str
    units: list[Unit]  # those with a digital object in or below them
    links: dict[Unit, list[DigitalLink]] = field(default_factory=dict)


def read_finding_aid(ead: _Element, settings: MappingSettings, key: str) -> FindingAid:
    if ead.find("{*}archDesc") is not None:
        raise MappingError("EAD 4 is not supported; transform it to EAD3 or 2002 with the xslt setting")
    if ead.find("{*}archdesc") is None:
        raise MappingError("the finding aid has no archdesc")
    drop_internal(ead)
    eadid, roles, entities = finding_aid_id(ead), parse_roles(settings.link_roles), _entities(ead)
    units, links = read_units(ead), {}
    for unit in reversed(units):
        written = [(link, href) for link in unit.links if (href := written_address(link, entities))]
        unit.links.clear()
        if written:
            links[unit] = [
                read_link(element, href, unit, eadid, settings, roles) for element, href in written
            ]
        unit.needed |= bool(written)
        if unit.needed and unit.parent:
            unit.parent.needed = True
        elif not unit.needed:
            unit.parent = None  # no cycle keeps it, or the tree, alive
    name = eadid or (units[0].unitid if units else "") or key
    addresses = {unit: own[0].written for unit, own in links.items()}
    needed = [unit for unit in units if unit.needed]
    assign_ids(
        needed,
        slug(name) if name.isascii() else f"{slug(name)}_{short_hash(name)}",
        addresses,
        settings.ead_ids == "link",
    )
    title, publisher, identifier = (
        header_element(ead, *names) for names in (("titleproper",), ("publisher",), ("eadid", "recordid"))
    )
    url = attribute(identifier, "url", "instanceurl") if identifier is not None else ""
    if not url and (copy := header_element(ead, "representation")) is not None:
        url = attribute(copy, "href")
    return FindingAid(
        eadid,
        text_of(title, ("num",)) if title is not None else "",
        text_of(publisher) if publisher is not None else "",
        url if is_web_address(url) else "",
        needed,
        links,
    )


def _entities(ead: _Element) -> dict[str, str]:
    dtd = ead.getroottree().docinfo.internalDTD
    return (
        {entity.name or "": entity.system_url or "" for entity in dtd.iterentities()}
        if dtd is not None
        else {}
    )


def map_ead(
    aid: FindingAid, settings: MappingSettings, context: RecordContext
) -> Iterator[tuple[Unit, Item | None]]:
    """In document order, one at a time: a finding aid may have 100,000 units."""
    if settings.missing_parts == "skip":
        _lift_undescribed(aid)
    top = [Statement("dcterms:isPartOf", aid.title, TEXT, "rule:ead.ancestor")] if aid.title else []
    ancestors: dict[Unit | None, list[Statement]] = {None: []}
    titles: dict[Unit | None, list[str]] = {None: []}
    for unit in aid.units:
        links = aid.links.get(unit, [])
        found = describe(unit, links, settings)
        if unit.children:
            label = f"{unit.level or 'unit'}: {unit.title}"
            named = [Statement("dcterms:isPartOf", label, TEXT, "rule:ead.ancestor")]
            ancestors[unit] = _bounded(ancestors[unit.parent] + named * bool(unit.title))
            titles[unit] = _bounded(titles[unit.parent] + [unit.title] * bool(unit.title))
        if not unit.needed:
            yield unit, None
            continue
        is_item = bool(links) or settings.missing_parts == "landing-page"
        item = Item(
            Naming(unit.local_id, named=False), unit.local_id, Layer(), kind=ITEM if is_item else CONTEXT
        )
        _fill(item, unit, found, aid, settings)
        item.provider.proxy += top + ancestors[unit.parent]
        if path := " > ".join(titles[unit.parent]):
            item.provider.proxy.append(Statement("dcterms:alternative", path, TEXT, "rule:ead.path"))
        if is_item:
            fallback = {aid.url: "rule:ead.landing-page"} if aid.url else {}
            attachments = context.attachments if settings.fetch_mets else None
            add_views(item, links, _own_page(unit, aid, settings), fallback, attachments)
            _type_from_files(item, settings)
        unit.release()
        yield unit, item


def _bounded(lineage: list[T]) -> list[T]:
    return lineage if len(lineage) <= MOST_ANCESTORS else lineage[:1] + lineage[2:]


def _lift_undescribed(aid: FindingAid) -> None:
    """A unit that is nothing but links is no object of its own: its files are its parent's views."""
    holder: dict[Unit, Unit] = {}
    for unit in aid.units:
        described = any(unit.text(path) for path in unit.parts if "dao" not in path)
        holder[unit] = holder[unit.parent] if unit.parent and not described else unit
        if holder[unit] is not unit:
            unit.needed = False
            if unit in aid.links:
                aid.links.setdefault(holder[unit], []).extend(aid.links.pop(unit))


def _fill(
    item: Item, unit: Unit, found: dict[str, list[Statement]], aid: FindingAid, settings: MappingSettings
) -> None:
    holder = found.pop("ead.repository", [])
    if not holder and not settings.data_provider and aid.publisher:
        item.provider.aggregation.append(
            Statement("edm:dataProvider", aid.publisher, TEXT, "rule:ead.publisher")
        )
    item.provider.aggregation += holder + found.pop("ead.licence", []) + unstored(unit)
    statements = [Statement("dc:identifier", aid.eadid, TEXT, "rule:ead.eadid")] if aid.eadid else []
    statements += [statement for made in found.values() for statement in made if statement.value]
    statements += [replace(statement, predicate="dc:source") for statement in holder]
    if settings.title_prefix and unit.level:
        statements = [
            replace(s, value=f"{unit.level}: {s.value}") if s.predicate == "dc:title" else s
            for s in statements
        ]
    # Two rules may find the same name, which is no fault of the record's.
    item.provider.proxy = with_type(list({s.triple: s for s in statements}.values()), unit)


def _own_page(unit: Unit, aid: FindingAid, settings: MappingSettings) -> Found:
    if settings.landing_page_template:
        href = aid.links[unit][0].written if unit in aid.links else ""
        if is_web_address(address := fill_template(settings.landing_page_template, unit, aid.eadid, href)):
            return {address: "setting:landing_page_template"}
    for unitid in unit.parts.get("did/unitid", ()):
        for pointer in unitid.iterchildren("{*}extptr", "{*}extref", "{*}ref", "{*}ptr"):
            if is_web_address(address := attribute(pointer, "href")):
                return {address: "rule:ead.landing-page"}
    return {}


def _type_from_files(item: Item, settings: MappingSettings) -> None:
    """A file's extension is weak evidence (a scanned letter is TEXT), so a setting outranks it."""
    if settings.type or any(s.predicate == "edm:type" for s in item.provider.proxy):
        return
    for statement in item.provider.aggregation:
        if statement.predicate == "edm:isShownBy" and (kind := type_by_extension(statement.value)):
            item.provider.proxy.append(
                Statement("edm:type", kind, TEXT, "rule:ead.media-type", statement.value)
            )

"""A finding aid as drafts: an item per unit with a digital object, and the levels above them."""

from collections.abc import Iterator
from typing import TypeVar

from msgspec.structs import replace

from mapping.inputs import RecordContext
from mapping.languages.codes import short_language_tag
from mapping.model import TEXT, Item, ItemKind, Layer, Naming, Statement, first, values
from mapping.schemas.ead.conditions import own_conditions
from mapping.schemas.ead.description import Described, describe
from mapping.schemas.ead.finding_aid import FindingAid
from mapping.schemas.ead.hierarchy import MOST_ANCESTORS
from mapping.schemas.ead.links import fill_template
from mapping.schemas.ead.text import attribute
from mapping.schemas.ead.units import Unit
from mapping.schemas.ead.views import Found, add_views
from mapping.schemas.media_types import choose_type, evidence_in
from mapping.settings import MappingSettings
from mapping.uris import is_web_address

T = TypeVar("T")


def map_ead(
    aid: FindingAid, settings: MappingSettings, context: RecordContext
) -> Iterator[tuple[Unit, Item | None]]:
    """In document order, one at a time: a finding aid may have 100,000 units."""
    if settings.missing_parts == "skip":
        _lift_undescribed(aid)
    top = (
        [Statement("dcterms:isPartOf", aid.title, _form(aid.language), "rule:ead.ancestor")]
        if aid.title
        else []
    )
    ancestors: dict[Unit | None, list[Statement]] = {None: []}
    titles: dict[Unit | None, list[str]] = {None: []}
    for unit in aid.units:
        links = aid.links.get(unit, [])
        language = short_language_tag(unit.language) or aid.language
        conditions = own_conditions(unit, unit.links) + aid.hidden.get(unit.element, [])
        found = describe(unit, links, conditions, language, settings)
        if unit.children:
            ancestors[unit], titles[unit] = ancestors[unit.parent], titles[unit.parent]
        if unit.children and unit.title:
            label = f"{unit.level or 'unit'}: {unit.title}"
            named = Statement("dcterms:isPartOf", label, _form(language), "rule:ead.ancestor")
            ancestors[unit] = _bounded([*ancestors[unit], named])
            titles[unit] = _bounded([*titles[unit], unit.title])
        if not unit.needed:
            yield unit, None
            continue
        is_item = bool(links) or settings.missing_parts == "landing-page"
        item = Item(
            Naming(unit.local_id, named=False),
            unit.local_id,
            Layer(),
            kind=ItemKind.ITEM if is_item else ItemKind.CONTEXT,
        )
        _fill(item, unit, found, aid, settings)
        item.conditions = conditions + (unit.parent.conditions if unit.parent else [])
        wholes = [s for s in top if unit.parent or s.value != unit.title]  # nothing is a part of itself
        item.provider.proxy += wholes + ancestors[unit.parent]
        if path := " > ".join(titles[unit.parent]):
            item.provider.proxy.append(
                Statement("dcterms:alternative", path, _form(aid.language), "rule:ead.path")
            )
        if is_item:
            fallback = {aid.url: "rule:ead.landing-page"} if aid.url else {}
            attachments = context.attachments if settings.fetch_mets else None
            add_views(item, links, _own_page(unit, aid, settings), fallback, attachments, _form(language))
            _type_from_own_evidence(item, settings.type)
        unit.release()
        yield unit, item


def _form(language: str) -> str:
    return "@" + language if language else TEXT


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


def _fill(item: Item, unit: Unit, found: Described, aid: FindingAid, settings: MappingSettings) -> None:
    holder = found.pop("ead.repository", [])
    if not holder and not settings.data_provider and aid.publisher:
        item.provider.aggregation.append(
            Statement("edm:dataProvider", aid.publisher, TEXT, "rule:ead.publisher")
        )
    item.provider.aggregation += holder + found.pop("ead.other-text", [])
    statements = [Statement("dc:identifier", aid.eadid, TEXT, "rule:ead.eadid")] if aid.eadid else []
    statements += [statement for made in found.values() for statement in made if statement.value]
    statements += [replace(statement, predicate="dc:source") for statement in holder]
    if settings.title_prefix and unit.level:
        statements = [
            replace(s, value=f"{unit.level}: {s.value}") if s.predicate == "dc:title" else s
            for s in statements
        ]
    if first(statements, "dc:type") is None:
        statements.append(Statement("dc:type", unit.level or "archival unit", TEXT, "rule:ead.level"))
    # Two rules may find the same name, which is no fault of the record's.
    creators = set(values(statements, "dc:creator"))
    distinct: dict[tuple[str, str, str], Statement] = {}
    for statement in statements:
        if statement.predicate != "dc:contributor" or statement.value not in creators:
            distinct.setdefault(statement.triple, statement)
    item.provider.proxy = list(distinct.values())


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


def _type_from_own_evidence(item: Item, default: str) -> None:
    """Where no link states it, the unit's own genre and files outrank an ancestor's type and the default."""
    proxy = item.provider.proxy
    stated = first(proxy, "edm:type")
    if stated and stated.origin.startswith("rule:"):
        return
    genres = [s.value for s in proxy if s.predicate == "dc:type" and s.origin.startswith("rule:ead.genre")]
    files = values(item.provider.aggregation, "edm:isShownBy")
    # An archive's genres name what was scanned, such as "letters", and say less than its files do.
    evidence = [] if files else [one for genre in genres for one in evidence_in(genre)]
    if chosen := choose_type(evidence, files, stated.value if stated else default):
        proxy[:] = [s for s in proxy if s is not stated]
        proxy.append(Statement("edm:type", chosen.kind, TEXT, "rule:ead.media-type", chosen.value))

"""A finding aid as drafts: an item per unit with a digital object, and the levels above them."""

from collections.abc import Iterator
from typing import Final, TypeVar

from msgspec.structs import replace

from mapping.clues import unpack_clues
from mapping.inputs import RecordContext
from mapping.languages.codes import short_language_tag
from mapping.model import TEXT, Item, ItemKind, Layer, Naming, Statement, first, tagged_form, values
from mapping.origins import parse_origin, rule_origin
from mapping.schemas.addresses import PAGE_TEMPLATE, fill_template
from mapping.schemas.ead.conditions import own_conditions
from mapping.schemas.ead.description import Described, describe
from mapping.schemas.ead.finding_aid import FindingAid
from mapping.schemas.ead.hierarchy import MOST_ANCESTORS
from mapping.schemas.ead.links import DigitalLink, template_parts
from mapping.schemas.ead.text import attribute
from mapping.schemas.ead.units import Unit
from mapping.schemas.ead.views import Found, add_views
from mapping.schemas.media_types import choose_type, evidence_in
from mapping.settings import MappingSettings
from mapping.uris import is_web_address

_ANCESTOR: Final = rule_origin("ead.ancestor")
_PATH: Final = rule_origin("ead.path")
_LANDING_PAGE: Final = rule_origin("ead.landing-page")
_PUBLISHER: Final = rule_origin("ead.publisher")
_EADID: Final = rule_origin("ead.eadid")
_LEVEL: Final = rule_origin("ead.level")
_MEDIA_TYPE: Final = rule_origin("ead.media-type")
# EAD's own. Any other level is in the archive's words.
_ENGLISH_LEVELS: Final = frozenset(
    ("", *"class collection file fonds item recordgrp series subfonds subgrp subseries".split())
)
T = TypeVar("T")


def map_ead(
    aid: FindingAid, settings: MappingSettings, context: RecordContext
) -> Iterator[tuple[Unit, Item | None]]:
    """Each unit with its draft, or with None if it is not stored.

    They come in document order and one at a time, because a finding aid may have 100,000 units.
    """
    lifted = _lift_undescribed(aid) if settings.missing_parts == "skip" else {}
    top = aid.title
    id_scheme = f"ead_ids={settings.ead_ids}"
    ancestors: dict[Unit | None, list[Statement]] = {None: []}
    titles: dict[Unit | None, list[tuple[str, str]]] = {None: []}  # each with its form

    def hand_down(unit: Unit) -> None:
        """This comes after the unit's item is built, because a rule may have changed its title."""
        if unit.children:
            ancestors[unit] = ancestors[unit.parent]
            titles[unit] = titles[unit.parent]
        if unit.children and unit.title:
            label = f"{unit.level or 'unit'}: {unit.title}"
            named = Statement("dcterms:isPartOf", label, unit.title_form, _ANCESTOR)
            ancestors[unit] = _bounded([*ancestors[unit], named])
            titles[unit] = _bounded([*titles[unit], (unit.title, unit.title_form)])

    for unit in aid.units:
        links = [link for one in (unit, *lifted.get(unit, ())) if unit.needed for link in aid.links_of(one)]
        language = short_language_tag(unit.language) or aid.language
        conditions = own_conditions(unit, unit.links) + aid.hidden.get(unit.element, [])
        found = describe(unit, links, conditions, language, settings)
        unit.title_form = found["ead.title"][0].form if "ead.title" in found else tagged_form(language)
        if not unit.needed:
            yield unit, None
            hand_down(unit)
            continue
        is_item = bool(links) or settings.missing_parts == "landing-page"
        item = Item(
            Naming(unit.local_id, named=False),
            unit.local_id,
            Layer(),
            kind=ItemKind.ITEM if is_item else ItemKind.CONTEXT,
            id_scheme=id_scheme,
            clues=unpack_clues(unit.clues),
        )
        _fill(item, unit, found, aid, settings)
        item.conditions = [*conditions, *(unit.parent.conditions if unit.parent else ())]
        is_the_top = not unit.parent and top == unit.title
        if top and not is_the_top:  # nothing is a part of itself
            item.provider.proxy.append(
                Statement("dcterms:isPartOf", top, tagged_form(aid.language), _ANCESTOR)
            )
        item.provider.proxy += ancestors[unit.parent]
        if titles[unit.parent]:
            item.provider.proxy.append(_path(titles[unit.parent], aid.language))
        if is_item:
            fallback = {aid.url: _LANDING_PAGE} if aid.url else {}
            attachments = context.attachments if settings.fetch_mets else None
            add_views(
                item,
                links,
                _own_page(unit, links, aid, settings),
                fallback,
                attachments,
                tagged_form(language),
            )
            _type_from_own_evidence(item, settings.type)
        unit.release()
        yield unit, item
        top = unit.title if is_the_top else top
        hand_down(unit)


def _path(titles: list[tuple[str, str]], language: str) -> Statement:
    """The ancestors' titles in one text. It has the language that they share, else the finding aid's."""
    forms = {form for _, form in titles}
    form = forms.pop() if len(forms) == 1 else tagged_form(language)
    return Statement("dcterms:alternative", " > ".join(title for title, _ in titles), form, _PATH)


def _bounded(lineage: list[T]) -> list[T]:
    """The lineage, less its second level if it has grown too long. The top and the nearest levels stay."""
    return lineage if len(lineage) <= MOST_ANCESTORS else lineage[:1] + lineage[2:]


def _lift_undescribed(aid: FindingAid) -> dict[Unit, list[Unit]]:
    """For each unit, those below it that have no description. Their links become its views."""
    lifted: dict[Unit, list[Unit]] = {}
    holder: dict[Unit, Unit] = {}
    for unit in aid.units:
        described = any(unit.text(path) for path in unit.parts if "dao" not in path)
        holder[unit] = holder[unit.parent] if unit.parent and not described else unit
        if holder[unit] is not unit:
            unit.needed = False
            lifted.setdefault(holder[unit], []).append(unit)
    return lifted


def _fill(item: Item, unit: Unit, found: Described, aid: FindingAid, settings: MappingSettings) -> None:
    """Put a unit's statements on the item's proxy and aggregation, and add those that every item gets."""
    holder = found.pop("ead.repository", [])
    if not holder and not settings.data_provider and aid.publisher:
        item.provider.aggregation.append(Statement("edm:dataProvider", aid.publisher, TEXT, _PUBLISHER))
    item.provider.aggregation += holder + found.pop("ead.other-text", [])
    statements = [Statement("dc:identifier", aid.eadid, TEXT, _EADID)] if aid.eadid else []
    statements += [statement for made in found.values() for statement in made if statement.value]
    statements += [replace(statement, predicate="dc:source") for statement in holder]
    if settings.title_prefix and unit.level:
        statements = [
            replace(s, value=f"{unit.level}: {s.value}") if s.predicate == "dc:title" else s
            for s in statements
        ]
    if first(statements, "dc:type") is None:
        form = tagged_form("en") if unit.level in _ENGLISH_LEVELS else TEXT
        statements.append(Statement("dc:type", unit.level or "archival unit", form, _LEVEL))
    # Two rules may find the same name, which is no fault of the record's.
    creators = set(values(statements, "dc:creator"))
    distinct: dict[tuple[str, str, str], Statement] = {}
    for statement in statements:
        if statement.predicate != "dc:contributor" or statement.value not in creators:
            distinct.setdefault(statement.triple, statement)
    item.provider.proxy = list(distinct.values())


def _own_page(unit: Unit, links: list[DigitalLink], aid: FindingAid, settings: MappingSettings) -> Found:
    """The unit's landing page, from the template or from a pointer in its unitid. Empty if it has none."""
    if settings.landing_page_template:
        href = links[0].written if links else ""
        if address := fill_template(settings.landing_page_template, template_parts(unit, aid.eadid), href):
            return {address: PAGE_TEMPLATE}
    for unitid in unit.parts.get("did/unitid", ()):
        for pointer in unitid.iterchildren("{*}extptr", "{*}extref", "{*}ref", "{*}ptr"):
            if is_web_address(address := attribute(pointer, "href")):
                return {address: _LANDING_PAGE}
    return {}


def _type_from_own_evidence(item: Item, default: str) -> None:
    """Where no link states it, the unit's own genre and files outrank an ancestor's type and the default."""
    proxy = item.provider.proxy
    stated = first(proxy, "edm:type")
    if stated and parse_origin(stated.origin).is_by_rule:
        return
    genres = [s.value for s in proxy if s.predicate == "dc:type" and parse_origin(s.origin).is_own_genre]
    files = values(item.provider.aggregation, "edm:isShownBy")
    # An archive's genres name what was scanned, such as "letters", and say less than its files do.
    evidence = [] if files else [one for genre in genres for one in evidence_in(genre)]
    if chosen := choose_type(evidence, files, stated.value if stated else default):
        proxy[:] = [s for s in proxy if s is not stated]
        proxy.append(Statement("edm:type", chosen.kind, TEXT, _MEDIA_TYPE, chosen.value))

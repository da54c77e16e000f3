"""Record + inputs -> items with three layers, judged and graded."""

from dataclasses import dataclass, field
from typing import Final

from lxml.etree import _Element

from mapping.delivered import Delivered, delivered, description
from mapping.enrichment import additions
from mapping.enrichment.media import add_media_facts
from mapping.enrichment.membership import collection_name, join, memberships
from mapping.enrichment.outside import apply_enrichments
from mapping.enrichment.repairs import repair_layer
from mapping.enrichment.timespans import add_dates
from mapping.ids import short_hash
from mapping.inputs import Inputs, Membership, RecordContext
from mapping.layers import annotate_tiers, complete_pairs, correct_rights, drop_copies, fill_from_settings
from mapping.model import COLLECTION, CONTEXT, CollectionDraft, Item, MappingError, Problem, first_value
from mapping.namespaces import name_of_tag
from mapping.problems import ERRORS
from mapping.quality import rules
from mapping.quality.content_tier import content_tier
from mapping.quality.metadata_tier import metadata_tier
from mapping.quality.patterns import pattern_warnings
from mapping.quality.structure import node_structure_problems
from mapping.schemas.detect import find_records
from mapping.schemas.ead.hierarchy import link_units
from mapping.schemas.ead.mapper import map_ead, read_finding_aid
from mapping.schemas.edm.mapper import map_edm
from mapping.schemas.ese import ese_identity, map_ese
from mapping.schemas.identity import field_value

# Raise this with any change to what mapping gives: it makes every stored item stale.
MAPPER_VERSION: Final = 1
_NO_RIGHTS: Final = Problem("rights.missing", "edm:rights")


@dataclass(slots=True)
class Mapped:
    # Each item with the id that it would have if no other record's object held it.
    items: list[tuple[str, Item, Delivered]] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)


def map_record(root: _Element, inputs: Inputs, context: RecordContext) -> Mapped:
    """Raises MappingError if nothing can be made of the record."""
    received = root
    if inputs.transform:
        root = inputs.transform(root)
    records = list(find_records(root))
    if not records:
        raise MappingError(f"<{name_of_tag(str(root.tag))}> is not EDM, ESE, EAD or oai_dc")
    mapped, settings = Mapped(), inputs.settings
    taken: dict[str, Item] = {}
    for schema, record in records:
        if schema == "ead":
            _map_finding_aid(record, inputs, context, mapped, taken)
            continue
        if schema == "edm":
            drafts = sorted(map_edm(record), key=lambda item: item.naming.about)
        else:
            identity = settings.identity_field and field_value(record, settings.identity_field)
            drafts = [map_ese(record, identity or ese_identity(record) or context.key, schema == "oai_dc")]
        for item in drafts:
            natural = _claim_id(item, taken, context)
            view = _build(item, inputs, context)
            _grade(item, view, inputs)
            mapped.items.append((natural, item, view))
            if item.kind == COLLECTION:
                name = collection_name(settings.dataset, item.local_id)
                statements = view.described + view.aggregation
                mapped.collections.append(CollectionDraft(name, "record", statements, item.local_id))
    namespace = str((received if inputs.transform else records[0][1]).tag).rpartition("}")[0][1:]
    for _, item, _ in mapped.items:
        item.naming.namespace = namespace
    return mapped


def mets_addresses(root: _Element, inputs: Inputs) -> list[str]:
    """The METS files that a finding aid's public units link to."""
    root = inputs.transform(root) if inputs.transform else root
    aids = [
        read_finding_aid(ead, inputs.settings, "") for schema, ead in find_records(root) if schema == "ead"
    ]
    links = (link for aid in aids for own in aid.links.values() for link in own)
    return sorted({link.address for link in links if link.kind == "mets" and link.address})


def _map_finding_aid(
    ead: _Element, inputs: Inputs, context: RecordContext, mapped: Mapped, taken: dict[str, Item]
) -> None:
    aid = read_finding_aid(ead, inputs.settings, context.key)
    items = map_ead(aid, inputs.settings, context)
    if not items:
        return
    naturals = [_claim_id(item, taken, context) for item in items]
    for unit in aid.units:
        unit.local_id = unit.item.local_id if unit.item else unit.local_id
    root = items[0]
    whole = Membership(collection_name(inputs.settings.dataset, root.local_id), "", implied=True)
    views = [_build(item, inputs, context, whole) for item in items]
    statements = views[0].described + [s for s in views[0].aggregation if s.predicate != "edm:hasView"]
    mapped.collections.append(CollectionDraft(whole.name, "finding-aid", statements, root.local_id))
    # Links come last, because they may name valid items only.
    sizes = [(len(item.provider.proxy), len(item.provider.nodes)) for item in items]
    link_units(aid.units, inputs.settings.missing_parts != "skip")
    for natural, item, view, (statement_count, node_count) in zip(naturals, items, views, sizes, strict=True):
        view.described += item.provider.proxy[statement_count:]
        view.nodes += item.provider.nodes[node_count:]
        _grade(item, view, inputs)
        mapped.items.append((natural, item, view))


def _claim_id(item: Item, taken: dict[str, Item], context: RecordContext) -> str:
    """Keep ids distinct within the record, and step aside where another record's object has the id."""
    natural = item.local_id
    if natural in taken:
        code = "id.collision" if item.naming.named else "id.shared"
        item.problems.append(Problem(code, "", item.naming.about, taken[natural].naming.about))
    while natural in taken:
        natural = f"{natural[:180]}_{short_hash(natural, item.naming.about)}"
    taken[natural] = item
    item.local_id = context.twin_ids.get(natural, natural)
    if not item.naming.named:
        item.naming.about = item.local_id
    return natural


def _build(item: Item, inputs: Inputs, context: RecordContext, whole: Membership | None = None) -> Delivered:
    settings, problems = inputs.settings, item.problems
    item.naming.language, item.naming.marks = settings.metadata_language, settings.marks
    repair_layer(item.provider, problems)
    if item.aggregator.proxy or item.europeana.proxy or item.europeana.aggregation:
        repair_layer(item.aggregator, problems)
        repair_layer(item.europeana, problems)
        drop_copies(item)
    if item.kind == CONTEXT:
        problems.clear()
        return Delivered(description(item), item.provider.aggregation, [])
    fill_from_settings(item, settings)
    for membership in (*([whole] if whole else ()), *memberships(item, inputs, context)):
        join(item, membership)
    _enrich(item, inputs)
    correct_rights(item, settings)
    view = delivered(item, problems)
    problems += rules.object_errors(view.described)
    problems += rules.aggregation_errors(view.aggregation)
    problems += rules.rights_errors(view.aggregation, view.nodes)
    if _NO_RIGHTS in problems and (worded := first_value(item.provider.aggregation, "edm:rights")):
        problems[problems.index(_NO_RIGHTS)] = Problem("rights.not-accepted", "edm:rights", worded)
    licences = {s.value for s in item.provider.aggregation if s.predicate == "edm:rights" and s.is_reference}
    if len(licences) > 1 and not first_value(item.aggregator.aggregation, "edm:rights"):
        problems.append(
            Problem("rights.not-accepted", "edm:rights", " or ".join(sorted(licences)), "there are several")
        )
    item.valid = not any(problem.code in ERRORS for problem in problems)
    return view


def _enrich(item: Item, inputs: Inputs) -> None:
    if inputs.enrichments:
        apply_enrichments(item, inputs.enrichments(item.local_id))
    described = description(item)
    additions.remove_markup(item, described)
    if item.aggregator.suppressed:
        described = description(item)
    additions.add_language_codes(item, described)
    additions.add_vocabulary_links(item, described, inputs)
    # An ancestor's date is context: it must not put the item on a time line.
    add_dates([s for s in described if s.origin[:9] != "inherited"], item.europeana, item.problems)


def _grade(item: Item, view: Delivered, inputs: Inputs) -> None:
    if item.kind == CONTEXT:
        return
    edm_type = first_value(view.described, "edm:type")
    checked = inputs.media is not None and add_media_facts(item, view.aggregation, inputs.media)
    item.metadata_tier = metadata_tier(view.described, view.nodes).tier
    preview = (
        first_value(item.europeana.aggregation, "edm:preview")
        or first_value(view.aggregation, "edm:object")
        or first_value(view.aggregation, "edm:isShownBy")
    )
    item.content_tier = content_tier(
        edm_type, view.aggregation, item.europeana.nodes + view.nodes, preview, checked
    )
    item.problems += pattern_warnings(view.described)
    if item.place is None:
        item.problems += node_structure_problems(item.provider.nodes, (item.naming.about,))
    complete_pairs(item, view.aggregation, edm_type, inputs.settings)
    annotate_tiers(item)

"""The stages that make a crosswalk's draft a whole item: repairs, rules, defaults, enrichment and grading."""

from lxml.etree import _Element

from mapping.delivered import Delivered, delivered, description, fill_gaps, without, without_untagged_twins
from mapping.enrichment import additions
from mapping.enrichment.entities import add_entities
from mapping.enrichment.links import add_canonical_links
from mapping.enrichment.media import add_media_facts
from mapping.enrichment.membership import join, memberships
from mapping.enrichment.outside import apply_enrichments
from mapping.enrichment.repairs import repair_layer
from mapping.enrichment.rights import add_default_rights, add_rights_problems, correct_rights, read_rights
from mapping.enrichment.timespans import add_dates, deliver_time_spans
from mapping.ids import short_hash
from mapping.inputs import Inputs, Membership, RecordContext
from mapping.layers import annotate_tiers, complete_pairs, drop_copies, fill_from_settings
from mapping.model import REFERENCE, Item, ItemKind, Problem, Statement, first_value
from mapping.origins import HIERARCHY
from mapping.problems import ERRORS
from mapping.quality import rules
from mapping.quality.captions import captioned
from mapping.quality.content_tier import content_tier
from mapping.quality.gate import apply_gate
from mapping.quality.metadata_tier import metadata_tier
from mapping.quality.patterns import pattern_warnings
from mapping.quality.structure import node_structure_problems
from mapping.rights.ranking import Finding

# The item's natural id (see `claim_id`), the item, and its flat form for delivery.
Result = tuple[str, Item, Delivered]
# What a level with parts gains later. It counts for the tier, so the gate must reckon with it.
_A_PART = Statement("dcterms:hasPart", "part", REFERENCE, HIERARCHY)


def claim_id(item: Item, taken: dict[str, str], context: RecordContext) -> str:
    """Give the item its local id, and return its natural id.

    The natural id is distinct within the record. It is also the local id, unless `context` gives another.
    """
    natural = item.local_id
    if natural in taken:
        code = "id.collision" if item.naming.named else "id.shared"
        item.problems.append(Problem(code, value=item.naming.about, detail=taken[natural]))
    while natural in taken:
        natural = f"{natural[:180]}_{short_hash(natural, item.naming.about)}"
    taken[natural] = item.naming.about
    item.local_id = context.ids.get(natural, natural)
    if not item.naming.named:
        item.naming.about = item.local_id
    return natural


def correct(item: Item, original: _Element | None, inputs: Inputs, *, is_a_unit: bool = False) -> Finding:
    """Repair a draft, and apply the rules and defaults. Returns what was found on rights.

    `original` is its record, or its unit of a finding aid. Only rules need it.
    """
    settings = inputs.settings
    problems = item.problems
    item.naming.language = settings.metadata_language
    item.naming.marks = settings.marks
    repair_layer(item.provider, problems)
    came_with_later_layers = item.aggregator.proxy or item.europeana.proxy or item.europeana.aggregation
    if came_with_later_layers:
        repair_layer(item.aggregator, problems)
        repair_layer(item.europeana, problems)
        drop_copies(item)
    return _correct_and_fill(item, original, inputs, is_a_unit=is_a_unit)


def _correct_and_fill(item: Item, original: _Element | None, inputs: Inputs, *, is_a_unit: bool) -> Finding:
    """Apply the operator's rules, and then the defaults. Returns what was found on rights."""
    settings = inputs.settings
    rights = read_rights(item)
    corrections = None
    if inputs.rules and original is not None:
        corrections = inputs.rules.apply(item, original, is_a_unit=is_a_unit)
    if corrections and not corrections.bear_on_defaults(item):
        corrections.put_directly(item)
        corrections = None
    if corrections and corrections.stand_in(item, settings.type):
        rights = read_rights(item)
    if item.kind != ItemKind.CONTEXT:
        add_default_rights(item, rights, settings)
        fill_from_settings(item, settings)
    if corrections:
        corrections.put_in_place(item)
    return rights


def enrich(item: Item, inputs: Inputs, context: RecordContext, whole: Membership | None = None) -> None:
    """Add what Stook and the operator know. `whole` is the collection of the item's finding aid."""
    if item.kind == ItemKind.CONTEXT:
        return
    for membership in (*([whole] if whole else ()), *memberships(item, inputs, context)):
        join(item, membership)
    if inputs.enrichments:
        apply_enrichments(item, inputs.enrichments(item.local_id))
    described = description(item)
    suppressed = len(item.aggregator.suppressed)
    additions.remove_markup(item, described)
    additions.withhold_false_dates(item, described)
    if len(item.aggregator.suppressed) > suppressed:
        described = description(item)
    additions.add_language_codes(item, described)
    additions.add_vocabulary_links(item, described, inputs)
    add_canonical_links(item, described + item.aggregator.proxy if inputs.terms else described)
    add_dates(described, item.europeana, item.problems)
    if inputs.tag_languages:
        inputs.tag_languages(item, description(item))
    if inputs.settings.time_spans:
        deliver_time_spans(item, described)
    if inputs.entities:
        add_entities(item, description(item), inputs.entities)


def validate(item: Item, rights: Finding, inputs: Inputs) -> Delivered:
    """Make the item's flat form for delivery, and find what Europeana would refuse in it."""
    settings = inputs.settings
    problems = item.problems
    if item.kind == ItemKind.CONTEXT:
        problems.clear()
        stated = item.provider.aggregation + item.aggregator.aggregation
        return Delivered(description(item), without(stated, item.aggregator.suppressed), [])
    correct_rights(item, rights, settings)
    view = delivered(item, problems)
    problems += rules.object_errors(view.described)
    problems += rules.aggregation_errors(view.aggregation)
    problems += rules.rights_errors(view.aggregation, view.nodes)
    add_rights_problems(item, rights, settings)
    # Where there is no object, all else that is lacking follows from that.
    problems[:] = [problem for problem in problems if problem.code == "record.no-object"] or problems
    item.valid = not any(problem.code in ERRORS for problem in problems)
    return view


def give_metadata_tier(item: Item, view: Delivered) -> None:
    """Add the captions that the item needs, if any, and its tier."""
    if item.place is None and not item.collections:
        item.metadata_tier = metadata_tier(view.described, view.nodes).tier
        return
    captions, item.metadata_tier = captioned(view.described, view.nodes)
    item.aggregator.proxy += captions
    view.described += captions


def grade(item: Item, view: Delivered, inputs: Inputs, *, gains_parts: bool = False) -> None:
    """Add the media facts and the tiers, and ask the gate."""
    if item.kind == ItemKind.CONTEXT:
        return
    edm_type = first_value(view.described, "edm:type")
    checked = inputs.media is not None and add_media_facts(item, view.aggregation, inputs.media)
    if gains_parts:
        item.metadata_tier = captioned([*view.described, _A_PART], view.nodes)[1]
    else:
        give_metadata_tier(item, view)
    preview = (
        first_value(item.europeana.aggregation, "edm:preview")
        or first_value(view.aggregation, "edm:object")
        or first_value(view.aggregation, "edm:isShownBy")
    )
    item.content_tier = content_tier(
        edm_type, view.aggregation, item.europeana.nodes + view.nodes, preview, checked=checked
    )
    apply_gate(item, inputs.settings)


def finish(item: Item, view: Delivered, inputs: Inputs) -> None:
    """Add the warnings, and the statements that the provenance profile demands."""
    if item.kind == ItemKind.CONTEXT:
        return
    item.problems += pattern_warnings(view.described) + rules.link_warnings(view.aggregation)
    if item.place is None:
        item.problems += node_structure_problems(item.provider.nodes, (item.naming.about,))
    if inputs.rules:
        fill_gaps(item.provider, item.aggregator)
    complete_pairs(item, view.aggregation, first_value(view.described, "edm:type"), inputs.settings)
    annotate_tiers(item)


def for_a_collection(view: Delivered, but_for: str = "") -> list[Statement]:
    """What an item says of the collection that it stands for. Each text is there once."""
    return without_untagged_twins(view.described) + [s for s in view.aggregation if s.predicate != but_for]

"""The steps from a record and its inputs to items with three layers, validated and given their tiers."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml.etree import _Element

from mapping.completion import build, finish, give_metadata_tier, grade
from mapping.delivered import Delivered, suppressed_by_rules, without_untagged_twins
from mapping.enrichment.membership import collection_name
from mapping.ids import short_hash
from mapping.inputs import Inputs, Membership, RecordContext
from mapping.model import (
    CollectionDraft,
    DescribedIn,
    Item,
    ItemKind,
    MappingError,
    Problem,
    Statement,
    first,
    first_value,
)
from mapping.namespaces import name_of_tag
from mapping.schemas.addresses import Addresses, complete_links, makes_links, own_identifier
from mapping.schemas.detect import NAMES_IN_WORDS, Schema, find_records
from mapping.schemas.draft import Draft
from mapping.schemas.dublin_core import add_type
from mapping.schemas.ead.finding_aid import read_finding_aid
from mapping.schemas.ead.hierarchy import Linker
from mapping.schemas.ead.mapper import map_ead
from mapping.schemas.ead.units import Unit
from mapping.schemas.edm.mapper import map_edm
from mapping.schemas.ese.ids import ese_identity
from mapping.schemas.ese.mapper import map_ese
from mapping.schemas.identity import field_value
from mapping.schemas.readers import READERS
from mapping.settings import LinkKind

# The item's natural id (see `_claim_id`), the item, and its flat form for delivery.
Result = tuple[str, Item, Delivered]


@dataclass(slots=True)
class Mapped:
    items: list[Result] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)


def map_record(root: _Element, inputs: Inputs, context: RecordContext) -> Mapped:
    """Raises MappingError if nothing can be made of the record."""
    mapped = Mapped()
    mapped.items += each_item(root, inputs, context, mapped.collections)
    return mapped


def each_item(
    root: _Element, inputs: Inputs, context: RecordContext, collections: list[CollectionDraft]
) -> Iterator[Result]:
    """As `map_record`, without holding all items at once. What the record describes goes to `collections`."""
    transformed = inputs.transform(root) if inputs.transform else root
    records = list(find_records(transformed))
    if not records:
        raise MappingError(f"<{name_of_tag(str(transformed.tag))}> is not {NAMES_IN_WORDS}")
    namespace = str((root if inputs.transform else records[0][1]).tag).rpartition("}")[0][1:]
    taken: dict[str, str] = {}
    for schema, record in records:
        if schema is Schema.EAD:
            results = _map_finding_aid(record, inputs, context, collections, taken)
        else:
            drafts = _drafts(schema, record, inputs, context)
            original = root if inputs.transform else record
            results = _map_objects(drafts, original, inputs, context, collections, taken)
        for result in results:
            result[1].naming.namespace = namespace
            yield result


def _drafts(schema: Schema, record: _Element, inputs: Inputs, context: RecordContext) -> list[Item]:
    """The items of any record but a finding aid, with only what the record itself says."""
    settings = inputs.settings
    chosen = settings.identity_field and field_value(record, settings.identity_field)
    if reader := READERS.get(schema):
        if not reader.has_an_object(record):
            return []
        draft = Draft(chosen or reader.identity(record) or context.key, settings)
        reader.describe(draft, record)
        return [draft.finished(Addresses(chosen or draft.own_id, context.key, settings))]
    if schema is Schema.EDM:
        items = sorted(map_edm(record, settings.type), key=lambda item: item.naming.about)
    else:
        items = [map_ese(record, chosen or ese_identity(record) or context.key, settings)]
    for item in items if makes_links(settings) else ():
        complete_links(item, Addresses(chosen or own_identifier(item), context.key, settings))
        add_type(item, settings.type)  # a file that has only now got an address may tell it
    return items


def _map_objects(
    drafts: list[Item],
    original: _Element,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[Result]:
    for item in drafts:
        natural = _claim_id(item, taken, context)
        view = build(item, original, inputs, context)
        grade(item, view, inputs)
        finish(item, view, inputs)
        if item.kind == ItemKind.COLLECTION:
            name = collection_name(inputs.settings.dataset, item.local_id)
            collections.append(
                CollectionDraft(name, DescribedIn.RECORD.value, _for_a_collection(view), item.local_id)
            )
        yield natural, item, view


def mets_addresses(root: _Element, inputs: Inputs) -> list[str]:
    """The METS files that a finding aid's public units link to."""
    root = inputs.transform(root) if inputs.transform else root
    aids = [
        read_finding_aid(ead, inputs.settings, "")
        for schema, ead in find_records(root)
        if schema is Schema.EAD
    ]
    links = (link for aid in aids for unit in aid.units for link in aid.links_of(unit))
    return sorted({link.address for link in links if link.kind is LinkKind.METS and link.address})


def _map_finding_aid(
    ead: _Element,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[Result]:
    settings = inputs.settings
    aid = read_finding_aid(ead, settings, context.key)
    linker = Linker(keep_context=settings.missing_parts != "skip")
    whole: Membership | None = None  # the collection that the top unit stands for
    parents = []  # these are finished last, when they have the links to all their parts

    for unit, item in map_ead(aid, settings, context):
        if item is None:
            linker.note(unit, None)
            continue
        natural = _claim_id(item, taken, context)
        unit.local_id = item.local_id
        is_top = whole is None
        whole = whole or Membership(collection_name(settings.dataset, item.local_id), title="", implied=True)
        view = build(item, unit.element, inputs, context, whole)
        if is_top:
            statements = _for_a_collection(view, without="edm:hasView")
            collections.append(
                CollectionDraft(whole.name, DescribedIn.FINDING_AID.value, statements, item.local_id)
            )
        if unit.children and inputs.rules:
            _pass_on_the_title(unit, item, view)
        # The hierarchy's links come after the rules, and name delivered items only.
        linked, nodes = len(item.provider.proxy), len(item.provider.nodes)
        linker.place(unit, item)
        view.described += item.provider.proxy[linked:]
        view.nodes += item.provider.nodes[nodes:]
        gains_parts = bool(unit.children) and item.valid
        grade(item, view, inputs, gains_parts=gains_parts)
        linker.note(unit, item)
        if gains_parts:
            parents.append(((natural, item, view), len(item.provider.proxy)))
        else:
            finish(item, view, inputs)
            if context.may_be_consumed and not unit.children:
                unit.discard()
            yield natural, item, view
    for (natural, item, view), linked in parents:
        view.described += item.provider.proxy[linked:]
        give_metadata_tier(item, view)
        finish(item, view, inputs)
        yield natural, item, view
    for unit in aid.units:
        unit.parent = None  # breaking the cycles frees the tree without waiting for the garbage collector


def _for_a_collection(view: Delivered, without: str = "") -> list[Statement]:
    """What an item says of the collection that it stands for. Each text is there once."""
    return without_untagged_twins(view.described) + [s for s in view.aggregation if s.predicate != without]


def _pass_on_the_title(unit: Unit, item: Item, view: Delivered) -> None:
    """A level's title is repeated in all that lies below it, so a rule's change to it must be too."""
    if first(suppressed_by_rules(item), "dc:title"):
        unit.title = first_value(view.described, "dc:title").removeprefix(f"{unit.level}: ")


def _claim_id(item: Item, taken: dict[str, str], context: RecordContext) -> str:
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

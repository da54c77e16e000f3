"""The steps from a record and its inputs to items with three layers, validated and given their tiers."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml.etree import _Element

from mapping.completion import Result, claim_id, correct, enrich, finish, for_a_collection, grade, validate
from mapping.enrichment.membership import collection_name
from mapping.finding_aid_items import map_finding_aid
from mapping.inputs import Inputs, RecordContext
from mapping.model import CollectionDraft, DescribedIn, Item, ItemKind, MappingError
from mapping.namespaces import name_of_tag
from mapping.schemas.addresses import Addresses, complete_links, makes_links, own_identifier
from mapping.schemas.detect import NAMES_IN_WORDS, Schema, find_records
from mapping.schemas.draft import Draft
from mapping.schemas.dublin_core import add_type
from mapping.schemas.ead.finding_aid import read_finding_aid
from mapping.schemas.edm.mapper import map_edm
from mapping.schemas.ese.ids import ese_identity
from mapping.schemas.ese.mapper import map_ese
from mapping.schemas.identity import field_value
from mapping.schemas.readers import READERS
from mapping.settings import LinkKind


@dataclass(slots=True)
class Mapped:
    items: list[Result] = field(default_factory=list)
    collections: list[CollectionDraft] = field(default_factory=list)


class _Record(NamedTuple):
    schema: Schema
    element: _Element
    original: _Element  # what the rules' XPaths read: the element, or the document before a stylesheet


def map_record(root: _Element, inputs: Inputs, context: RecordContext) -> Mapped:
    """Raises MappingError if nothing can be made of the record."""
    mapped = Mapped()
    mapped.items += each_item(root, inputs, context, mapped.collections)
    return mapped


def each_item(
    root: _Element, inputs: Inputs, context: RecordContext, collections: list[CollectionDraft]
) -> Iterator[Result]:
    """As `map_record`, without holding all items at once. What the record describes goes to `collections`."""
    return filter(None, in_steps(root, inputs, context, collections))


def in_steps(
    root: _Element, inputs: Inputs, context: RecordContext, collections: list[CollectionDraft]
) -> Iterator[Result | None]:
    """As `each_item`, with a None after each stage, so that the caller can let several records take turns."""
    transformed = inputs.transform(root) if inputs.transform else root
    found = list(find_records(transformed))
    if not found:
        raise MappingError(f"<{name_of_tag(str(transformed.tag))}> is not {NAMES_IN_WORDS}")
    namespace = str((root if inputs.transform else found[0][1]).tag).rpartition("}")[0][1:]
    records = deque(_Record(schema, own, root if inputs.transform else own) for schema, own in found)
    return _map_in_order(records, namespace, inputs, context, collections)


def _map_in_order(
    records: deque[_Record],
    namespace: str,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
) -> Iterator[Result | None]:
    """Each record is taken off the queue, so that the tree is freed as soon as it has been read."""
    taken: dict[str, str] = {}
    while records:
        for result in _steps_of(records.popleft(), inputs, context, collections, taken):
            if result:
                result[1].naming.namespace = namespace
            yield result


def _steps_of(
    record: _Record,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[Result | None]:
    if record.schema is Schema.EAD:
        return map_finding_aid(record.element, inputs, context, collections, taken)
    drafts = _drafts(record.schema, record.element, inputs, context)
    original = record.original if inputs.rules else None
    return _map_objects(drafts, original, inputs, context, collections, taken)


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
    original: _Element | None,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[Result | None]:
    for item in drafts:
        yield None
        natural = claim_id(item, taken, context)
        rights = correct(item, original, inputs)
        yield None
        enrich(item, inputs, context)
        yield None
        view = validate(item, rights, inputs)
        yield None
        grade(item, view, inputs)
        yield None
        finish(item, view, inputs)
        if item.kind == ItemKind.COLLECTION:
            name = collection_name(inputs.settings.dataset, item.local_id)
            collections.append(
                CollectionDraft(name, DescribedIn.RECORD.value, for_a_collection(view), item.local_id)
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

"""Take a finding aid's units through the stages of mapping, and link their items to each other."""

from collections.abc import Iterator
from typing import Final

from lxml.etree import _Element

from mapping.completion import (
    Result,
    claim_id,
    correct,
    enrich,
    finish,
    for_a_collection,
    give_metadata_tier,
    grade,
    validate,
)
from mapping.delivered import Delivered, suppressed_by_rules
from mapping.enrichment.membership import collection_name
from mapping.inputs import Inputs, Membership, RecordContext
from mapping.model import CollectionDraft, DescribedIn, Item, first, first_value
from mapping.schemas.ead.finding_aid import FindingAid, read_finding_aid
from mapping.schemas.ead.hierarchy import Linker
from mapping.schemas.ead.mapper import map_ead
from mapping.schemas.ead.units import Unit

_UNITS_IN_TURN: Final = 20


def map_finding_aid(
    ead: _Element,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[Result]:
    settings = inputs.settings
    aid = read_finding_aid(ead, settings, context.key)
    linker = Linker(keep_context=settings.missing_parts != "skip")
    parents = []  # these are finished last, when they have the links to all their parts

    for unit, result in _validated_units(aid, inputs, context, collections, taken):
        if result is None:
            linker.note(unit, None)
            continue
        natural, item, view = result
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


def _validated_units(
    aid: FindingAid,
    inputs: Inputs,
    context: RecordContext,
    collections: list[CollectionDraft],
    taken: dict[str, str],
) -> Iterator[tuple[Unit, Result | None]]:
    """Each unit in document order, with its item if it is stored. Neighbours take turns at each stage."""
    whole: Membership | None = None  # the collection that the top unit stands for
    for group in _neighbours(map_ead(aid, inputs.settings, context)):
        items = {unit: item for unit, item in group if item}
        natural = {}
        rights = {}
        for unit, item in items.items():
            natural[unit] = claim_id(item, taken, context)
            unit.local_id = item.local_id
            rights[unit] = correct(item, unit.element, inputs, is_a_unit=True)
        top = None if whole else next(iter(items), None)
        if top:
            whole = Membership(collection_name(inputs.settings.dataset, top.local_id), title="", implied=True)
        for item in items.values():
            enrich(item, inputs, context, whole)
        results = {u: (natural[u], item, validate(item, rights[u], inputs)) for u, item in items.items()}
        if top and whole:
            statements = for_a_collection(results[top][2], but_for="edm:hasView")
            collections.append(
                CollectionDraft(whole.name, DescribedIn.FINDING_AID.value, statements, top.local_id)
            )
        yield from ((unit, results.get(unit)) for unit, _ in group)


def _neighbours(drafts: Iterator[tuple[Unit, Item | None]]) -> Iterator[list[tuple[Unit, Item | None]]]:
    """The drafts in groups. A level ends its group, since its parts' drafts depend on its finished title."""
    group = []
    for unit, item in drafts:
        group.append((unit, item))
        if unit.children or len(group) == _UNITS_IN_TURN:
            yield group
            group = []
    yield group


def _pass_on_the_title(unit: Unit, item: Item, view: Delivered) -> None:
    """A level's title is repeated in all that lies below it, so a rule's change to it must be too."""
    if first(suppressed_by_rules(item), "dc:title"):
        unit.title = first_value(view.described, "dc:title").removeprefix(f"{unit.level}: ")

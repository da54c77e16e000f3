"""Map stored bytes by a recipe: parse, look up the stored inputs, map, pack."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, zip_longest
from typing import TypeVar

import msgspec
from lxml.etree import _Element

from harvester.errors import Refused, Unreadable
from harvester.xml.parse import parse_document
from mapping.completion import Result
from mapping.enrichment.language_tags import Tagger
from mapping.enrichment.vocabulary import USUAL_PROPERTIES
from mapping.ids import hash64
from mapping.inputs import Enrichment, Inputs, MediaFacts, Membership, RecordContext, Term
from mapping.model import ItemKind, MappingError, Node
from mapping.pipeline import Mapped, each_item, in_steps, map_record, mets_addresses
from mapping.schemas.xslt.compiler import compile_stylesheet
from mapping.schemas.xslt.stylesheets import StylesheetError
from mapping.settings import MappingSettings
from stook.ingest.map.entities import entity_lookup
from stook.ingest.map.memory import release_freed_memory
from stook.ingest.map.packing import pack_in_steps
from stook.ingest.map.recipe import Recipe
from stook.ingest.map.tasks import Task
from stook.installation.errors import UsageError
from stook.sources.plugins import load_mapper
from store import collections, enrichments, entities, media, vocabularies
from store.codec import compress
from store.database import Database, Lookup
from store.errors import StoreError
from store.packed import PackedItem, PackedRecord

T = TypeVar("T")
_ITEMS_TO_A_PRIMER = 100
_MANY_ITEMS = 2000
# The XML of the records that take turns. More would push their own data out of the CPU's cache.
_BYTES_IN_TURN = 80_000


class Mapper:
    def __init__(self, recipe: Recipe, database: Database | None) -> None:
        self.recipe = recipe
        self.inputs = Inputs(MappingSettings.model_construct(**recipe.settings), gathered=recipe.gathered)
        self.dataset = self.inputs.settings.dataset
        self._lookups: list[Lookup] = []
        self._add_transform()
        if recipe.rule_sets:
            self._add_rules()
        if self.inputs.settings.detect_language:
            self.inputs.tag_languages = Tagger(recipe.languages, self.inputs.settings).tag
        if database:
            self._add_lookups(database)

    def _add_rules(self) -> None:
        # Only a source with rules pays for loading RE2.
        from mapping.rules.book import RuleBook
        from mapping.rules.rule import RuleError

        try:
            self.inputs.rules = RuleBook.of_sets(self.recipe.rule_sets)
        except RuleError as error:
            raise UsageError(
                f"a stored rule set cannot be used; mend it and add it again: {error}"
            ) from error

    def _add_transform(self) -> None:
        try:
            steps = (
                [compile_stylesheet(self.recipe.xslt, self.recipe.stylesheets)] if self.recipe.xslt else []
            )
        except StylesheetError as error:
            raise UsageError(f"the stylesheet cannot be used: {error}") from error
        steps += [load_mapper(self.recipe.mapper)] if self.recipe.mapper else []
        if steps:
            self.inputs.transform = steps[0] if len(steps) == 1 else lambda record: steps[1](steps[0](record))

    def _add_lookups(self, database: Database) -> None:
        recipe = self.recipe
        inputs = self.inputs

        def opened(lookup: Lookup) -> Lookup:
            self._lookups.append(lookup)
            return lookup

        if recipe.vocabularies:
            with database.read() as connection:
                may_have = vocabularies.may_have(connection, [used.id for used in recipe.vocabularies])
            self._add_terms(opened(vocabularies.term_lookup(database)), may_have)
        if recipe.has_enrichments:
            enriched = opened(enrichments.lookup(database))
            inputs.enrichments = lambda local: [
                Enrichment(*row) for row in enriched(f"{self.dataset}/{local}")
            ]
        if recipe.has_choices:
            chosen = opened(collections.choice_lookup(database))

            def memberships(local: str) -> list[Membership]:
                return [
                    collections.membership(name, origin, statements, deliver=deliver)
                    for name, origin, statements, deliver in chosen(f"{self.dataset}/{local}")
                ]

            inputs.chosen_for = memberships
        if recipe.has_media:
            checked = opened(media.lookup(database))
            inputs.media = lambda url: next(
                (MediaFacts(*row) for row in checked(recipe.source_id, hash64(url))), None
            )
        if recipe.has_entities:
            self.inputs.entities = entity_lookup(opened(entities.lookup(database)), recipe.source_id)

    def _add_terms(self, lookup: Lookup, may_have: Callable[[str], bool]) -> None:
        used = {vocabulary.id: vocabulary for vocabulary in self.recipe.vocabularies}
        usual = [name for names in USUAL_PROPERTIES.values() for name in names]

        @lru_cache(maxsize=30_000)
        def terms(label: str) -> list[Term]:
            rows = lookup(label) if len(label) <= vocabularies.LONGEST_LABEL else []
            nodes = [
                (used[key], msgspec.json.decode(stored, type=Node)) for key, stored in rows if key in used
            ]
            return [Term(v.name, v.properties or USUAL_PROPERTIES[node.kind], node) for v, node in nodes]

        self.inputs.terms = lambda label: terms(label) if may_have(label) else ()
        self.inputs.linked_properties = frozenset(
            name for v in used.values() for name in v.properties or usual
        )

    def close(self) -> None:
        for lookup in self._lookups:
            lookup.close()

    def _guarded(self, task: Task, work: Callable[[_Element, RecordContext], T]) -> T | str:
        """The result, or why there is none."""
        try:
            return work(parse_document(task.content)[0], _context_of(task))
        except Exception as error:
            return _fault_of(error)

    def mapped(self, task: Task) -> Mapped | str:
        return self._guarded(task, lambda root, context: map_record(root, self.inputs, context))

    def first_items(self, task: Task, most: int | None) -> list[Result]:
        """As `mapped`, but it stops after so many. An unmappable record gives none."""
        found = self._guarded(
            task, lambda root, context: list(islice(each_item(root, self.inputs, context, []), most))
        )
        return [] if isinstance(found, str) else found

    def first_objects(self, task: Task, most: int) -> list[Result] | str:
        """As `first_items`, but without context levels, and with the reason if it is unmappable."""

        def work(root: _Element, context: RecordContext) -> list[Result]:
            results = each_item(root, self.inputs, context, [])
            return list(islice((result for result in results if result[1].kind == ItemKind.ITEM), most))

        return self._guarded(task, work)

    def packed(self, task: Task) -> PackedRecord:
        return self.all_packed([task])[0]

    def all_packed(self, tasks: Sequence[Task]) -> list[PackedRecord]:
        """Small records take turns at each stage, which is quicker: its code stays in the CPU's cache."""
        found = [PackedRecord() for _ in tasks]
        group = []
        size = 0
        for task, packed in zip(tasks, found, strict=True):
            group.append(self._pack_in_steps(task, packed))
            size += len(task.content) + sum(map(len, task.attachments.values()))
            if size > _BYTES_IN_TURN or packed is found[-1]:
                for _ in zip_longest(*group):
                    pass
                group.clear()
                size = 0
        for task, packed in zip(tasks, found, strict=True):
            packed.content = compress(task.content) if task.compress else b""
        return found

    def _pack_in_steps(self, task: Task, packed: PackedRecord) -> Iterator[None]:
        """Fills `packed`, and pauses after each stage."""
        if task.is_large:
            release_freed_memory()
        try:
            yield from self._add_items(task, packed)
        except Exception as error:
            packed.fault = _fault_of(error)
            packed.items.clear()
            packed.collections.clear()
        if task.is_large:
            release_freed_memory()

    def _add_items(self, task: Task, packed: PackedRecord) -> Iterator[None]:
        context = _context_of(task)
        context.may_be_consumed = task.is_large
        steps = in_steps(parse_document(task.content)[0], self.inputs, context, packed.collections)
        items = pack_in_steps(self.dataset, steps)
        if task.is_large:
            packed.items += _in_little_memory(filter(None, items))
            return
        for item in items:
            if item is None:
                yield
            elif len(packed.items) < _MANY_ITEMS:
                packed.items.append(item)
            else:
                packed.items.append(item.squeezed(b""))  # a pipe would copy a primer for each

    def linked_mets(self, content: bytes) -> list[str]:
        try:
            return mets_addresses(parse_document(content)[0], self.inputs)
        except (MappingError, Unreadable, Refused):
            return []  # mapping will say why


def _context_of(task: Task) -> RecordContext:
    context = RecordContext(task.key, task.sets, {}, task.ids)
    for address, content in task.attachments.items():
        with suppress(Unreadable, Refused):
            context.attachments[address] = parse_document(content)[0]
    return context


def _fault_of(error: Exception) -> str:
    """Why a record has no items. No record may stop a run, whatever it does to a mapper."""
    if isinstance(error, StoreError | MemoryError):
        raise error
    if isinstance(error, MappingError | Unreadable | Refused):
        return str(error)
    return f"the mapper failed ({type(error).__name__}: {error})"


def _in_little_memory(items: Iterator[PackedItem]) -> Iterator[PackedItem]:
    primer = b""
    for number, item in enumerate(items):
        if number % _ITEMS_TO_A_PRIMER == 0:
            primer = item.as_a_primer()
        if number % _MANY_ITEMS == 0:
            release_freed_memory()
        yield item.squeezed(primer)

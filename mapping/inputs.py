"""Everything beside the record that its layers depend on. All of it is stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Protocol

from msgspec import Struct

from mapping.model import Item, Node, Statement

if TYPE_CHECKING:
    from lxml.etree import _Element

    from mapping.settings import MappingSettings


class Action(StrEnum):
    """What an enrichment does with its value."""

    ADD = "add"
    SUPPRESS = "suppress"


class Enrichment(Struct, array_like=True, frozen=True):
    """A value from outside that is added to an item, or kept from its delivery."""

    action: str  # the value of an `Action`
    predicate: str
    value: str
    form: str
    agent: str  # the value of an `Agent`
    name: str
    confidence: str = ""
    original: str = ""  # the provider's value that this one translates or corrects
    seen: str = ""  # hash of the property's provider values at import


class Term(Struct, array_like=True):
    """An entry of a vocabulary, and the properties that it may be linked from."""

    vocabulary: str
    properties: list[str]
    node: Node


class MediaFacts(Struct, array_like=True, frozen=True):
    """What the media check found at one address."""

    status: int  # 0 where no answer came
    media_type: str = ""
    width: int = 0
    height: int = 0
    error: str = ""


class Entity(Struct, frozen=True):
    """What a vocabulary service has said of one URI. With none of these, it is nothing to describe."""

    node: Node | None = None
    merged_into: str = ""
    fault: str = ""  # why there is no answer, if there never was one
    is_dead: bool = False  # the fault will not pass by itself


class Membership(Struct, array_like=True, frozen=True):
    """A collection that an item belongs to, with the facts about it that go into the item's layers."""

    name: str
    title: str
    description: str = ""
    provider: str = ""
    data_provider: str = ""
    own_record: bool = False  # delivered as a record, so members only link to it
    implied: bool = False  # the provider's own hierarchy already states the link
    language: str = ""  # of the title, if it is known


class Corrections(Protocol):
    """What rules have done to one item. `rules/corrections.py` explains the steps."""

    def bear_on_defaults(self, item: Item) -> bool: ...
    def put_directly(self, item: Item) -> None: ...
    def stand_in(self, item: Item, default_type: str) -> bool: ...
    def put_in_place(self, item: Item) -> None: ...


class Rules(Protocol):
    """The rules that hold for a source, as `rules/book.py` makes them."""

    def apply(self, item: Item, original: "_Element", *, is_a_unit: bool) -> Corrections | None: ...


@dataclass(slots=True)
class Inputs:
    """The settings and look-ups that hold for all records of a source."""

    settings: "MappingSettings"
    # Folded label -> entries; None where no vocabulary applies to the source.
    terms: Callable[[str], Sequence[Term]] | None = None
    linked_properties: frozenset[str] = frozenset()
    # These two are asked by local id.
    enrichments: Callable[[str], Sequence[Enrichment]] | None = None
    chosen_for: Callable[[str], Sequence[Membership]] | None = None
    media: Callable[[str], MediaFacts | None] | None = None
    # Collections by OAI set; the key "" holds those of the whole source.
    gathered: Mapping[str, Sequence[Membership]] = field(default_factory=dict)
    transform: "Callable[[_Element], _Element] | None" = None
    rules: Rules | None = None
    entities: Callable[[str], Entity | None] | None = None  # by URI; None where no link has been resolved
    # Adds language tags to an item with this description; None without `detect_language`.
    tag_languages: Callable[[Item, list[Statement]], None] | None = None


@dataclass(slots=True)
class RecordContext:
    """What is known of one record beside its content."""

    key: str
    sets: Sequence[str] = ()
    attachments: "dict[str, _Element]" = field(default_factory=dict)
    # A made id -> the one to use instead: the object had that before, or another object holds the made one.
    ids: Mapping[str, str] = field(default_factory=dict)
    may_be_consumed: bool = False  # nobody needs its tree afterwards, so mapping may free it bit by bit

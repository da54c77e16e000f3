"""Statements, layers and items: light structs, because millions pass through here."""

from collections.abc import Iterable
from enum import Enum, StrEnum
from typing import Final, NamedTuple

from msgspec import Struct, field

from mapping.namespaces import NAMESPACES

# A statement's form is TEXT, REFERENCE, OWN, "@" + a language tag or "^^" + a datatype.
TEXT: Final = ""
REFERENCE: Final = ">"
# One of the item's own addresses. The value is what stands between base URI and item id.
OWN: Final = "~"

FROM_RECORD: Final = "record"
LAYERS: Final = ("provider", "aggregator", "europeana")


class ItemKind(StrEnum):
    """Context levels and collections are stored like items, but are not counted as items."""

    ITEM = "item"
    CONTEXT = "context"  # a level of a finding aid that has no object of its own
    COLLECTION = "collection"


SOFTWARE = "SoftwareAgent"


class Statement(Struct, array_like=True, frozen=True, gc=False):
    predicate: str
    value: str
    form: str = TEXT
    origin: str = FROM_RECORD  # "kind" or "kind:detail"; see origins.py
    basis: str = ""  # the value that this one was derived from
    mark: str = ""  # "Person" or "SoftwareAgent", then perhaps a space and a confidence

    @property
    def is_reference(self) -> bool:
        return self.form == REFERENCE

    @property
    def language(self) -> str:
        return self.form[1:] if self.form[:1] == "@" else ""

    @property
    def triple(self) -> tuple[str, str, str]:
        """What is said, without who said it."""
        return self.predicate, self.value, self.form


class Node(Struct, array_like=True, gc=False):
    """A resource beside the proxy and aggregation: a web resource, agent, place and so on."""

    kind: str
    about: str
    statements: list[Statement]


class Layer(Struct, array_like=True, gc=False):
    proxy: list[Statement] = field(default_factory=list)
    aggregation: list[Statement] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    # Provider values that this layer keeps from delivery.
    suppressed: list[Statement] = field(default_factory=list)


class Problem(Struct, array_like=True, frozen=True, gc=False):
    code: str
    property: str = ""
    value: str = ""
    detail: str = ""


class Field(Enum):
    """How much a field has to do with rights."""

    STATEMENT = "made for the statement"
    RIGHTS = "about rights of any kind"
    HOLDER = "the name of whoever holds the rights"
    USE = "about reuse"
    ACCESS = "about access"
    NEIGHBOUR = "about something else, such as a description"
    MENTION = "apt to speak of other works, such as a title or a relation"


class Condition(Struct, frozen=True, gc=False):
    """Words of a record that may bear on rights or access."""

    text: str
    field: Field
    place: str  # the element, as problems name it
    origin: str  # for the edm:rights that the words may give
    level: int = 0  # 0 for the item's own words, and more the further up its ancestors they stand
    private: bool = False  # they may keep the item back, but are never shown


class Naming(Struct, omit_defaults=True, gc=False):
    """What delivery needs beside the layers."""

    about: str
    aggregation: str = ""
    aggregated: str = ""  # the provider's edm:aggregatedCHO, where it is not `about`
    named: bool = True  # false where Stook, not the provider, made up `about`
    language: str = ""  # for untagged text
    marks: bool = True
    namespace: str = NAMESPACES["rdf"]  # of the record that it was made from


class Item(Struct, gc=False):
    """One object with its three layers. Mappers give drafts; the pipeline completes them."""

    naming: Naming
    local_id: str
    provider: Layer
    aggregator: Layer = field(default_factory=Layer)
    europeana: Layer = field(default_factory=Layer)
    kind: ItemKind = ItemKind.ITEM
    problems: list[Problem] = field(default_factory=list)
    collections: list[str] = field(default_factory=list)
    # Parent and preceding sibling among all stored levels, where delivered links skip some.
    place: tuple[str, str] | None = None
    valid: bool = False
    metadata_tier: str = "0"
    content_tier: str | None = None
    # What the crosswalk found on rights. It is used while the item is built, and is not stored.
    conditions: list[Condition] = field(default_factory=list)

    @property
    def layers(self) -> tuple[Layer, Layer, Layer]:
        return self.provider, self.aggregator, self.europeana


class Link(NamedTuple):
    """A relation to another item, which may not have arrived yet."""

    relation: str
    value: str


class CollectionDraft(Struct, array_like=True):
    """A collection that a record describes."""

    name: str
    origin: str
    statements: list[Statement]
    local_id: str = ""


class MappingError(Exception):
    """The record cannot be mapped at all; it is quarantined with this reason."""


def first(statements: Iterable[Statement], predicate: str) -> Statement | None:
    for statement in statements:
        if statement.predicate == predicate:
            return statement
    return None


def first_value(statements: Iterable[Statement], predicate: str) -> str:
    found = first(statements, predicate)
    return found.value if found else ""


def values(statements: Iterable[Statement], predicate: str) -> list[str]:
    return [s.value for s in statements if s.predicate == predicate]

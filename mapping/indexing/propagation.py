"""Collections: which properties go where, and what flows up from the members."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Final, NamedTuple

from mapping.dates.point import Point
from mapping.dates.span import Span
from mapping.delivered import Delivered
from mapping.indexing.relations import FAR
from mapping.model import REFERENCE, TEXT, Statement
from mapping.origins import OriginKind


class How(StrEnum):
    """How a collection's value is made from its members' values."""

    COUNT = "count"  # the number of members
    EVERY = "every"  # all the values, up to a limit
    COMMONEST = "commonest"
    RANGE = "range"  # from the first year to the last
    AGREED = "agreed"  # the values that all members have


class Propagation(NamedTuple):
    """A property of a collection that is derived from the `sources` properties of its members."""

    target: str
    sources: tuple[str, ...]
    how: How


COMMONEST: Final = 10
EVERY: Final = 100
PROPAGATIONS: Final = (
    Propagation("dcterms:extent", (), How.COUNT),
    Propagation("cld:itemType", ("dc:type",), How.EVERY),
    Propagation("cld:itemFormat", ("dc:format", "edm:hasType"), How.EVERY),
    Propagation("edm:itemCreator", ("dc:creator", "dc:contributor"), How.EVERY),
    Propagation("dc:language", ("dc:language",), How.EVERY),
    Propagation("cld:dateItemsCreated", ("dc:date", "dcterms:created"), How.RANGE),
    Propagation("dc:subject", ("dc:subject",), How.COMMONEST),
    Propagation("dcterms:spatial", ("dcterms:spatial",), How.COMMONEST),
    Propagation("dcterms:temporal", ("dcterms:temporal",), How.COMMONEST),
    Propagation("edm:rights", ("edm:rights",), How.AGREED),
    Propagation("dc:rights", ("dc:rights",), How.AGREED),
    Propagation("dcterms:provenance", ("dcterms:provenance",), How.AGREED),
    Propagation("dcterms:audience", ("dcterms:audience",), How.AGREED),
    Propagation("edm:type", ("edm:type",), How.AGREED),
    Propagation("edm:provider", ("edm:provider",), How.AGREED),
    Propagation("edm:dataProvider", ("edm:dataProvider",), How.AGREED),
)
_TARGET_OF: Final = {source: rule.target for rule in PROPAGATIONS for source in rule.sources}
_DATES: Final = "cld:dateItemsCreated"
_LONGEST: Final = 300

# What an operator may state of a collection. The stewardship roles: A made the items, B gathered them,
# C keeps them, D digitised them, E gives access.
ON_COLLECTION: Final = {
    **dict.fromkeys(
        "dc:title dcterms:alternative dc:identifier dc:description "
        "dcterms:abstract dc:type dc:rights dc:relation "
        "dc:source dcterms:extent dcterms:provenance dcterms:accrualPolicy dcterms:accrualPeriodicity "
        "dcterms:audience imls:supplement edm:isRelatedTo "
        "edm:isSimilarTo dcterms:isReferencedBy cld:itemType "
        "cld:itemFormat dc:language cld:dateItemsCreated dc:subject dcterms:spatial dcterms:temporal "
        "edm:type".split(),
        "",
    ),
    "edm:itemCreator": "A",
    "dc:creator": "B",
}
ON_AGGREGATION: Final = {
    **dict.fromkeys(
        "edm:isShownAt edm:isShownBy edm:object edm:rights dcterms:accessRights imls:interactivity "
        "cld:isAccessedVia".split(),
        "",
    ),
    **dict.fromkeys(("edm:dataProvider", "dc:contributor", "imls:managedBy"), "C"),
    "imls:project": "D",
    **dict.fromkeys(("edm:provider", "dc:publisher"), "E"),
}

Share = tuple[str, str]  # a collection property and one value
Tally = Mapping[str, Sequence[tuple[str, int]]]  # property -> values with counts, commonest first


def member_shares(view: Delivered, years: list[tuple[int, int]]) -> list[Share]:
    """What one member adds to the tally of each of its collections."""
    shares = {("dcterms:extent", "")}
    for statement in (*view.described, *view.aggregation):
        target = _TARGET_OF.get(statement.predicate)
        if target and target != _DATES and len(statement.value) <= _LONGEST:
            shares.add((target, _for_tally(statement)))
    shares |= {(_DATES, str(year)) for period in years for year in period if abs(year) != FAR}
    return sorted(shares)


def derived_statements(tally: Tally, stated: set[str]) -> list[Statement]:
    """What the members say of the collection. A property that is stated is never derived."""
    members = sum(count for _, count in tally.get("dcterms:extent", ()))
    statements = []
    for target, sources, how in PROPAGATIONS:
        if target not in stated:
            origin = OriginKind.MEMBERS.text(f"{how} {', '.join(sources)}".strip())
            derived = _derived_values(how, tally.get(target, ()), members)
            statements += [Statement(target, value, form, origin) for value, form in derived]
    return statements


def _derived_values(how: How, counted: Sequence[tuple[str, int]], members: int) -> list[tuple[str, str]]:
    """The values of one property, each with its form."""
    if how is How.COUNT:
        return [("1 item" if members == 1 else f"{members} items", TEXT)]
    if how is How.RANGE:
        years = [int(year) for year, _ in counted]
        return [(Span(Point(min(years)), Point(max(years))).edtf, TEXT)] if years else []
    chosen = [value for value, count in counted if how is not How.AGREED or count == members]
    most = COMMONEST if how is How.COMMONEST else EVERY
    return [_from_tally(value) for value in chosen[:most]]


def _for_tally(statement: Statement) -> str:
    """A value as the tally stores it. Its first character tells a reference from text."""
    return (REFERENCE if statement.form == REFERENCE else '"') + statement.value


def _from_tally(stored: str) -> tuple[str, str]:
    """The value and the form that `_for_tally` was given, without any language."""
    return stored[1:], REFERENCE if stored[0] == REFERENCE else TEXT

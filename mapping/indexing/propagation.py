"""Collections: which properties go where, and what flows up from the members."""

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

from mapping.dates.point import Point
from mapping.dates.span import Span
from mapping.delivered import Delivered
from mapping.indexing.relations import FAR
from mapping.model import REFERENCE, TEXT, Statement


class Propagation(NamedTuple):
    target: str
    sources: tuple[str, ...]
    how: str  # count, every, commonest, range or agreed


COMMONEST: Final = 10
EVERY: Final = 100
PROPAGATIONS: Final = (
    Propagation("dcterms:extent", (), "count"),
    Propagation("cld:itemType", ("dc:type",), "every"),
    Propagation("cld:itemFormat", ("dc:format", "edm:hasType"), "every"),
    Propagation("edm:itemCreator", ("dc:creator", "dc:contributor"), "every"),
    Propagation("dc:language", ("dc:language",), "every"),
    Propagation("cld:dateItemsCreated", ("dc:date", "dcterms:created"), "range"),
    Propagation("dc:subject", ("dc:subject",), "commonest"),
    Propagation("dcterms:spatial", ("dcterms:spatial",), "commonest"),
    Propagation("dcterms:temporal", ("dcterms:temporal",), "commonest"),
    Propagation("edm:rights", ("edm:rights",), "agreed"),
    Propagation("dc:rights", ("dc:rights",), "agreed"),
    Propagation("dcterms:provenance", ("dcterms:provenance",), "agreed"),
    Propagation("dcterms:audience", ("dcterms:audience",), "agreed"),
    Propagation("edm:type", ("edm:type",), "agreed"),
    Propagation("edm:provider", ("edm:provider",), "agreed"),
    Propagation("edm:dataProvider", ("edm:dataProvider",), "agreed"),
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
            shares.add((target, (REFERENCE if statement.form == REFERENCE else '"') + statement.value))
    shares |= {(_DATES, str(year)) for period in years for year in period if abs(year) != FAR}
    return sorted(shares)


def derived_statements(tally: Tally, stated: set[str]) -> list[Statement]:
    """What the members say of the collection. A property that is stated is never derived."""
    members = sum(count for _, count in tally.get("dcterms:extent", ()))
    statements = []
    for target, sources, how in PROPAGATIONS:
        counted = tally.get(target, ())
        origin = f"members:{how} {', '.join(sources)}".strip()
        if target in stated:
            continue
        if how == "count":
            statements.append(Statement(target, f"{members} item{'s' * (members != 1)}", TEXT, origin))
        elif how == "range" and counted:
            years = [int(year) for year, _ in counted]
            statements.append(
                Statement(target, Span(Point(min(years)), Point(max(years))).edtf, TEXT, origin)
            )
        elif how != "range":
            chosen = [value for value, count in counted if how != "agreed" or count == members]
            statements += [
                Statement(target, value[1:], REFERENCE if value[0] == REFERENCE else TEXT, origin)
                for value in chosen[: COMMONEST if how == "commonest" else EVERY]
            ]
    return statements

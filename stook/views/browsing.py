"""Items as cards with their pictures, and facets in words."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Final

from mapping.delivered import Delivered, delivered
from mapping.indexing.words import labels
from mapping.model import first_value
from mapping.rights.names import rights_name
from stook.curation.queries import build_query
from stook.installation.app import App, Data
from stook.views.collections import collection_summary
from stook.views.items import summary, visible_item
from store import browsing, items, search, sources
from store.audience import Audience
from store.browsing import Facets, Narrowing, State
from store.database import Connection, Row
from store.search import Query

TYPE_NAMES: Final = {"IMAGE": "Image", "TEXT": "Text", "SOUND": "Sound", "VIDEO": "Video", "3D": "3D model"}
_SHOWN_IN_A_PREVIEW: Final = {
    "Made by": ("dc:creator",),
    "Date": ("dcterms:created", "dcterms:issued", "dc:date"),
    "Kind": ("dc:type",),
    "Subject": ("dc:subject",),
    "Place": ("dcterms:spatial",),
}
_IN_THE_CENSUS: Final = {
    State.DELIVERED: ("valid",),
    State.NOT_DELIVERED: ("kept_back", "invalid"),
    State.VALID: ("valid", "kept_back"),
    State.KEPT_BACK: ("kept_back",),
    State.INVALID: ("invalid",),
    None: ("valid", "kept_back", "invalid"),
}


def _card(row: Row, view: Delivered) -> Data:
    file = first_value(view.aggregation, "edm:isShownBy") if row.type == "IMAGE" else ""
    holder = first_value(view.aggregation, "edm:dataProvider")
    names = (name for node in view.nodes if node.about == holder for name in labels(node))
    return summary(row) | {
        "picture": first_value(view.aggregation, "edm:object") or file,
        "data_provider": next(names, holder),
    }


def cards(connection: Connection, rows: Sequence[Row]) -> list[Data]:
    loaded = items.load(connection, rows)
    return [_card(row, delivered(item, [])) for row, item in zip(rows, loaded, strict=True)]


def cards_of(app: App, ids: Sequence[str]) -> list[Data]:
    """Of items that the visitor is known to be allowed to see."""
    with app.db.read(snapshot=True) as connection:
        rows = items.by_paths(connection, [one[1:] for one in ids])
        return cards(connection, [rows[one[1:]] for one in ids if one[1:] in rows])


def preview(app: App, name: str, *, audience: Audience) -> Data:
    """What a portal would show of an item."""
    with app.db.read(snapshot=True) as connection:
        row = visible_item(connection, name, audience=audience)
        [item] = items.load(connection, [row])
    view = delivered(item, [])
    texts = [s for s in view.described if not s.is_reference]
    facts = {
        label: list(dict.fromkeys(s.value for s in texts if s.predicate in names))[:8]
        for label, names in _SHOWN_IN_A_PREVIEW.items()
    }
    return _card(row, view) | {
        "description": first_value(texts, "dc:description"),
        "facts": {label: values for label, values in facts.items() if values},
    }


def facet_label(connection: Connection, name: str, value: str, audience: Audience) -> str:
    if name == "collection":
        return browsing.collection_title(connection, value, audience) or value
    if name == "year" and value.startswith("-") and value[1:].isdecimal():
        return f"{int(value[1:]) + 1} BC"
    words = {"type": TYPE_NAMES.get(value, value), "rights": rights_name(value), "tier": f"Tier {value}"}
    return words.get(name, value)


def _from_the_census(census: Counter[str], filters: Mapping[str, str], narrowing: Narrowing) -> int | None:
    """The number of a source's items that are found, if that is one of its running counts."""
    tier, content = filters.get("tier"), narrowing.content_tier
    if filters.keys() - {"source", "tier"}:
        return None
    if sum(map(bool, (tier, content, narrowing.state))) > 1:
        return None
    if tier or content:
        return census[f"metadata:{tier}" if tier else f"content:{content}"]
    return sum(census[key] for key in _IN_THE_CENSUS[narrowing.state])


def _browsed(
    connection: Connection, query: Query, narrowing: Narrowing, limit: int, offset: int
) -> tuple[Data, Facets, list[Row]]:
    """With no words to look for, nothing bounds the items that are found."""
    audience = query.audience
    others = {name: value for name, value in query.filters.items() if name != "source"}
    where = search.conditions(connection, replace(query, filters=others)) + narrowing.conditions(
        query.filters.get("source", "")
    )
    sampled, known = list(where), None
    if name := query.filters.get("source"):
        source = sources.find(connection, name)
        source_id = source.id if source else 0
        where.append(items.I.source_id == source_id)
        sampled.append(items.in_source(source_id))
        if source and audience.owns(source_id):
            known = _from_the_census(sources.census(connection, source_id), query.filters, narrowing)
    if known == 0:
        return {"total": 0, "is_estimate": False, "facets_are_estimates": False}, {}, []
    estimate = browsing.estimate(connection, sampled, audience)
    if estimate:
        total, facets = estimate
    else:
        total = search.total(connection, where)
        where = where if total else search.NOTHING
        facets = search.facets(connection, where, audience=audience)
    counts = {"total": known or total, "is_estimate": bool(estimate and not known)}
    return (
        counts | {"facets_are_estimates": bool(estimate)},
        facets,
        browsing.page(connection, where, limit, offset, newest_first=not name),
    )


def found_items(
    app: App, typed: Mapping[str, str], limit: int, offset: int, narrowing: Narrowing, *, audience: Audience
) -> Data:
    query = build_query(typed, audience=audience)
    is_bounded = (
        query.words or query.questions or query.within or narrowing.code or "collection" in query.filters
    )
    with app.db.read(snapshot=True) as connection:
        if is_bounded:
            where = search.conditions(connection, query) + narrowing.conditions(
                query.filters.get("source", "")
            )
            counts: Data = {
                "total": search.total(connection, where),
                "is_estimate": False,
                "facets_are_estimates": False,
            }
            facets = search.facets(connection, where, audience=audience)
            rows = search.hits(connection, query, where, limit + 1, offset)
        else:
            counts, facets, rows = _browsed(connection, query, narrowing, limit + 1, offset)
        return counts | {
            "most_cases": browsing.MOST_CASES,
            "items": cards(connection, rows[:limit]),
            "has_more": len(rows) > limit,
            "collections": [
                collection_summary(row) for row in search.matching_collections(connection, query)
            ],
            "filters": {
                name: facet_label(connection, name, value, audience) for name, value in query.filters.items()
            },
            "facets": {
                name: [
                    {"value": value, "label": facet_label(connection, name, value, audience), "count": count}
                    for value, count in found
                ]
                for name, found in facets.items()
            },
        }

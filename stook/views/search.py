"""Search results: items, the collections that match, and facets."""

from collections.abc import Mapping

from stook.curation.queries import build_query
from stook.installation.app import App, Data
from stook.views.collections import collection_summary
from stook.views.items import summary
from store import search
from store.audience import EVERYTHING, Audience


def search_items(
    app: App,
    typed: Mapping[str, str | None],
    limit: int | None = 20,
    offset: int = 0,
    *,
    facets: bool = False,
    audience: Audience = EVERYTHING,
) -> Data:
    query = build_query(typed, audience=audience)
    with app.db.read(snapshot=True) as connection:
        where = search.conditions(connection, query)
        total = search.total(connection, where)
        where = where if total else search.NOTHING
        return {
            "total": total,
            "items": [summary(row) for row in search.hits(connection, query, where, limit, offset)],
            "collections": [
                collection_summary(row) for row in search.matching_collections(connection, query)
            ],
            "facets": search.facets(connection, where, audience=audience) if facets else {},
        }

"""The read-only JSON API."""

from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response
from fastapi.security import HTTPBearer

from stook.installation.app import Data
from stook.views import collections, history, items, problems, report, runs, search, status, tree
from stook.web.access import Admin, Anyone, require_admin
from stook.web.pages import PageNumber

public = APIRouter(prefix="/api", tags=["published"])
private = APIRouter(
    prefix="/api",
    tags=["operations"],
    dependencies=[Depends(HTTPBearer(auto_error=False)), Depends(require_admin)],
)
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=10**9)]


@public.get("")
def index() -> Data:
    """Where the API is described."""
    return {"openapi": "/api/openapi.json"}


@public.get("/search")
def search_items(
    visitor: Anyone,
    q: str = "",
    who: str = "",
    what: str = "",
    where: str = "",
    when: str = "",
    has_met: str = "",
    about: str = "",
    source: str = "",
    collection: str = "",
    type: str = "",
    rights: str = "",
    tier: str = "",
    year: str = "",
    within: str = "",
    limit: Limit = 20,
    offset: Offset = 0,
) -> Data:
    """Items, matching collections and facets. Several values of one question are separated by semicolons."""
    return search.search_items(
        visitor.app, visitor.request.query_params, limit, offset, facets=True, public=visitor.public
    )


@public.get("/items/{dataset}/{local_id}")
def item(visitor: Anyone, dataset: str, local_id: str, merged: bool = False) -> Data:
    """An item's layers, with each value's origin. Invalid and unpublished items need the token."""
    view = items.merged_data if merged else items.item_data
    return view(visitor.app, f"{dataset}/{local_id}", public=visitor.public)


@public.get("/items/{dataset}/{local_id}/tree")
def item_tree(visitor: Anyone, dataset: str, local_id: str, page: PageNumber = 1) -> Data:
    """An item's ancestors, siblings and children."""
    return tree.tree(visitor.app, f"{dataset}/{local_id}", page, public=visitor.public)


@public.get("/collections")
def list_collections(visitor: Anyone, limit: Limit = 100, after: str = "") -> list[Data]:
    """Collections by name, starting after the one given."""
    return collections.list_collections(visitor.app, limit, after, public=visitor.public)


@public.get("/collections/{name}")
def collection(visitor: Anyone, name: str, limit: Limit = 50, offset: Offset = 0) -> Data:
    """A collection's layers, highlights and members."""
    return collections.collection_data(visitor.app, name, limit, offset, public=visitor.public)


@private.get("/sources")
def sources(admin: Admin) -> list[Data]:
    """Each source's health and counts, worst first."""
    return status.source_statuses(admin.app)


@private.get("/sources/{name}")
def source(admin: Admin, name: str) -> Data:
    """A source's settings and status."""
    return status.source_data(admin.app.source(name)) | status.source_statuses(admin.app, name)[0]


@private.get("/sources/{name}/items")
def source_items(
    admin: Admin, name: str, valid: bool | None = None, limit: Limit = 100, after: str = ""
) -> list[Data]:
    """A source's live items by id, starting after the one given."""
    return list(islice(items.list_items(admin.app, name, after, valid=valid), limit))


@private.get("/sources/{name}/problems")
def source_problems(
    admin: Admin,
    name: str,
    code: str | None = None,
    severity: str | None = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> list[Data]:
    """A source's problems."""
    return list(problems.list_problems(admin.app, name, code, severity, limit=limit, offset=offset))


@private.get("/sources/{name}/report")
def source_report(admin: Admin, name: str) -> Data:
    """A source's quality report."""
    return report.report(admin.app, name)


@private.get("/sources/{name}/versions")
def versions(admin: Admin, name: str, record: str) -> list[Data]:
    """A record's versions."""
    return history.history(admin.app, name, record)


@private.get("/sources/{name}/original", response_class=Response)
def original(admin: Admin, name: str, record: str, version: int | None = None) -> Response:
    """A record as it was received, as a download: a browser must not run what a provider sent."""
    headers = {"Content-Disposition": 'attachment; filename="record.xml"'}
    return Response(
        history.original(admin.app, name, record, version),
        media_type="application/octet-stream",
        headers=headers,
    )


@private.get("/runs")
def list_runs(admin: Admin, source: str | None = None, limit: Limit = 100) -> list[Data]:
    """Runs, newest first."""
    return runs.list_runs(admin.app, source, limit)

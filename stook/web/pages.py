"""What the routes of pages share."""

from typing import Annotated, Any

from fastapi import Form, Query, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from stook.curation.queries import PARAMETERS
from stook.installation.app import Data
from stook.views import status
from stook.views.provider_data import plain_source
from stook.web.templating import environment
from stook.web.visitor import Visitor
from store import sources

PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]
Typed = Annotated[str, Form()]
PAGE_SIZE = 50
GRID_SIZE = 24


def render(visitor: Visitor, template: str, status_code: int = 200, **context: Any) -> HTMLResponse:
    request = visitor.request
    text = environment.get_template(template).render(
        list_address=request.app.state.kept_lists.address,
        visitor=visitor,
        path=request.url.path,
        query=request.query_params,
        **context,
    )
    return HTMLResponse(text, status_code)


def source_for(visitor: Visitor, name: str) -> Data:
    data = status.source_data(visitor.app.source(name)) | status.source_statuses(visitor.app, name)[0]
    return data if visitor.is_operator else plain_source(data)


def source_page(
    visitor: Visitor, name: str, template: str, status_code: int = 200, **context: object
) -> Response:
    return render(visitor, template, status_code, source=source_for(visitor, name), **context)


def source_names(visitor: Visitor) -> list[str]:
    with visitor.app.db.read() as connection:
        return [source.name for source in sources.listed(connection)]


def typed_search(visitor: Visitor) -> dict[str, str]:
    return {name: value for name in PARAMETERS if (value := visitor.request.query_params.get(name))}


def see_other(location: str) -> RedirectResponse:
    return RedirectResponse(location, 303)

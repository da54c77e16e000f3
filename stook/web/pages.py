"""What the routes of pages share."""

from typing import Annotated, Any

from fastapi import Query
from fastapi.responses import HTMLResponse, RedirectResponse

from stook.web.access import Visitor
from stook.web.templating import environment

PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]
PAGE_SIZE = 50


def render(visitor: Visitor, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    request = visitor.request
    text = environment.get_template(template).render(
        visitor=visitor, path=request.url.path, query=request.query_params, **context
    )
    return HTMLResponse(text, status, {"Cache-Control": "no-store"} if visitor.is_admin else None)


def see_other(location: str) -> RedirectResponse:
    return RedirectResponse(location, 303)

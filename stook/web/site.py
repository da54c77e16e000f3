"""The web application: its routes, headers and error pages."""

import logging
import threading
from typing import Final
from urllib.parse import quote

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from stook.delivery.oai.ahead import PagesAhead
from stook.installation.app import App
from stook.installation.errors import Busy, NotFound, StookError, TooSoon, Unavailable, UsageError
from stook.service.workers import workers_of
from stook.views.provider_words import without_commands
from stook.web import (
    actions,
    adding,
    administration,
    api,
    console,
    curating,
    machines,
    mending,
    own_account,
    providers,
    published,
    rule_sets,
    run_pages,
    sign_in,
    source_settings,
)
from stook.web.access import admit
from stook.web.background import Background
from stook.web.cookies import forget_a_dead_cookie, is_over_tls
from stook.web.kept_lists import KeptLists
from stook.web.limits import Limits
from stook.web.pages import render, see_other
from stook.web.templating import STATIC
from stook.web.throttle import Throttle
from stook.web.visitor import Visitor
from store.errors import StoreError, TookTooLong

log = logging.getLogger("stook")
_ROUTERS: Final = (
    machines.router,
    published.router,
    api.public,
    api.private,
    sign_in.router,
    own_account.router,
    console.router,
    providers.router,
    adding.router,
    source_settings.router,
    run_pages.router,
    mending.router,
    rule_sets.router,
    curating.router,
    administration.router,
    actions.router,  # last, since its /sources/{name}/{action} fits the others' paths too
)
_LINKS: Final = "/welcome/"  # the rest of such a path is a secret
# A browser shows XML with styles and arrows of its own, and runs it together if it may not.
_FOR_XML_VIEWERS: Final = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; "
    "base-uri 'none'; frame-ancestors 'none'"
)


def _headers(*, with_pictures: bool) -> dict[str, str]:
    """Pictures are providers' thumbnails; nothing else comes from elsewhere."""
    return {
        "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
        f"connect-src 'self'; img-src 'self'{' http: https:' * with_pictures}; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'",
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
    }


def _is_private(scope: Scope) -> bool:
    visitor = scope.get("state", {}).get("visitor")
    return bool(visitor and visitor.person) or scope["path"].startswith(("/login", _LINKS))


class _Headers:
    def __init__(self, app: ASGIApp, headers: dict[str, str]) -> None:
        self.app = app
        self.headers = headers

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                request, headers = Request(scope), MutableHeaders(scope=message)
                headers.update(self.headers)
                if scope["path"] == "/oai" and "xml" in headers.get("content-type", ""):
                    headers["Content-Security-Policy"] = _FOR_XML_VIEWERS
                if is_over_tls(request):
                    headers["Strict-Transport-Security"] = "max-age=31536000"
                if _is_private(scope):
                    headers["Cache-Control"] = "no-store"
                forget_a_dead_cookie(request, headers)
            await send(message)

        await self.app(scope, receive, with_headers)


def _status_and_message(request: Request, error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        return 404 if fault["loc"][0] == "path" else 400, f"{fault['loc'][-1]}: {fault['msg']}"
    if isinstance(error, StoreError):
        path = _LINKS if request.url.path.startswith(_LINKS) else request.url.path
        log.error("server.failed", extra={"path": path, "reason": str(error)})
        if isinstance(error, TookTooLong):
            return 503, "This took too long. Ask for less, or try again later."
        return 503, "The store cannot be reached at the moment."
    statuses = (
        (NotFound, 404),
        (UsageError, 400),
        (TooSoon, 429),
        (Busy, 409),
        (Unavailable, 503),
        (StookError, 500),
    )
    return next(status for kind, status in statuses if isinstance(error, kind)), str(error)


def _page_after_sign_in(request: Request) -> str:
    """The page that was asked for. A form cannot be sent again, so that leads to the start page."""
    if request.method != "GET":
        return "/"
    url = request.url
    return f"{url.path}?{url.query}" if url.query else url.path


def _error_response(request: Request, error: Exception) -> Response:
    status, message = _status_and_message(request, error)
    headers = {"Retry-After": "30"} if status == 503 else getattr(error, "headers", None)
    if isinstance(error, TooSoon):
        headers = {"Retry-After": str(error.seconds)}
    visitor = getattr(request.state, "visitor", None) or Visitor(request)
    if not visitor.is_operator:
        message = "Something went wrong at the aggregator." if status == 500 else without_commands(message)
    if request.url.path.startswith("/api") or "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"error": message}, status, headers)
    if status == 401:
        return see_other("/login?next=" + quote(_page_after_sign_in(request)))
    page = render(visitor, "error.html", status, code=status, message=message)
    page.headers.update(headers or {})
    return page


def routes() -> list[tuple[str, str]]:
    """The method and path of every route."""
    declared = (route for router in _ROUTERS for route in router.routes if isinstance(route, APIRoute))
    return [(method, route.path) for route in declared for method in sorted(route.methods or ())]


def create_site(app: App, stop: threading.Event) -> FastAPI:
    site = FastAPI(
        title="Stook",
        version="1",
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(admit)],
    )
    site.state.stook = app
    site.state.scheduler = None
    site.state.workers = workers_of(app)
    site.state.kept_lists = KeptLists()
    site.state.pages_ahead = PagesAhead()
    site.state.throttle = Throttle()
    site.state.background = Background(stop, app.settings.concurrency)
    for router in _ROUTERS:
        site.include_router(router)
    site.mount("/static", StaticFiles(directory=STATIC))
    for kind in (HTTPException, RequestValidationError, StookError, StoreError):
        site.add_exception_handler(kind, _error_response)
    site.add_middleware(GZipMiddleware, compresslevel=1)
    site.add_middleware(_Headers, _headers(with_pictures=app.settings.pictures))
    site.add_middleware(Limits, app.settings.public_timeout)
    return site

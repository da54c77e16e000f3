"""Who may use which route. Only this decides it, and a route that is not listed is closed."""

from enum import Enum, auto
from typing import Final
from urllib.parse import urlsplit

from fastapi import HTTPException, Request

from stook.accounts.secrets import same
from stook.installation import audit
from stook.installation.app import no_such_source
from stook.web.cookies import is_over_tls
from stook.web.limits import allow_body, read_form
from stook.web.throttle import log_failure
from stook.web.visitor import Visitor, identify
from store.time_limit import time_limit


class Need(Enum):
    NO_NAME = auto()  # the answer is the same for all, so nobody is asked who they are
    NOTHING = auto()  # the route shows each visitor what its `audience` may see
    SIGN_IN = auto()
    SOURCE = auto()  # the source in the path must be the visitor's own; operators own them all
    OPERATOR = auto()
    ADMIN = auto()
    METRICS = auto()  # nothing or an operator, by the setting public_metrics


_ROUTES: Final = {
    Need.NO_NAME: (
        "GET POST /oai",
        "GET POST /oai/",
        "GET /healthz",
        "GET /api",
        "GET /proxy/{layer}/{dataset}/{local_id}",
        "GET /aggregation/{layer}/{dataset}/{local_id}",
        "GET /layer/{layer}/{dataset}/{local_id}",
    ),
    Need.METRICS: ("GET /metrics",),
    Need.NOTHING: (
        "GET POST /login",
        "GET POST /welcome/{secret}",
        "GET /search",
        "GET /collections",
        "GET /item/{dataset}/{local_id}",
        "GET /tree/{dataset}/{local_id}",
        "GET /api/search",
        "GET /api/items/{dataset}/{local_id}",
        "GET /api/items/{dataset}/{local_id}/tree",
        "GET /api/collections",
        "GET /api/collections/{name}",
    ),
    Need.SIGN_IN: (
        "GET /",
        "POST /logout",
        "GET /account",
        "POST /account/password",
        "POST /account/token",
        "GET /api/sources",
        "GET /api/runs",
    ),
    Need.SOURCE: (
        "GET /sources/{name}",
        "GET /sources/{name}/problems",
        "GET /sources/{name}/problems.csv",
        "GET /sources/{name}/items",
        "GET /sources/{name}/report",
        "GET /sources/{name}/record",
        "GET /sources/{name}/records",
        "GET /sources/{name}/counted",
        "GET /sources/{name}/progress",
        "POST /sources/{name}/harvest",
        "GET POST /sources/{name}/try",
        "GET /api/sources/{name}",
        "GET /api/sources/{name}/items",
        "GET /api/sources/{name}/problems",
        "GET /api/sources/{name}/report",
        "GET /api/sources/{name}/versions",
        "GET /api/sources/{name}/original",
    ),
    Need.OPERATOR: (
        "GET POST /add-source",
        "POST /upload-source",
        "POST /reingest-stale",
        "GET /export",
        "GET POST /rules",
        "GET /new-rules",
        "GET /rules/{rule_set}",
        "POST /rules/{rule_set}/restore",
        "POST /rules/{rule_set}/undo",
        "POST /rules/{rule_set}/remove",
        "GET POST /vocabularies",
        "POST /vocabularies/remove",
        "GET POST /enrichments",
        "POST /enrichments/remove",
        "GET POST /edit-collection",
        "POST /remove-collection",
        "GET /sources/{name}/runs/{run}",
        "GET /sources/{name}/held",
        "GET /sources/{name}/suggestions",
        "GET /sources/{name}/values",
        "GET /sources/{name}/values.csv",
        "GET /sources/{name}/export",
        "POST /sources/{name}/mend",
        "POST /sources/{name}/apply",
        "POST /sources/{name}/dismiss",
        "POST /sources/{name}/files",
        "POST /sources/{name}/remove-file",
        "GET POST /sources/{name}/remove",
        "GET POST /sources/{name}/settings",
        "GET POST /sources/{name}/dry-run",
        "GET POST /sources/{name}/rollback",
        "POST /sources/{name}/{action}",
        "GET /audit",
        "GET /api/audit",
    ),
    Need.ADMIN: (
        "GET POST /users",
        "GET POST /users/{user}",
        "POST /users/{user}/link",
        "POST /users/{user}/remove",
        "GET POST /sources/{name}/erase",
        "POST /sources/{name}/lift",
    ),
}
NEEDS: Final = {
    (method, route.split()[-1]): need
    for need, routes in _ROUTES.items()
    for route in routes
    for method in route.split()[:-1]
}
# An admin can hand out access and destroy data, so a browser that was left open is not enough for that.
_FRESH_SECONDS: Final = 30 * 60
_TRIAL: Final = "/sources/{name}/try"  # the one route to which a provider may send a file


async def admit(request: Request) -> None:
    """Runs before every route. Raises HTTP 401, 403 or 404 unless the visitor may use it."""
    method = "GET" if request.method == "HEAD" else request.method
    path = request.scope["route"].path
    need = NEEDS.get((method, path))
    if need is None:
        raise HTTPException(403, "Nobody has been given access to this route.")
    if need is Need.NO_NAME:
        return
    visitor = request.state.visitor = await identify(request)
    if need is Need.METRICS:
        need = Need.NOTHING if visitor.app.settings.public_metrics else Need.OPERATOR
    _check_role(visitor, need)
    if need is Need.OPERATOR:
        allow_body(request, visitor.app.settings.source_upload_mb * 2**20)
    elif path == _TRIAL:
        allow_body(request, visitor.app.settings.upload_mb * 2**20)
    if method != "GET":
        await _check_form(visitor, need)
    if visitor.person:
        via = audit.Via.CONSOLE if visitor.cookie else audit.Via.API
        audit.set_actor(audit.Actor(visitor.person.name, via))
    if visitor.is_operator or need is Need.SOURCE:
        time_limit.set(0)


def _check_role(visitor: Visitor, need: Need) -> None:
    if need is Need.NOTHING:
        return
    if visitor.person is None:
        raise HTTPException(401, "Sign in, or send a token.", {"WWW-Authenticate": "Bearer"})
    if need is Need.SOURCE:
        require_source(visitor, visitor.request.path_params["name"])
    elif need is Need.OPERATOR and not visitor.is_operator:
        raise HTTPException(403, "Only an operator may do this.")
    elif need is Need.ADMIN and not visitor.is_admin:
        raise HTTPException(403, "Only an admin may do this.")
    elif need is Need.ADMIN and visitor.person.signed_in_for > _FRESH_SECONDS:
        raise HTTPException(401, "Sign in again to do this.")


def require_source(visitor: Visitor, name: str) -> None:
    """Another's source gets the same answer as one that does not exist."""
    if not visitor.owns(name):
        raise no_such_source(name)


async def _check_form(visitor: Visitor, need: Need) -> None:
    """A browser sends its cookie with a form from any site. It never sends a bearer token unasked."""
    if visitor.person and not visitor.cookie:
        return
    if not _is_from_this_site(visitor):
        log_failure(visitor.request, "a form from another site")
        raise HTTPException(403, "This form came from another site.")
    if need is not Need.NOTHING:
        sent = (await read_form(visitor.request)).get("csrf", "")
        if not same(str(sent), visitor.form_token):
            log_failure(visitor.request, "a form without its token")
            raise HTTPException(403, "This form is out of date. Load the page again.")


def _is_from_this_site(visitor: Visitor) -> bool:
    """Browsers send Sec-Fetch-Site only over TLS and to loopback. A program sends none of these headers."""
    request = visitor.request
    if site := request.headers.get("sec-fetch-site"):
        return site in ("same-origin", "none")
    sender = (request.headers.get("origin") or request.headers.get("referer", "")).lower()
    if not sender:
        return True
    host = request.headers.get("host", "")
    own = [f"{'https' if is_over_tls(request) else 'http'}://{host}"]
    if public := visitor.app.settings.public_url:
        own.append("{0.scheme}://{0.netloc}".format(urlsplit(public)))
    return any(f"{sender}/".startswith(f"{origin.lower()}/") for origin in own)

"""The sign-in cookie."""

from typing import Final
from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.datastructures import MutableHeaders

_NAME: Final = "stook_session"
# With the prefix, a browser takes the cookie from this host alone, and only over TLS.
_NAME_OVER_TLS: Final = f"__Host-{_NAME}"


def is_over_tls(request: Request) -> bool:
    """A proxy may not say so, and may change the host too. Then what the browser sends shows it."""
    public = urlsplit(request.app.state.stook.settings.public_url.lower())
    return (
        request.url.scheme == "https"
        or (public.scheme == "https" and public.netloc == request.url.netloc.lower())
        or request.headers.get("origin", "").lower().startswith("https://")
        or _NAME_OVER_TLS in request.cookies
    )


def _name(request: Request) -> str:
    return _NAME_OVER_TLS if is_over_tls(request) else _NAME


def sign_in_of(request: Request) -> str:
    return request.cookies.get(_name(request), "")


def keep_sign_in(request: Request, response: Response, cookie: str) -> None:
    response.set_cookie(_name(request), cookie, httponly=True, secure=is_over_tls(request), samesite="lax")


def forget_sign_in(request: Request, response: Response) -> None:
    response.delete_cookie(_name(request), httponly=True, secure=is_over_tls(request), samesite="lax")


def forget_a_dead_cookie(request: Request, headers: MutableHeaders) -> None:
    """So that it is logged once, and not with each page."""
    if getattr(request.state, "has_a_dead_cookie", False) and "set-cookie" not in headers:
        response = Response()
        forget_sign_in(request, response)
        headers["set-cookie"] = response.headers["set-cookie"]

"""Who is asking: the public, or the admin by cookie or bearer header."""

import asyncio
import time
from collections import deque
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Final

from fastapi import Depends, HTTPException, Request
from fastapi.concurrency import run_in_threadpool

from stook.installation.app import App
from stook.web import tokens
from store.time_limit import time_limit

COOKIE: Final = "stook_session"
_FREE_FAILURES: Final = 5
_MEMORY: Final = 60
_DELAY: Final = 1.0


class Guessing:
    """Slows down guessing at the admin token, without locking anybody out.

    After a few wrong tokens, all tries queue up and take a second each.
    """

    def __init__(self) -> None:
        self._failures: deque[float] = deque(maxlen=_FREE_FAILURES)
        self._queue = asyncio.Lock()

    async def is_right(self, given: str, token: str) -> bool:
        if len(self._failures) == _FREE_FAILURES and time.monotonic() - self._failures[0] < _MEMORY:
            async with self._queue:
                await asyncio.sleep(_DELAY)
        right = tokens.same(given, token)
        if not right:
            self._failures.append(time.monotonic())
        return right


@dataclass(frozen=True)
class Visitor:
    request: Request
    app: App
    _: KW_ONLY
    is_admin: bool = False
    form_token: str = ""  # set where the admin is known by cookie

    @property
    def public(self) -> bool:
        return not self.is_admin


async def current_token(request: Request) -> str:
    return (await run_in_threadpool(tokens.admin_token, request.app.state.stook))[0]


async def _identify(request: Request) -> Visitor:
    app: App = request.app.state.stook
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        is_admin = await request.app.state.guessing.is_right(given.strip(), await current_token(request))
        return Visitor(request, app, is_admin=is_admin)
    if cookie := request.cookies.get(COOKIE):
        token = await current_token(request)
        if tokens.is_session(token, cookie):
            return Visitor(request, app, is_admin=True, form_token=tokens.form_token(token, cookie))
    return Visitor(request, app)


async def _visitor(request: Request) -> Visitor:
    visitor = request.state.visitor = await _identify(request)  # kept for an error page
    if visitor.is_admin:
        time_limit.set(0)
    return visitor


Anyone = Annotated[Visitor, Depends(_visitor)]


def refuse_cross_site(request: Request) -> None:
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, "This form came from another site.")


async def require_admin(visitor: Anyone) -> Visitor:
    request = visitor.request
    if not visitor.is_admin:
        raise HTTPException(401, "This needs the admin token.", {"WWW-Authenticate": "Bearer"})
    if request.method == "POST" and visitor.form_token:
        refuse_cross_site(request)
        if not tokens.same(str((await request.form()).get("csrf", "")), visitor.form_token):
            raise HTTPException(403, "This form is out of date. Load the page again.")
    return visitor


Admin = Annotated[Visitor, Depends(require_admin)]

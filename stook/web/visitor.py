"""Who is asking: the public, or a person known by cookie or bearer header."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool

from stook.accounts import sign_ins
from stook.accounts.sign_ins import Person
from stook.accounts.users import is_a_personal_token
from stook.installation.app import App
from stook.web import cookies
from stook.web.throttle import log_failure, throttled
from store.audience import EVERYTHING, PUBLIC, Audience
from store.states import Role


@dataclass(frozen=True)
class Visitor:
    request: Request
    person: Person | None = None
    cookie: str = ""  # set where the person is known by it

    @property
    def app(self) -> App:
        app: App = self.request.app.state.stook
        return app

    @property
    def is_admin(self) -> bool:
        return self.person is not None and self.person.role is Role.ADMIN

    @property
    def is_operator(self) -> bool:
        """An admin is one too."""
        return self.person is not None and self.person.role in (Role.OPERATOR, Role.ADMIN)

    @property
    def audience(self) -> Audience:
        if self.is_operator:
            return EVERYTHING
        return Audience(frozenset(self.person.sources.values())) if self.person else PUBLIC

    @property
    def own_sources(self) -> list[str]:
        """The names of those that a provider has been given."""
        return list(self.person.sources) if self.person else []

    def owns(self, source: str) -> bool:
        return self.is_operator or source in self.own_sources

    @property
    def form_token(self) -> str:
        return sign_ins.form_token(self.cookie) if self.cookie else ""


async def by_admin_token(request: Request, token: str) -> Person | None:
    if not token:
        return None
    return await throttled(request, None, lambda: sign_ins.by_admin_token(request.app.state.stook, token))


async def by_password(request: Request, name: str, password: str) -> Person | None:
    return await throttled(
        request, name, lambda: sign_ins.by_password(request.app.state.stook, name, password)
    )


async def _by_bearer(request: Request, token: str) -> Person | None:
    if not is_a_personal_token(token):
        return await by_admin_token(request, token)
    # It is too long to guess, so wrong tries need not be slowed.
    person = await run_in_threadpool(sign_ins.by_personal_token, request.app.state.stook, token)
    if person is None:
        log_failure(request, "a wrong token")
    return person


async def identify(request: Request) -> Visitor:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return Visitor(request, await _by_bearer(request, token.strip()))
    cookie = cookies.sign_in_of(request)
    person = await run_in_threadpool(sign_ins.by_cookie, request.app.state.stook, cookie) if cookie else None
    if cookie and person is None:
        log_failure(request, "an unknown or expired cookie")
        request.state.has_a_dead_cookie = True
    return Visitor(request, person, cookie if person else "")


async def visitor_of(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


# The visitor whom `access.admit` has let in.
Admitted = Annotated[Visitor, Depends(visitor_of)]

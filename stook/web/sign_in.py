"""Signing in and out."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Response

from stook.web import tokens
from stook.web.access import COOKIE, Admin, Anyone, current_token, refuse_cross_site
from stook.web.pages import render, see_other

router = APIRouter(include_in_schema=False)


def _own_page(target: str) -> str:
    """The page to go to after signing in, if it is on this site, and otherwise the start page."""
    return target if re.fullmatch(r"/(?![/\\])[!-~]*", target) else "/"


@router.get("/login")
def form(visitor: Anyone, next: str = "/") -> Response:
    return render(visitor, "login.html", next=_own_page(next), wrong=False)


@router.post("/login")
async def sign_in(
    visitor: Anyone, token: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "/"
) -> Response:
    request = visitor.request
    refuse_cross_site(request)
    expected = await current_token(request)
    if not await request.app.state.guessing.is_right(token.strip(), expected):
        return render(visitor, "login.html", 401, next=_own_page(next), wrong=True)
    response = see_other(_own_page(next))
    secure = request.url.scheme == "https"
    response.set_cookie(
        COOKIE,
        tokens.new_session(expected),
        tokens.SESSION_SECONDS,
        httponly=True,
        secure=secure,
        samesite="lax",
    )
    return response


@router.post("/logout")
def sign_out(_admin: Admin) -> Response:
    response = see_other("/login")
    response.delete_cookie(COOKIE)
    return response

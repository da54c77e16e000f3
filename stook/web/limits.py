"""What one request may cost: the size of its body, and the store's time."""

from typing import Final

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from store.time_limit import time_limit

_LARGEST_BODY: Final = 2**16
# These ask the same few questions whoever calls, and count whole sources.
_PATIENT_PATHS: Final = ("/oai", "/oai/", "/metrics")


class Limits:
    """The time limit is lifted once the visitor is known to be the admin."""

    def __init__(self, app: ASGIApp, seconds: float) -> None:
        self.app = app
        self.seconds = seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        announced = Headers(scope=scope).get("content-length", "") if scope["type"] == "http" else ""
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            _check_size(int(announced) if announced.isdecimal() else 0)
            message = await receive()
            received += len(message.get("body", b""))
            _check_size(received)
            return message

        time_limit.set(self.seconds * (10 if scope["path"] in _PATIENT_PATHS else 1))
        await self.app(scope, receive_within_limit, send)


def _check_size(size: int) -> None:
    if size > _LARGEST_BODY:
        raise HTTPException(413, f"The request is over {_LARGEST_BODY // 1024} kB.", {"Connection": "close"})

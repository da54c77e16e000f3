"""Check a request's arguments, and read and write resumption tokens."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated, Final
from zlib import crc32

import msgspec
from msgspec import Meta, Struct

_LIST: Final = ({"metadataPrefix"}, {"from", "until", "set"})
# Required and optional arguments.
_VERBS: Final[dict[str, tuple[set[str], set[str]]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
_NAME: Final = r"[A-Za-z0-9_.!~*'()-]+"
_SYNTAX: Final = {
    "metadataPrefix": re.compile(_NAME),
    "set": re.compile(f"{_NAME}(:{_NAME})*"),
    "identifier": re.compile(
        r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)([\w.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})*", re.ASCII
    ),
    "resumptionToken": re.compile(r"[ -~]+"),
    **dict.fromkeys(("from", "until"), re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)),
}
Number = Annotated[int, Meta(ge=-(2**53), le=2**53)]


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Token(Struct, array_like=True):
    """All that the next page needs, so nothing is kept between requests."""

    verb: str
    prefix: str = ""
    set: str = ""
    since: Number | None = None
    until: Number | None = None
    after: tuple[Number, Number] = (-1, 0)
    after_set: str = ""
    cursor: Number = 0
    size: Number = 0
    # The earliest responseDate of the walk so far.
    safe_time: Annotated[int, Meta(ge=0, le=2**37)] | None = None

    def written(self) -> str:
        return _with_checksum(msgspec.msgpack.encode(self))


def _with_checksum(data: bytes) -> str:
    return urlsafe_b64encode(data + crc32(data).to_bytes(4)).decode().rstrip("=")


def read_token(text: str, verb: str) -> Token:
    try:
        data = urlsafe_b64decode(text + "==")
        token = msgspec.msgpack.decode(data[:-4], type=Token)
        # The first release's tokens lack the last field, so the check is of the bytes as they came.
        if token.verb == verb and _with_checksum(data[:-4]) == text:
            return token
    except ValueError:
        pass
    raise OaiError("badResumptionToken", "The token is not one of this repository's for this verb.")


def checked_arguments(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    arguments = dict(pairs)
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", "Give one verb: " + ", ".join(_VERBS) + ".")
    required, optional = _VERBS[verbs[0]]
    if "resumptionToken" in arguments and verbs[0] in ("ListSets", "ListIdentifiers", "ListRecords"):
        required = {"resumptionToken"}
        optional = set()
    given = arguments.keys() - {"verb"}
    if len(arguments) < len(pairs) or not required <= given <= required | optional:
        takes = ", ".join([*sorted(required), *(f"[{name}]" for name in sorted(optional))]) or "no argument"
        raise OaiError("badArgument", f"This request takes {takes}, each once.")
    for name in sorted(given):
        if not _SYNTAX[name].fullmatch(arguments[name]):
            code = {"identifier": "idDoesNotExist", "resumptionToken": "badResumptionToken"}.get(
                name, "badArgument"
            )
            raise OaiError(code if arguments[name] else "badArgument", f"The {name} is not well-formed.")
    return arguments


def date_range(arguments: dict[str, str]) -> tuple[int | None, int | None]:
    """The request's `from` and `until` as Unix times. None is an open end."""
    since = arguments.get("from", "")
    until = arguments.get("until", "")
    is_closed_range = bool(since and until)
    if is_closed_range and (len(since) != len(until) or since > until):
        raise OaiError(
            "badArgument", "from and until must have the same form, and from may not be the later."
        )
    try:
        start, end = (
            int(datetime.fromisoformat(t).replace(tzinfo=UTC).timestamp()) if t else None
            for t in (since, until)
        )
    except ValueError as error:
        raise OaiError("badArgument", "There is no such date.") from error
    if end is not None and len(until) == 10:
        end += 86399  # a date without a time includes its whole day
    return start, end

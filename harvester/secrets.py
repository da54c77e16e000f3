"""The one place where secrets are taken out of text. Errors and logs pass through it.

It lies here because the harvester imports no other part, and handles most of the secrets.
"""

import re
from typing import Final
from urllib.parse import quote, unquote

_BLANK: Final = "[secret]"
# A shorter one would match ordinary words. In an address it is still found by its place.
_SHORTEST: Final = 4
# A password may hold any character, so it reaches to the last "@". Digits and a slash are a port and a path.
_IN_ADDRESS: Final = re.compile(
    r"(://[^\s:/@]{0,100}:)(?!\d+[/?])\S{1,300}@"
    r"|(?<![\w.%:-])([\w.%-]{1,100}:)(?!//|\d+[/?])\S{1,300}@(?=[\w.-]{1,250}(?::\d|/))"
)
_NAMED: Final = re.compile(r"(password=)[^\s&]+", re.IGNORECASE)
_known: set[str] = set()


def remember(secret: str) -> None:
    """Have this taken out of all text from now on, also as a URL or a traceback would spell it."""
    spellings = {secret, quote(secret, safe=""), unquote(secret), repr(secret)[1:-1]}
    _known.update(spelling for spelling in spellings if len(spelling) >= _SHORTEST)


def split_credentials(address: str) -> tuple[str, str, str]:
    """The address without its user and password, and those two as they are written."""
    scheme, separator, rest = (
        address.partition("://") if re.match(r"[\w+]+://", address) else ("", "", address)
    )
    credentials, _, place = rest.rpartition("@")
    user, _, password = credentials.partition(":")
    return scheme + separator + place, user, password


def with_escaped_password(address: str) -> str:
    """A library would take part of a password with "/" or "#" for the host, and name that in its errors."""
    place, user, password = split_credentials(address)
    scheme, _, rest = place.partition("://")
    return f"{scheme}://{user}:{quote(unquote(password), safe='')}@{rest}" if password and rest else address


def remember_password_in(address: str) -> None:
    """Unless it is a plain word: blanking "postgres" in every message would hide much and tell it too."""
    password = split_credentials(address)[2]
    if not re.fullmatch("[a-z]{0,8}", password):
        remember(password)


def scrubbed(text: str) -> str:
    for secret in sorted(_known.copy(), key=len, reverse=True):
        text = text.replace(secret, _BLANK)
    if "@" in text:
        text = _IN_ADDRESS.sub(lambda match: f"{match[1] or match[2]}{_BLANK}@", text)
    return _NAMED.sub(rf"\1{_BLANK}", text)

"""URI spelling: what the XSD's anyURI takes, and the least change that makes a value one."""

import re
from functools import lru_cache
from typing import Final
from urllib.parse import quote

_BAD_PERCENT: Final = re.compile(r"%(?![0-9A-Fa-f]{2})")
_PLAIN: Final = re.compile(r"https?://[A-Za-z0-9.-]+(?:[/?][!$&-;=?-Z_a-z~]*)?(?:#[!$&-;=?-Z_a-z~]*)?\Z")
_ANY_URI: Final = re.compile(
    r"""(?:[A-Za-z][A-Za-z0-9+.-]*:|(?![^/?#]*:))
        (?://(?:[^/?#@\[\]]*@)?(?:\[[0-9A-Fa-f:.]+\]|[^/?#@:\[\]]*)(?::[0-9]{1,9})?(?=[/?#]|\Z)|(?!//))
        [^#\[\]]*(?:\#[^#]*)?\Z""",
    re.VERBOSE,
)
_ABSOLUTE: Final = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:")
_WEB: Final = re.compile(r"https?://[^/?#\s]", re.IGNORECASE)
_NOT_IN_IRI: Final = re.compile(r'[\x00-\x20\x7f<>"{}|\\^`]')
_AUTHORITY: Final = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://(?:\[[0-9A-Fa-f:.]+\])?")


@lru_cache(maxsize=1024)  # a record names each of its URIs several times
def is_uri(value: str) -> bool:
    """Whether libxml2, the stricter of the usual XSD engines, takes this as an anyURI."""
    if _PLAIN.match(value):
        return True
    return bool(_ANY_URI.match(value.strip(" \t\r\n"))) and not _BAD_PERCENT.search(value)


is_plain_address: Final = _PLAIN.match


def is_absolute(value: str) -> bool:
    return _ABSOLUTE.match(value) is not None


def is_web_address(value: str) -> bool:
    return _WEB.match(value) is not None


def mend_uri(value: str) -> str:
    """Escape only what the XSD refuses, so that links between records still match."""
    if is_uri(value):
        return value
    head = match.group() if (match := _AUTHORITY.match(value)) else ""
    rest, hash_sign, fragment = _BAD_PERCENT.sub("%25", value[len(head) :]).partition("#")
    rest = rest.replace("[", "%5B").replace("]", "%5D")
    if not is_absolute(value):
        rest = rest.replace(":", "%3A")
    return head + rest + hash_sign + fragment.replace("#", "%23")


def mend_address(value: str) -> str:
    """As `mend_uri`, and also escape what may not stand in an IRI, such as a space."""
    value = value.replace("&amp;", "&")  # some exports escape an address twice
    if _PLAIN.match(value):
        return value
    if is_web_address(value):
        value = value[:5].lower() + value[5:]
    return mend_uri(_NOT_IN_IRI.sub(lambda match: quote(match.group()), value))

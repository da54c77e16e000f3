"""The rights statements that Europeana accepts, and the addresses that mean one of them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Final

from mapping.model import Node, first_value

_CC: Final = "http://creativecommons.org/"
_STATEMENTS: Final = "http://rightsstatements.org/vocab/"
_PORTS: Final = {
    "1.0": "- fi il nl",
    "2.0": "- at au be br ca cl de es fr hr it jp kr nl pl tw uk",
    "2.1": "au es jp",
    "2.5": "- ar au bg br ca ch cn co dk es hr hu il in it mk mt mx my nl pe pl pt scotland se si tw za",
    "3.0": "- at au br ch cl cn cr cz de ec ee eg es fr gr gt hk hr ie igo it lu nl no nz ph pl pr pt ro rs "
    "sg th tw ug us ve vn za",
    "4.0": "-",
}
_KINDS: Final = ("by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd")

ACCEPTED: Final = frozenset(
    [f"{_CC}publicdomain/{kind}/1.0/" for kind in ("zero", "mark")]
    + [f"{_STATEMENTS}{kind}/1.0/" for kind in ("NoC-NC", "NoC-OKLR", "InC", "InC-EDU", "InC-OW-EU", "CNE")]
    + [
        f"{_CC}licenses/{kind}/{version}/" + ("" if port == "-" else f"{port}/")
        for version, ports in _PORTS.items()
        for kind in ((*_KINDS, "by-nd-nc") if version == "1.0" else _KINDS)
        for port in ports.split()
    ]
)
_REFUSED: Final = [
    f"{_STATEMENTS}{kind}/1.0/" for kind in ("InC-NC", "InC-RUU", "NoC-CR", "NoC-US", "NKC", "UND")
]
_BY_LOWER_CASE: Final = {uri.lower(): uri for uri in (*ACCEPTED, *_REFUSED)}

# Europeana's retired statements that have a successor of the same meaning. "Unknown" has none: it says that
# someone looked into the copyright, and CNE says that nobody did. Nor have the "rights reserved" statements:
# they speak of access and of rights other than copyright, which InC does not.
_RETIRED: Final = {
    "out-of-copyright-non-commercial": f"{_STATEMENTS}NoC-NC/1.0/",
    "orphan-work-eu": f"{_STATEMENTS}InC-OW-EU/1.0/",
}
_ADDRESS: Final = re.compile(
    r"(?:https?://)?(?:www\.)?(creativecommons\.org/(?:licen[sc]es|publicdomain)|rightsstatements\.org/\w+)/(.+)"
)
_BADGE: Final = re.compile(
    r"(?:https?://)?(?:i\.creativecommons\.org|licensebuttons\.net)/([lp])/(.+)/[^/]+\.png"
)
_RETIRED_ADDRESS: Final = re.compile(
    r"https?://(?:www\.)?europeana\.eu/(?:[\w/]+/)?rights/([\w-]+)(?:/|\.html)?"
)


def is_accepted(uri: str) -> bool:
    return uri in ACCEPTED


def is_open(uri: str) -> bool:
    """Whether it is a Creative Commons licence or public domain tool."""
    return uri.startswith(_CC)


def denies_copyright(uri: str) -> bool:
    return uri.startswith(f"{_STATEMENTS}NoC-")


def named(name: str) -> str:
    """The URI of "InC", "publicdomain/zero" and their like."""
    return f"{_CC if '/' in name else _STATEMENTS}{name}/1.0/"


def licence(elements: str, version: str, port: str = "") -> str:
    return f"{_CC}licenses/{elements}/{version}/" + (f"{port}/" if port else "")


def elements_of(uri: str) -> str:
    """The elements of a Creative Commons licence, such as "by-nc", or "" if the URI is no such licence."""
    found = re.match(rf"{_CC}licenses/(by[a-z-]*)", uri)
    return found[1].replace("by-nd-nc", "by-nc-nd") if found else ""


@lru_cache(maxsize=1024)
def statement_at(address: str) -> str:
    """The statement that an address names, in its proper spelling; "" if it names none."""
    text = re.split(r"[?#]", address.strip().lower())[0]
    if badge := _BADGE.fullmatch(text):
        text = f"{_CC}{'licenses' if badge[1] == 'l' else 'publicdomain'}/{badge[2]}"
    if not (match := _ADDRESS.fullmatch(text)):
        return address if _RETIRED_ADDRESS.fullmatch(text) else ""
    start = (
        _STATEMENTS
        if match[1].startswith("rights")
        else f"http://{match[1].replace('licences', 'licenses')}/"
    )
    uri = start + re.sub(r"/(deed|legalcode|rdf)(\.[\w-]+)*/?$", "", match[2]).rstrip("/") + "/"
    # Each of the named statements has had one version only, so it may be left out.
    known = _BY_LOWER_CASE.get(uri) or ("/licenses/" not in uri and _BY_LOWER_CASE.get(uri + "1.0/"))
    return known or (uri if is_open(uri) else address)


def successor_of_retired(uri: str) -> str | None:
    """Today's statement for a retired europeana.eu one, where the two mean the same."""
    match = _RETIRED_ADDRESS.fullmatch(uri)
    return _RETIRED.get(match[1].lower()) if match else None


def rights_accepted(uri: str, nodes: Iterable[Node]) -> bool:
    """Whether the URI is an accepted statement, or a cc:License among `nodes` that inherits from one."""
    return is_accepted(uri) or any(
        node.kind == "cc:License"
        and node.about == uri
        and is_accepted(first_value(node.statements, "odrl:inheritFrom"))
        for node in nodes
    )

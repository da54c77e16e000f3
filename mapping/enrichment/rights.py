"""The rights statements that Europeana accepts, and the near misses that mean one of them."""

import re
from functools import lru_cache
from typing import Final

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
        for kind in (_KINDS + ("by-nd-nc",) * (version == "1.0"))
        for port in ports.split()
    ]
)
_BY_LOWER_CASE: Final = {uri.lower(): uri for uri in ACCEPTED}

# "Unknown" is absent: it says that someone looked, which CNE denies. So are the "rights reserved"
# statements: they speak of access and of rights other than copyright, which InC does not.
_RETIRED: Final = {
    "out-of-copyright-non-commercial": f"{_STATEMENTS}NoC-NC/1.0/",
    "orphan-work-eu": f"{_STATEMENTS}InC-OW-EU/1.0/",
}
_CC_NAME: Final = re.compile(r"cc[ -]?(by(?:[ -](?:nc|nd|sa))*)[ -]v?(\d\.\d)(?: international| ([a-z]+))?")


def is_accepted(uri: str) -> bool:
    return uri in ACCEPTED


@lru_cache(maxsize=1024)
def mend_rights(value: str) -> str:
    """The accepted spelling of the same statement, or `value` if there is none."""
    text = " ".join(value.lower().split())
    if match := _CC_NAME.fullmatch(text):
        kind, version, port = match.groups()
        text = f"{_CC}licenses/{kind.replace(' ', '-')}/{version}/{port or ''}"
    elif re.fullmatch(r"cc[ -]?(0|zero)([ -]1\.0)?( universal)?", text):
        text = f"{_CC}publicdomain/zero/1.0/"
    elif re.fullmatch(r"(public domain mark|pdm)([ -]1\.0)?", text):
        text = f"{_CC}publicdomain/mark/1.0/"
    text = re.sub(r"^(https?://)?(www\.)?", "http://", re.split(r"[?#]", text)[0])
    text = re.sub(r"/(deed|legalcode)(\.[\w-]+)?/?$", "", text).replace(".org/page/", ".org/vocab/")
    return _BY_LOWER_CASE.get(text.rstrip("/") + "/", value)


def successor_of_retired(uri: str) -> str | None:
    """Today's statement for a retired europeana.eu one, where the two mean the same."""
    match = re.fullmatch(r"https?://(?:www\.)?europeana\.eu/(?:[\w/]+/)?rights/([\w-]+)(?:/|\.html)?", uri)
    return _RETIRED.get(match[1].lower()) if match else None

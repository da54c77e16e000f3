"""Pages and files whose addresses stand in the wrong field."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from typing import Final, NamedTuple

import re2

from mapping.profile import WEB_ADDRESSES
from mapping.rights.statements import statement_at
from mapping.schemas.authorities import authority_link, is_followed
from mapping.schemas.ese.views import is_a_thumbnail
from mapping.schemas.media_types import is_file
from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal, RuleTable
from mapping.toml_text import toml_value

_FIELDS: Final = (
    "dc:identifier dc:source dc:relation dcterms:hasFormat dcterms:isFormatOf dcterms:hasVersion "
    "dcterms:isVersionOf dcterms:isReferencedBy dcterms:hasPart dc:description dc:format dc:coverage "
    "edm:unstored"
).split()
_REST: Final = r"""[^\s<>"]*[^\s<>".,;)]"""
_ADDRESS: Final = re.compile(rf"""(https?://[^\s/<>"]+/)(?:{_REST})""")
_HANDLE: Final = re.compile(r"handle\.net/|/handle/\d")
# An address that many items share leads to their collection or their finding aid.
_LEAST_OWN: Final = 0.9
_PERSISTENT: Final = {
    "DOI": (r"(?i)^(?:doi:\s*)?(10\.\d{4,9}/\S+)$", "https://doi.org/{1}"),
    "handle": (r"(?i)^hdl:\s*(\d[\d.]*/\S+)$", "https://hdl.handle.net/{1}"),
    "URN": (r"(?i)^(urn:nbn:(?:de|at|ch):\S+)$", "https://nbn-resolving.org/{1}"),
    "address without http": (r"^(www\.[\w.-]+/\S+)$", "http://{1}"),
}


class _Kind(NamedTuple):
    """The addresses that one rule would take."""

    field: str
    target: str
    start: str  # scheme and host
    ending: str  # a file's extension
    is_alone: bool  # in its value


class StrayLinks:
    def __init__(self) -> None:
        self._found: dict[_Kind, list[str]] = defaultdict(list)
        self._handles_alone: list[str] = []

    def add(self, facts: Facts) -> None:
        own: dict[_Kind, str] = {}
        for field in _FIELDS:
            for value in facts.of(field):
                for match in _ADDRESS.finditer(value):
                    address, target = match[0], _target(match[0])
                    if _is_wanted(facts, field, address, target):
                        ending = re.search(r"\.\w{2,4}$", address) if target != "edm:isShownAt" else None
                        kind = _Kind(field, target, match[1], ending[0] if ending else "", address == value)
                        own.setdefault(kind, address)
        for kind, address in own.items():
            self._found[kind].append(address)
        is_in_dspace = any(_HANDLE.search(page) for page in facts.of("edm:isShownAt"))
        if is_in_dspace and not facts.of("edm:isShownBy") and not own:
            self._handles_alone.append(facts.local_id)

    def proposals(self) -> Iterator[Proposal]:
        # Thumbnails and files go first, since a page's pattern would match them too.
        order = ("edm:object", "edm:isShownBy", "edm:isShownAt")
        kinds = sorted(self._found, key=lambda kind: (order.index(kind.target), -len(self._found[kind])))
        for kind in kinds[:30]:
            addresses = self._found[kind]
            if len(set(addresses)) >= _LEAST_OWN * len(addresses):
                yield Proposal(
                    f"{kind.field} seems to hold each item's {kind.target}. Open one to check:",
                    [_rule(kind, addresses)],
                    notes=[f"  {toml_value(addresses[0])}"],
                )
        if self._handles_alone:
            yield Proposal(
                "These have a handle but no file. If the repository is a DSpace, a file's address does "
                "not follow from the page's, but the format xoai has it. `stook probe URL` shows whether "
                "that is on offer.",
                [],
                is_a_question=True,
                items=self._handles_alone,
            )
        for name, (pattern, address) in _PERSISTENT.items():
            rule = {"name": f"Page from the {name}", "on": "dc:identifier", "matches": pattern}
            yield Proposal(
                f"These items have no link, but their {name} gives one.",
                [
                    rule
                    | {
                        "when": {"edm:isShownAt": False, "edm:isShownBy": False},
                        "set": {"edm:isShownAt": address},
                    }
                ],
            )


def _is_wanted(facts: Facts, field: str, address: str, target: str) -> bool:
    """Whether the item lacks such a link, and the address is not known to be something else."""
    if facts.of(target) or any(address in facts.of(name) for name in WEB_ADDRESSES):
        return False
    # Where there is a file to show, a page that a description names is most likely another's.
    if target == "edm:isShownAt" and facts.of("edm:isShownBy") and field not in ("dc:source", "dc:relation"):
        return False
    return not statement_at(address) and not is_followed(authority_link("", address))


def _target(address: str) -> str:
    if is_a_thumbnail(address):
        return "edm:object"
    return "edm:isShownBy" if is_file(address) else "edm:isShownAt"


def _rule(kind: _Kind, addresses: list[str]) -> RuleTable:
    """The pattern has the folders that all the addresses share, up to the first with a number in it."""
    folders = zip(*(address.removeprefix(kind.start).split("/")[:-1] for address in addresses), strict=False)
    shared = takewhile(lambda names: len(set(names)) == 1 and not re.search(r"\d", names[0]), folders)
    start = (
        re2.escape(kind.start + "".join(f"{names[0]}/" for names in shared))
        .replace("\\/", "/")
        .replace("\\:", ":")
    )
    rest = r"[^\s<>]*" + re2.escape(kind.ending) if kind.ending else _REST
    rule: RuleTable = {"name": f"{kind.target} from {kind.field}", "on": kind.field}
    # An identifier stays one, and a sentence keeps its address.
    if kind.is_alone and kind.field != "dc:identifier":
        return rule | {"matches": f"^{start}{rest}$", "when": {kind.target: False}, "move": kind.target}
    return rule | {"matches": f"({start}{rest})", "add": {kind.target: "{1}"}}

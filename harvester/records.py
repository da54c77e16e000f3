"""What the harvester hands on: records as received, in pages, with what was noticed on the way."""

import re
from typing import Final

from msgspec import Struct, field

DC_ROOT: Final = "dc"  # of oai_dc, which every repository has, and to which it falls back
_ROOT: Final = re.compile(rb"<(?:[^\s:<>/?!]+:)?([^\s:<>/?!]+)")


class Finding(Struct, array_like=True, frozen=True):
    """Something that was noticed while harvesting. Its code is a key of CATALOGUE."""

    code: str
    detail: str = ""


class Record(Struct, gc=False):
    identifier: str
    content: bytes = b""  # an XML document; empty for a deletion or a header alone
    digest: bytes = b""
    datestamp: str = ""
    sets: tuple[str, ...] = ()
    deleted: bool = False
    received: bytes = b""  # the bytes as they came, where `content` is a repair of them
    fault: str = ""  # why there is no usable content
    findings: tuple[Finding, ...] = ()

    @property
    def root(self) -> str:
        """The local name of the content's root element, or "" if there is no content."""
        return root_name(self.content)

    def is_in_set(self, spec: str) -> bool:
        """Whether its header names this set, or one below it."""
        return any(f"{own}:".startswith(f"{spec}:") for own in self.sets)


def is_dublin_core(prefix: str) -> bool:
    """Whether records with the root of oai_dc are to be expected in this format."""
    return "dc" in prefix.lower()


def root_name(content: bytes) -> str:
    match = _ROOT.search(content)
    return match[1].decode(errors="replace") if match else ""


class Position(Struct, omit_defaults=True):
    """Where a list stands. It is stored with each page, and is all that resuming needs."""

    # Date ranges still to be listed; the first is under way. "" is an open end.
    windows: list[tuple[str, str]] = field(default_factory=lambda: [("", "")])
    token: str = ""
    started: str = ""  # the repository's clock when the list began
    size: int | None = None
    attempt: int = 0  # how often the list has been started again
    split: bool = False  # its range of dates has been halved, because tokens kept dying
    done: bool = False
    # For a repository that is listed set by set: the sets still to be listed, each for these dates.
    sets: list[str] = field(default_factory=list)
    dates: tuple[str, str] = ("", "")
    # What the list has shown of itself, by which a later page is seen to have lost its way.
    first_page: str = ""  # a digest of its identifiers
    roots: tuple[str, ...] = ()  # the names of its records' root elements
    names_set: bool = False  # its first page's headers all name the set
    along: tuple[str, ...] = ()  # the arguments that must be sent again with each token


class Page(Struct):
    records: list[Record]
    position: Position | None = None
    findings: list[Finding] = field(default_factory=list)


_CHECK: Final = "Tell the provider."
# Each code's severity, message and remedy.
CATALOGUE: Final[dict[str, tuple[str, str, str]]] = {
    "record.unreadable": (
        "error",
        "The record could not be fetched or read, and is quarantined. Any earlier copy stays in use.",
        "See it with `stook raw`, and tell the provider.",
    ),
    "record.no-identifier": ("warning", "The header has no identifier, so Stook made one.", _CHECK),
    "record.deleted-with-metadata": (
        "note",
        "A deleted header came with metadata; it counts as deleted.",
        _CHECK,
    ),
    "record.shared-identifier": (
        "warning",
        "Different records share this identifier. All are kept, each under its object's own identity.",
        "Tell the provider. `-o identity_field=` names the field that tells them apart.",
    ),
    "record.repeated": ("warning", "The list gave this record twice, with different content.", _CHECK),
    "record.unlisted": ("warning", "The list left this record out, but GetRecord gave it.", _CHECK),
    "deletion.unconfirmed": (
        "warning",
        "A record may be gone, but that could not be confirmed, so it stays.",
        "Run `stook harvest NAME --full` later.",
    ),
    "xml.junk": ("warning", "Text round the XML was cut away.", _CHECK),
    "xml.encoding": ("warning", "Bytes that do not fit the encoding were read as Windows-1252.", _CHECK),
    "xml.illegal-character": ("warning", "Characters that XML forbids were removed.", _CHECK),
    "xml.ampersand": ("warning", "A bare & was escaped.", _CHECK),
    "xml.entity": ("warning", "An undeclared or external entity was replaced.", _CHECK),
    "xml.declaration": ("warning", "An XML declaration inside the document was removed.", _CHECK),
    "xml.namespace": ("warning", "A missing or misspelt namespace declaration was mended.", _CHECK),
    "list.short": (
        "warning",
        "Fewer records arrived than the repository announced. No deletions were inferred.",
        "Tell the provider. If its count is only an estimate, set `-o trust_list_size=false`.",
    ),
    "list.incomplete": ("warning", "The list may lack records. No deletions were inferred.", _CHECK),
    "list.odd-end": ("warning", "The last token led to an empty page.", _CHECK),
    "list.repeats": ("warning", "Pages repeated records, so identifiers were listed to find gaps.", _CHECK),
    "list.restarted": ("note", "A resumption token was refused, so the list was started again.", "Nothing."),
    "list.swept": ("warning", "A page kept failing; its records were fetched one by one.", _CHECK),
    "list.no-clock": ("warning", "The responseDate is unreadable, so the next harvest is full.", _CHECK),
    "list.clock": (
        "warning",
        "The repository's clock has jumped, so a full list takes the place of a dated one.",
        _CHECK,
    ),
    "list.dates-refused": (
        "warning",
        "The repository gave an error for a range of dates, so a wider one was asked for.",
        "Tell the provider: a range without records must give noRecordsMatch.",
    ),
    "list.token-alone": (
        "warning",
        "A resumption token did not work alone, so the list's other arguments were sent with it.",
        _CHECK,
    ),
    "list.other-sets": (
        "warning",
        "Later pages held records that are not in the set. They were left out.",
        "Tell the provider. If they do belong to it, set `-o trust_set_specs=false`.",
    ),
    "list.by-set": ("warning", "Some records are listed only by set, so each set is listed too.", _CHECK),
    "format.partial": (
        "warning",
        "The repository offers only some of its records in this format.",
        "Ask the provider for the others, or harvest them all with `--prefix oai_dc`.",
    ),
    "format.mixed": ("warning", "Some records came as oai_dc, though another format was asked for.", _CHECK),
    "set.ignored": (
        "warning",
        "The list seems to hold records that are not in the set. They were kept.",
        "Check the set with `stook probe`. If it is right, set `-o trust_set_specs=false`.",
    ),
    "set.unknown": ("warning", "The repository does not list this set.", "See its sets with `stook probe`."),
    "file.skipped": (
        "note",
        "The file is not XML or ZIP, and was not read.",
        "Name it *.xml if it has records.",
    ),
}

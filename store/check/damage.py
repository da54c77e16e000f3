"""The kinds of damage, each with what the operator can do about it."""

from dataclasses import dataclass
from enum import Enum
from typing import Final

_REPAIR: Final = "Run `stook db check --repair`."
_RESTORE: Final = "Restore a backup."


class Kind(Enum):
    """The name of the check, what is wrong, and the remedy."""

    FILE = "file", "The database file is corrupt.", _RESTORE
    ORPHAN = "references", "A row belongs to something that is missing.", _REPAIR
    NO_OWNER = "references", "A row's source is missing, or an item's record is deleted.", _RESTORE
    NO_RUN = "references", "The run that stored a version is missing.", _RESTORE
    CONTRADICTION = (
        "constraints",
        "A row has values that it may not have.",
        "Run `stook db check --repair`, and restore a backup if that does not help.",
    )
    ORIGINAL = (
        "originals",
        "A record's original is missing, or does not match its digest.",
        "Run `stook db check --repair`, and then harvest the source, which fetches it again.",
    )
    OLD_ORIGINAL = (
        "originals",
        "An earlier version does not match its digest.",
        "Restore a backup, or drop the old versions with `stook prune`.",
    )
    NO_ITEMS = "layers", "A record's items are missing.", _REPAIR
    LAYERS = "layers", "An item lacks a layer, or has one that cannot be read.", _REPAIR
    CENSUS = "counts", "A source's counts of items are wrong.", _REPAIR
    UNCOUNTED_STALE = "counts", "A source has stale items that are not counted.", _REPAIR
    TALLY = "counts", "A collection's counts are wrong.", _REPAIR
    ENTRY = "search", "An item's entry in the search index is missing, or cannot be read.", _REPAIR
    WORDS = "search", "The search index does not hold the words of the items.", _REPAIR
    PARENTS = "search", "The search index does not know that an item has parts.", _REPAIR
    MEMBERSHIP = "memberships", "An item is not in the collections that it should be in.", _REPAIR
    CHOICES = "memberships", "A collection has not chosen the items that it should have.", _REPAIR

    def __init__(self, check: str, problem: str, remedy: str) -> None:
        self.check = check
        self.problem = problem
        self.remedy = remedy


@dataclass(frozen=True, slots=True)
class Damage:
    kind: Kind
    place: str  # for the operator
    # Each is 0 if it does not apply.
    source_id: int = 0
    record_id: int = 0
    item_id: int = 0

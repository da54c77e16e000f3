"""What fetching needs of the later stages. `ingest/pipeline.py` provides it."""

from collections.abc import Callable, Iterator, Sequence, Set
from typing import Protocol

from harvester.oai.client import OfferedSet
from harvester.records import Page
from mapping.model import Problem
from stook.ingest.run.checkpoint import Listed
from store.database import Connection
from store.records import StoredRecord

# Called inside the transaction that stores some pages, with the last of them.
OnCommit = Callable[[Connection, Page], None]
# May stand among the pages. It is called when all before it are stored, and before any after it is mapped.
Step = Callable[[], None]


class Receiver(Protocol):
    @property
    def shared_identifiers(self) -> Set[str]:
        """The identifiers that the source has given to more than one record."""

    def take(self, pages: Iterator[Page | Step], listed: Listed, on_commit: OnCommit | None = None) -> None:
        """Store the pages' records, and count them in `listed`. If the pages fail, those before are kept."""

    def take_files(self, pages: Iterator[Page], listed: Listed) -> None:
        """As `take`, for files, among which a record's states may come in any order."""

    def stage_deletions(self, gone: Sequence[StoredRecord], problems: Sequence[Problem] = ()) -> None:
        """Have these records deleted at the end of the run, if the guard allows it."""

    def keep_sets(self, offered: list[OfferedSet]) -> None:
        """Make a collection of each set."""

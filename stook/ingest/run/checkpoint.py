"""What a run leaves with its source, so that the next can go on after a stop or a kill.

The checkpoint is saved in the same transaction as the records that it speaks of. So whenever a process
dies, the two agree: the next harvest asks for the page after the last one that was committed.
`fetch/plan.py` decides whether it may do so. If the saved token has expired by then,
`harvester/oai/listing.py` starts the list again, and the stored records come out as unchanged.
A harvest of files leaves no such checkpoint, and reads them all again.

These structs are stored as JSON, so their names stay.
"""

from typing import Any

import msgspec
from msgspec import Struct

from harvester.records import Position


class Listed(Struct):
    """What the list under way has brought."""

    number: int  # counts the source's lists; each record notes the latest that showed it
    full: bool  # it has no dates, so a record that it lacks has vanished
    arrived: int = 0
    repeated: int = 0
    doubtful: bool = False  # it may lack records, though no count says so

    def start_again(self, number: int) -> None:
        self.number = number
        self.arrived = 0
        self.repeated = 0
        self.doubtful = False


class Query(Struct, array_like=True, frozen=True):
    """Which list a harvest asks for. A token or a watermark holds for that list only."""

    location: str
    prefix: str
    set: str


class HarvestCheckpoint(Struct):
    query: Query
    window: tuple[str, str]  # from and until; "" is an open end
    listed: Listed
    position: Position


class ReingestQuestion(Struct, array_like=True, frozen=True):
    """Which records a re-ingest maps, and by which recipe."""

    fingerprint: str
    records: tuple[str, ...]
    invalid: bool
    quarantined: bool
    stale: bool
    outdated: bool


class ReingestCheckpoint(Struct):
    question: ReingestQuestion
    after: int  # the id of the last record that was written


class GuardCheckpoint(Struct):
    delivered: int  # items, before the first of the staged withdrawals


class Checkpoint(Struct, omit_defaults=True):
    harvest: HarvestCheckpoint | None = None
    reingest: ReingestCheckpoint | None = None
    guard: GuardCheckpoint | None = None
    # The first run of those that have not ended with all changes applied. Ids given since are not final.
    open_since: int | None = None
    media_since: float | None = None  # links checked since then may have items that are not yet graded

    @classmethod
    def from_stored(cls, stored: dict[str, Any] | None) -> "Checkpoint":
        return msgspec.convert(stored or {}, cls)

    def to_stored(self) -> dict[str, Any] | None:
        stored: dict[str, Any] = msgspec.to_builtins(self)
        return stored or None

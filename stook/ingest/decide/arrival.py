"""What a decision is made from."""

from msgspec import Struct

from harvester.records import Record
from store.records import StoredRecord


class Arrival(Struct, gc=False):
    record: Record
    key: str  # under which it is stored; see keys.py
    page: int  # counts the pages of the run
    mapped_ahead: bool = False  # it was mapped on its way here, so its items may differ from the stored ones


class ThisList(Struct, frozen=True, gc=False):
    """The list that the arrivals belong to."""

    number: int
    run_id: int
    full: bool = True
    from_files: bool = False
    puts_off_older: bool = False
    identity_field: str = ""  # the source's setting


class Known(Struct, gc=False):
    """What is known of the arrival's key already."""

    stored: StoredRecord | None = None
    is_shared: bool = False  # the source is known to give the arrival's identifier to several records
    page: int | None = None  # on which the stored record came, if that was in this transaction
    comes_again: bool = False  # the stored content is among the arrivals that are still to be decided
    content: bytes = b""  # of the stored record; needed only if `sameness.is_in_question`

"""When a list gives one key twice with different content: are these two objects, or two states of one?

They are two objects if their records name different objects. They are also two if they have the same
datestamp, because an edit would have moved it. There is one exception to that: see `_may_be_a_quick_edit`.
"""

from harvester.oai.dates import read_datestamp
from harvester.records import Record
from stook.ingest.decide.arrival import Arrival, Known, ThisList
from stook.ingest.decide.keys import identity_of
from store.records import StoredRecord
from store.states import Fault


def is_in_question(record: Record, known: Known, this_list: ThisList) -> bool:
    """Whether this list gives both the arrival and the stored record, and their content differs."""
    stored = known.stored
    if stored is None or stored.deleted or record.deleted:
        return False
    differs = record.digest not in (stored.digest, b"")
    return differs and (stored.listing == this_list.number or known.comes_again)


def is_different_object(arrival: Arrival, stored: StoredRecord, known: Known, this_list: ThisList) -> bool:
    """For a pair that `is_in_question`. The module's docstring gives the rule."""
    has_come_in_this_list = stored.listing == this_list.number and stored.fault is not Fault.FETCH
    if not has_come_in_this_list or _neither_is_readable(arrival.record, known):
        return False
    if _name_different_objects(arrival.record, known, this_list):
        return True
    same_datestamp = arrival.record.datestamp == stored.datestamp
    return same_datestamp and not _may_be_a_quick_edit(arrival, known, this_list)


def is_earlier_state(record: Record, stored: StoredRecord, known: Known, this_list: ThisList) -> bool:
    """Whether the arrival is an old state of the stored record, which is itself about to be listed.

    Taking both would add two versions at every full harvest, and end where it began.
    """
    if not known.comes_again or is_older(stored.datestamp, record.datestamp):
        return False
    if _neither_is_readable(record, known):
        return True
    return record.datestamp != stored.datestamp and not _name_different_objects(record, known, this_list)


def _neither_is_readable(record: Record, known: Known) -> bool:
    return not record.content and not known.content


def _name_different_objects(record: Record, known: Known, this_list: ThisList) -> bool:
    """Having no identity, as an unreadable record has none, counts as differing. So both are kept."""
    if known.is_shared:
        return False  # the identity is part of their key, so it is the same
    field = this_list.identity_field
    return identity_of(record.content, field) != identity_of(known.content, field)


def _may_be_a_quick_edit(arrival: Arrival, known: Known, this_list: ThisList) -> bool:
    """A live repository may edit a record between two pages, and within the day of its datestamp.

    That is believed only if both name the same object, and the source is not known to share the identifier.
    """
    came_at_once = this_list.from_files or known.page == arrival.page
    if came_at_once or known.is_shared:
        return False
    return identity_of(arrival.record.content, this_list.identity_field) != ""


def is_older(datestamp: str, other: str) -> bool:
    """False where either cannot be read."""
    moment = read_datestamp(datestamp)
    other_moment = read_datestamp(other)
    return bool(moment and other_moment and moment < other_moment)

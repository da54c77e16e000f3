"""Apply the table in this package's docstring to one arrival."""

from enum import Enum, auto
from typing import Final

from msgspec import Struct

from harvester.records import Record
from mapping.model import Problem
from stook.ingest.decide.arrival import Arrival, Known, ThisList
from stook.ingest.decide.sameness import is_different_object, is_earlier_state, is_in_question, is_older
from stook.ingest.run.result import Outcome
from store.records import StoredRecord, fitting_key, joined_sets
from store.states import Fault, Staged


class Verdict(Enum):
    SHARED_DELETION = auto()
    PUT_OFF = auto()
    DIFFERENT_OBJECT = auto()
    EARLIER_STATE = auto()
    OVERTAKEN = auto()
    STILL_DELETED = auto()
    NEVER_STORED = auto()
    DELETED = auto()
    UNFETCHED = auto()
    STILL_UNREADABLE = auto()
    REMAP = auto()
    UNCHANGED = auto()
    UNREADABLE = auto()
    NEW = auto()
    CHANGED = auto()


class Decision(Struct, frozen=True, gc=False):
    verdict: Verdict
    outcome: Outcome | None = None  # how the run counts it, if at all
    record_problems: tuple[Problem, ...] = ()
    list_problems: tuple[Problem, ...] = ()


_NOTHING_STORED: Final = StoredRecord(0, 0, "", None)


def decide(arrival: Arrival, known: Known, this_list: ThisList) -> Decision:
    """The table's first four rows ask whether the arrival is a state of the stored record at all."""
    record = arrival.record
    stored = known.stored
    if known.is_shared and record.deleted:
        return _shared_deletion(record, this_list)
    if stored is None:
        return compare(arrival, None, this_list)
    is_from_an_earlier_list = stored.listing != this_list.number
    if this_list.puts_off_older and is_from_an_earlier_list and _is_overtaken(record, stored, this_list):
        return Decision(Verdict.PUT_OFF)
    if is_in_question(record, known, this_list):
        if is_different_object(arrival, stored, known, this_list):
            return Decision(Verdict.DIFFERENT_OBJECT)
        if is_earlier_state(record, stored, known, this_list):
            return Decision(Verdict.EARLIER_STATE)
    return compare(arrival, stored, this_list)


def compare(arrival: Arrival, stored: StoredRecord | None, this_list: ThisList) -> Decision:
    """The other rows, for an arrival that is a state of the stored record."""
    record = arrival.record
    stored = stored or _NOTHING_STORED
    if stored.listing == this_list.number and _is_overtaken(record, stored, this_list):
        problem = Problem("record.repeated", "", record.identifier, "the older one was passed over")
        outcome = _unless_counted(Outcome.UNCHANGED, record, stored, this_list)
        return Decision(Verdict.OVERTAKEN, outcome, list_problems=(problem,))
    if record.deleted:
        return _deletion(record, stored, this_list)
    if not record.digest:
        return _nothing_fetched(record, stored, this_list)
    if record.digest == stored.digest:
        return _same_content(arrival, stored, this_list)
    return _other_content(arrival, stored, this_list)


def makes_the_list_doubtful(record: Record, known: Known) -> bool:
    """A record with a shared identifier and no readable content may be any of those that share it."""
    return known.is_shared and not record.deleted and not record.content


def _is_overtaken(record: Record, stored: StoredRecord, this_list: ThisList) -> bool:
    """Whether the store has a later state of the record."""
    if record.digest == stored.digest or (record.deleted and stored.deleted):
        return False
    # Files have no order in time, so there a deletion wins over content with the same datestamp.
    loses_a_tie = this_list.from_files and stored.deleted and record.datestamp == stored.datestamp != ""
    return loses_a_tie or is_older(record.datestamp, stored.datestamp)


def _unless_counted(
    outcome: Outcome, record: Record, stored: StoredRecord, this_list: ThisList
) -> Outcome | None:
    """A record that comes twice in a run, as after a restarted list, counts once unless it brings news."""
    brings_nothing = record.digest in (stored.digest, b"")
    return None if stored.seen_run == this_list.run_id and brings_nothing else outcome


def _shared_deletion(record: Record, this_list: ThisList) -> Decision:
    if this_list.full:
        return Decision(Verdict.SHARED_DELETION, Outcome.UNCHANGED)
    problem = Problem("deletion.unconfirmed", "", record.identifier, "the identifier is shared")
    return Decision(Verdict.SHARED_DELETION, Outcome.UNCHANGED, list_problems=(problem,))


def _deletion(record: Record, stored: StoredRecord, this_list: ThisList) -> Decision:
    if stored.deleted:
        return Decision(Verdict.STILL_DELETED, _unless_counted(Outcome.UNCHANGED, record, stored, this_list))
    problems = tuple(Problem(finding.code, "", record.identifier) for finding in record.findings)
    verdict = Verdict.DELETED if stored.version else Verdict.NEVER_STORED
    return Decision(verdict, Outcome.DELETED, list_problems=problems)


def _nothing_fetched(record: Record, stored: StoredRecord, this_list: ThisList) -> Decision:
    outcome = _unless_counted(Outcome.QUARANTINED, record, stored, this_list)
    if stored.fault is Fault.FETCH:
        return Decision(Verdict.UNFETCHED, outcome)  # its problem is stored already
    return Decision(Verdict.UNFETCHED, outcome, (Problem("record.unreadable", detail=record.fault),))


def _same_content(arrival: Arrival, stored: StoredRecord, this_list: ThisList) -> Decision:
    record = arrival.record
    if record.fault:
        verdict = Verdict.STILL_UNREADABLE
        outcome = Outcome.QUARANTINED
    else:
        verdict = Verdict.REMAP if _items_may_change(arrival, stored) else Verdict.UNCHANGED
        outcome = Outcome.UNCHANGED if stored.fault in (None, Fault.FETCH) else Outcome.QUARANTINED
    return Decision(verdict, _unless_counted(outcome, record, stored, this_list))


def _items_may_change(arrival: Arrival, stored: StoredRecord) -> bool:
    is_back = stored.pending is Staged.DELETE or stored.fault is Fault.FETCH
    return is_back or arrival.mapped_ahead or joined_sets(arrival.record.sets) != stored.sets


def _other_content(arrival: Arrival, stored: StoredRecord, this_list: ThisList) -> Decision:
    record = arrival.record
    problems = [Problem(finding.code, detail=finding.detail) for finding in record.findings]
    if stored.listing == this_list.number:
        problems.append(Problem("record.repeated", "", record.identifier))
    if arrival.key != fitting_key(record.identifier):
        problems.append(Problem("record.shared-identifier", "", record.identifier))
    if record.fault:
        problems.append(Problem("record.unreadable", detail=record.fault))
        return Decision(Verdict.UNREADABLE, Outcome.QUARANTINED, tuple(problems))
    if stored.digest:
        return Decision(Verdict.CHANGED, Outcome.CHANGED, tuple(problems))
    return Decision(Verdict.NEW, Outcome.NEW, tuple(problems))

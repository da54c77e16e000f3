"""Store a transaction's arrivals: look up what is known of each, have it decided, and apply the decision."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from harvester.records import Record
from mapping.model import Problem
from stook.ingest.decide.arrival import Arrival, Known, ThisList
from stook.ingest.decide.decision import Decision, Verdict, compare, decide, makes_the_list_doubtful
from stook.ingest.decide.keys import Keys, by_content
from stook.ingest.decide.sameness import is_in_question
from stook.ingest.map.ahead import Prepared
from stook.ingest.run.checkpoint import Listed
from stook.ingest.write.batch import Batch
from stook.ingest.write.transaction import Transaction
from store import known_ids, records, tables
from store.codec import Corrupt, decompress
from store.database import new_ids
from store.records import StoredRecord, fitting_key


class ArrivalWriter:
    """For one transaction. `listed` counts the arrivals, and `keys` learns of shared identifiers."""

    def __init__(
        self,
        transaction: Transaction,
        arrivals: Sequence[Prepared],
        keys: Keys,
        listed: Listed,
        this_list: ThisList,
    ) -> None:
        self._transaction = transaction
        self._arrivals = arrivals
        self._keys = keys
        self._listed = listed
        self._this_list = this_list
        self._batch = Batch(transaction, listed.number)
        self._new_ids = new_ids(transaction.connection, tables.record, len(arrivals))
        # By key. None where the store is known to have no such record.
        self._stored: dict[str, StoredRecord | None] = dict.fromkeys(one.arrival.key for one in arrivals)
        self._stored |= records.by_keys(transaction.connection, transaction.run.source.id, self._stored)
        self._page_of: dict[str, int] = {}

    def write(self) -> list[Record]:
        """Returns the records that were put off."""
        put_off = []
        to_come = Counter((one.arrival.key, one.arrival.record.digest) for one in self._arrivals)
        for prepared in self._arrivals:
            arrival = prepared.arrival
            to_come[arrival.key, arrival.record.digest] -= 1
            known = self._look_up(arrival, to_come)
            self._listed.doubtful |= makes_the_list_doubtful(arrival.record, known)
            decision = decide(arrival, known, self._this_list)
            match decision.verdict:
                case Verdict.SHARED_DELETION:
                    self._listed.arrived += 1
                    self._batch.note(decision)
                case Verdict.PUT_OFF:
                    put_off.append(arrival.record)
                case Verdict.DIFFERENT_OBJECT:
                    self._set_apart(arrival, known)
                    stored = self._stored_under(arrival.key)
                    self._take(prepared, stored, compare(arrival, stored, self._this_list))
                case Verdict.EARLIER_STATE:
                    self._listed.repeated += 1
                case _:
                    self._take(prepared, known.stored, decision)
        self._batch.write()
        return put_off

    def _look_up(self, arrival: Arrival, to_come: Counter[tuple[str, bytes]]) -> Known:
        record = arrival.record
        is_shared = self._keys.is_shared(arrival.record)
        if is_shared and record.deleted:
            return Known(is_shared=True)  # it does not say which record it means
        if is_shared and arrival.key == fitting_key(record.identifier):
            arrival.key = self._keys.of(record)  # its key was made before the identifier was found shared
        stored = self._stored_under(arrival.key)
        if stored is None:
            return Known(is_shared=is_shared)
        comes_again = to_come[arrival.key, stored.digest] > 0
        known = Known(
            stored, is_shared=is_shared, page=self._page_of.get(arrival.key), comes_again=comes_again
        )
        if is_in_question(record, known, self._this_list):
            known.content = self._content_of(stored)
        return known

    def _stored_under(self, key: str) -> StoredRecord | None:
        if key in self._batch:
            self._write_batch()  # a batch holds a record once, and its second coming must see its first
        if key not in self._stored:
            found = records.by_keys(self._transaction.connection, self._transaction.run.source.id, [key])
            self._stored[key] = found.get(key)
        return self._stored[key]

    def _content_of(self, stored: StoredRecord) -> bytes:
        """Empty if its current version is unreadable or damaged."""
        version = records.newest_readable(self._transaction.connection, [stored.id]).get(stored.id)
        if version and version.content and version.number == stored.version:
            with suppress(Corrupt):
                return decompress(version.content)
        return b""

    def _write_batch(self) -> None:
        self._batch.write()
        self._batch = Batch(self._transaction, self._listed.number)

    def _take(self, prepared: Prepared, stored: StoredRecord | None, decision: Decision) -> None:
        arrival = prepared.arrival
        if stored and stored.listing == self._listed.number:
            self._listed.repeated += 1
        else:
            self._listed.arrived += 1
        self._page_of[arrival.key] = arrival.page
        if stored is None:
            stored = self._stored[arrival.key] = self._batch.new_record(next(self._new_ids), arrival)
        self._batch.add(prepared, stored, decision)

    def _set_apart(self, arrival: Arrival, known: Known) -> None:
        """Give the arrival a key that differs from the stored record's."""
        stored = known.stored
        assert stored
        if not known.is_shared:
            self._note_as_shared(fitting_key(arrival.record.identifier), stored, known.content)
            arrival.key = self._keys.of(arrival.record)
        if arrival.key == stored.key:
            arrival.key = by_content(arrival.key, arrival.record)

    def _note_as_shared(self, identifier: str, stored: StoredRecord, content: bytes) -> None:
        """From now on each record with this identifier is kept under its identity, the stored one too."""
        transaction = self._transaction
        self._keys.shared.add(identifier)
        records.remember_shared(transaction.connection, transaction.run.source.id, identifier)
        self._write_batch()
        self._stored[stored.key] = None
        stored.key = self._keys.by_identity(identifier, content, stored.digest)
        stored.identifier = identifier
        self._stored[stored.key] = stored
        transaction.report([(stored.id, Problem("record.shared-identifier", "", identifier))])
        # Its key has changed, and ids may be made from that. A first id must not depend on which came first.
        known_ids.forget_since(transaction.connection, stored.id, transaction.run.open_since)
        transaction.remap([stored])

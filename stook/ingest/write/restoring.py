"""Return records to an earlier state by adding that state as a new version, so that history only grows."""

from mapping.model import Problem
from stook.ingest.run.result import Outcome
from stook.ingest.write.transaction import Transaction
from stook.ingest.write.twins import settle_twins
from store import problems, records
from store.records import StoredRecord, Version
from store.states import Fault


def restore(transaction: Transaction, batch: list[StoredRecord], last_good_run: int) -> None:
    """As they were when that run had ended. The guard is not asked: the operator wants this."""
    to_delete = []
    to_remap = []
    for record in batch:
        earlier = records.version_of_run(transaction.connection, record.id, last_good_run)
        if earlier and earlier.digest:
            _bring_back(transaction, record, earlier, last_good_run)
            to_remap.append(record)
        elif record.deleted:
            transaction.run.count(Outcome.UNCHANGED, record.id)
        else:
            transaction.run.count(Outcome.DELETED, record.id)
            to_delete.append(record)
    transaction.delete(to_delete)
    transaction.remap(to_remap, may_withdraw=True)
    settle_twins(transaction, transaction.items.withdrawn_paths)


def _bring_back(transaction: Transaction, record: StoredRecord, earlier: Version, last_good_run: int) -> None:
    connection = transaction.connection
    record.datestamp = earlier.datestamp
    record.sets = earlier.sets
    record.fault = Fault.READ if earlier.fault else None
    if earlier.digest == record.digest:
        transaction.run.count(Outcome.UNCHANGED, record.id)
        return
    transaction.run.count(Outcome.NEW if record.deleted else Outcome.CHANGED, record.id)
    problems.clear_records(connection, [record.id])
    wanted = [earlier]
    if earlier.fault:
        transaction.report([(record.id, Problem("record.unreadable", detail=earlier.fault))])
        # An unreadable version left the one before it in use, so that comes back too.
        in_use = records.version_of_run(connection, record.id, last_good_run, readable=True)
        if in_use and in_use.digest:
            wanted.insert(0, in_use)
    versions = [transaction.next_version(record, v.digest, v.content, v.received, v.fault) for v in wanted]
    records.add_versions(connection, versions)

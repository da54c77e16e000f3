"""Pass an id on to the same object in another record, though another id is made for it there.

That happens when a provider changes a record's identifier and some of its links at once, or moves a unit to
another finding aid. The successor becomes the twin of the item that leaves, and `twins.py` does the rest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from mapping.recognition import ACROSS_RECORDS, Key, keys
from stook.ingest.map.kept_ids import learn
from stook.ingest.write.twins import is_waiting, release
from stook.ingest.write.writer import Writer
from store import items, known_ids, owed, records
from store.database import Connection, Row, chunks
from store.states import Owed

# For each key, with the number of its test in front: the items that have it, by local id.
ByKey = dict[Key, dict[str, Row]]


def pass_ids_on(writer: Writer) -> None:
    run = writer.run
    dataset = writer.run_mapper.mapper.dataset
    has_staged = _learn_ids_of_staged_records(writer)
    with run.app.db.read(snapshot=True) as connection:
        if not has_staged and Owed.CONCLUSION not in owed.of_source(connection, run.source.id):
            return
        moves = _successions(connection, run.source.id, dataset, run.open_since)
    for record_ids in chunks(sorted(moves), 200):
        wanted = {
            f"{dataset}/{own}": f"{dataset}/{old}" for one in record_ids for own, old in moves[one].items()
        }
        with writer.transaction() as transaction:
            rows = items.by_paths(transaction.connection, wanted).values()
            moving = [row for row in rows if row.twin_of != wanted[row.path] or not is_waiting(row)]
            release(transaction, [(row, wanted[row.path]) for row in moving])
            transaction.remap(records.by_ids(transaction.connection, {row.record_id for row in moving}))


def _learn_ids_of_staged_records(writer: Writer) -> bool:
    """Returns whether any record has a staged change."""
    has_staged = False
    for batch in writer.run.walk(records.PENDING):
        has_staged = True
        with writer.run.transaction() as connection:
            known = known_ids.of_records(connection, [record.id for record in batch])
            unknown = [(record, None) for record in batch if record.id not in known]
            known_ids.add(connection, learn(connection, writer.run_mapper.mapper, unknown))
    return has_staged


def _successions(
    connection: Connection, source_id: int, dataset: str, since: int
) -> dict[int, dict[str, str]]:
    """By record id and local id, the id that each successor is to take."""
    leavers = known_ids.leaving(connection, source_id, dataset)
    leaving: ByKey = defaultdict(dict)
    for row in leavers:
        for key in _keys(row):
            leaving[key][row.local_id] = row
    earliest = min([since, *(row.seen_run + 1 for row in leavers if row.at_risk)])
    # Nearly always no young item has such a key, and the others need not be read.
    if not leaving or not _sharing(leaving, known_ids.staying(connection, source_id, dataset, earliest)):
        return {}
    staying = _sharing(leaving, known_ids.staying(connection, source_id, dataset))
    moves: dict[int, dict[str, str]] = defaultdict(dict)
    paired: set[str] = set()
    for key in sorted(staying):
        if len(leaving[key]) == len(staying[key]) == 1:
            [leaver], [stayer] = leaving[key].values(), staying[key].values()
            if paired.isdisjoint((leaver.local_id, stayer.local_id)) and _succeeds(stayer, leaver, since):
                paired.update((leaver.local_id, stayer.local_id))
                moves[stayer.record_id][stayer.local_id] = leaver.local_id
    return moves


def _keys(row: Row) -> Iterator[Key]:
    described = known_ids.from_row(row).described
    return ((number, *key) for number, test in enumerate(ACROSS_RECORDS) for key in keys(described, test))


def _sharing(leaving: ByKey, rows: Iterable[Row]) -> ByKey:
    """Those that have a key of a leaving item. Two are enough to show that a key identifies nothing."""
    found: ByKey = defaultdict(dict)
    for row in rows:
        for key in _keys(row):
            if key in leaving and len(found[key]) < 2:
                found[key][row.local_id] = row
    return found


def _succeeds(stayer: Row, leaver: Row, since: int) -> bool:
    if stayer.record_id == leaver.record_id or stayer.pending:
        return False
    if stayer.run_id >= since:
        return True
    # Dated lists bring a new record long before a full list shows that the old one has vanished.
    were_never_listed_together = leaver.at_risk and stayer.run_id > leaver.seen_run
    titles = {known_ids.from_row(row).described.clues.title for row in (stayer, leaver)}
    return bool(were_never_listed_together) and len(titles) == 1

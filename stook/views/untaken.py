"""What a source's originals say that no layer does."""

from collections.abc import Iterator

from harvester.xml.parse import parse_document
from mapping.model import Item
from mapping.untaken import Untaken
from stook.installation.app import Data
from store import items, records
from store.codec import decompress
from store.database import Connection

_BATCH = 200


def untaken(connection: Connection, source_id: int, most: int | None) -> Data:
    """Which elements of a source's originals have text that reached no layer, and how often.

    With `most`, it stops once that many records or items have been compared.
    """
    found = Untaken()
    records_read = 0
    items_read = 0
    for record_id, original in _originals(connection, source_id):
        if most is not None and max(records_read, items_read) >= most:
            break
        rows = items.of_records(connection, [record_id])
        batches = (rows[start : start + _BATCH] for start in range(0, len(rows), _BATCH))
        made: Iterator[Item] = (item for batch in batches for item in items.load(connection, batch))
        found.add(parse_document(decompress(original))[0], made)
        records_read += 1
        items_read += len(rows)
    return {
        "records_read": records_read,
        "values": found.values,
        "missed": found.missed,
        "share": round(found.missed / (found.values or 1), 4),
        "elements": [
            {"element": element, "count": count, "example": found.examples.get(element)}
            for element, count in sorted(found.counts.items(), key=lambda pair: (-pair[1], pair[0]))
            if count
        ],
    }


def _originals(connection: Connection, source_id: int) -> Iterator[tuple[int, bytes]]:
    after = 0
    while batch := records.walk(connection, source_id, after, _BATCH, records.LIVE, ~records.QUARANTINED):
        after = batch[-1].id
        versions = records.newest_readable(connection, [record.id for record in batch])
        for record in batch:
            if record.id in versions and (content := versions[record.id].content):
                yield record.id, content

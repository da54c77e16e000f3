"""Which records a run has counted under each outcome."""

import json
from collections.abc import Iterable, Mapping
from itertools import accumulate, islice, pairwise

from sqlalchemy import func, insert, select

from store import tables as t
from store.codec import compress, decompress
from store.database import Connection, chunks

_C = t.run_records.c
_IDS_IN_A_ROW = 5000


def add(connection: Connection, run_id: int, by_outcome: Mapping[str, Iterable[int]]) -> None:
    """The steps from one id to the next are stored. Most are 1, so a row takes a few bytes."""
    for outcome, ids in by_outcome.items():
        last = select(func.max(_C.reach)).where(_C.run_id == run_id, _C.outcome == outcome)
        reach = connection.execute(last).scalar() or 0
        for part in chunks(sorted(ids), _IDS_IN_A_ROW):
            reach += len(part)
            steps = compress(json.dumps([b - a for a, b in pairwise([0, *part])]).encode())
            connection.execute(
                insert(t.run_records), {"run_id": run_id, "outcome": outcome, "reach": reach, "steps": steps}
            )


def listed(connection: Connection, run_id: int, outcome: str, limit: int, offset: int) -> list[int]:
    query = select(_C.reach, _C.steps).where(_C.run_id == run_id, _C.outcome == outcome, _C.reach > offset)
    found: list[int] = []
    for row in connection.execute(query.order_by(_C.reach).limit(limit)).all():
        ids = list(accumulate(json.loads(decompress(row.steps))))
        skipped = max(0, offset - (row.reach - len(ids)))
        found += islice(ids, skipped, skipped + limit - len(found))
        if len(found) == limit:
            break
    return found

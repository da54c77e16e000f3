"""Settle which item gets an id that the objects of several records want. The others are its twins."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Final

from stook.ingest.write.transaction import Transaction
from store import items, known_ids, records
from store.codec import decode_naming
from store.database import Row, chunks
from store.item_paths import local_id
from store.states import Staged

_BATCH: Final = 200


def settle_twins(transaction: Transaction, paths: Iterable[str] | None = None) -> None:
    """Without `paths`, all of the source's contested ids are settled."""
    groups = items.twin_groups(transaction.connection, transaction.run.source.id, paths)
    if not groups:
        return
    contest = _Contest(transaction, {row.record_id for rivals in groups.values() for row in rivals})
    moves: list[tuple[Row, str | None]] = []
    winners: set[int] = set()
    losers: set[int] = set()
    for path, rivals in groups.items():
        winner = contest.winner(path, rivals)
        if winner is None:
            continue
        if winner.path != path:
            moves += [(winner, path), *((row, None) for row in rivals if row.path == path)]
            winners.add(winner.record_id)
        for row in rivals:
            if row is not winner and (row.path == path or is_waiting(row)):
                losers.add(row.record_id)
    release(transaction, moves)
    # The winners are written first, so that they find their ids free.
    for record_ids in (winners, losers):
        for part in chunks(sorted(record_ids), _BATCH):
            # Mapping a record whose deletion is staged would call that deletion off.
            stored = records.by_ids(transaction.connection, part)
            transaction.remap([one for one in stored if one.pending is not Staged.DELETE], deliver_twins=True)


def release(transaction: Transaction, moves: Sequence[tuple[Row, str | None]]) -> None:
    """Withdraw items, so that each is next written under the path beside it, or with None under its own."""
    changes: dict[int, dict[str, str | None]] = defaultdict(dict)
    for row, path in moves:
        changes[row.record_id][local_id(row.path)] = path and local_id(path)
    known_ids.reassign(transaction.connection, changes, transaction.run.id)
    transaction.items.withdraw([row for row, _ in moves])


def is_waiting(twin: Row) -> bool:
    """A twin can be delivered under its other id, but only if Stook has made up its object's URI."""
    return bool(twin.sound and not twin.valid and not _is_named(twin))


def _is_named(row: Row) -> bool:
    return decode_naming(row.naming).named


class _Contest:
    def __init__(self, transaction: Transaction, record_ids: set[int]) -> None:
        self._since = transaction.run.open_since
        self._newcomers = known_ids.given_since(transaction.connection, record_ids, self._since)

    def winner(self, path: str, rivals: list[Row]) -> Row | None:
        """An item whose id is final keeps it. Of the others a valid one wins, then the smallest record key.

        So the order of arrival does not matter. None means that nothing is to be settled now.
        """
        holder = next((row for row in rivals if row.path == path), None)
        if holder and not _is_named(holder):
            if holder.at_risk:
                return None  # its twins wait until it is known whether it goes
            if self._has_final_id(holder) and not self._has_just_become_invalid(holder):
                return holder
        contenders = [row for row in rivals if row is holder or not self._has_final_id(row)]
        return min(
            contenders, key=lambda row: (not row.sound, self._borrows(row, path), row.record), default=None
        )

    def _has_final_id(self, row: Row) -> bool:
        is_newcomer = (row.record_id, local_id(row.path)) in self._newcomers
        return not (is_newcomer or _is_named(row) or is_waiting(row))

    def _has_just_become_invalid(self, row: Row) -> bool:
        """The guard has let that pass if a valid twin was waiting, which keeps the id delivered."""
        return bool(not row.sound and row.stamp and row.run_id >= self._since)

    def _borrows(self, row: Row, path: str) -> bool:
        """Whether it holds the path, though another id is made for it."""
        made = self._newcomers.get((row.record_id, local_id(row.path)))
        return bool(row.path == path and made and made != local_id(path))

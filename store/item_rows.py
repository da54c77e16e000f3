"""Write and withdraw items' rows, with all that hangs on them: layers, index entries, problems and counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Final

from msgspec.structs import astuple
from sqlalchemy import bindparam, delete, select, update

from mapping.model import LAYERS, ItemKind, Problem
from store import collections, fulltext, problems
from store import tables as t
from store.codec import decode_layer
from store.database import Connection, Row, among, insert_rows, new_ids, now, upsert
from store.packed import Columns, Contents, PackedItem

_I: Final = t.item.c
_COLUMNS: Final = "id source_id record_id path twin_of sound valid stamp run_id digest " + " ".join(
    Columns.__struct_fields__
)
_EMPTIED: Final = dict.fromkeys(
    ("record_id", "twin_of", "at_risk", "title_hash", "type", "rights", "year", "kept_back")
)


@dataclass(slots=True)
class Write:
    record_id: int
    item: PackedItem
    row: Row | None  # the row to rewrite, or the tombstone to take over
    twin_of: str | None
    valid: bool

    @property
    def was_valid(self) -> bool:
        return bool(self.row and self.row.valid)


def counted_under(item: Columns | Row, *, valid: bool) -> tuple[str, ...]:
    """The source's counts to which an item adds one."""
    tiers = f"metadata:{item.metadata_tier}", f"content:{item.content_tier or 'unknown'}"
    return "valid" if valid else "kept_back" if item.kept_back else "invalid", *tiers


class ItemRows:
    def __init__(self, connection: Connection, source_id: int, run_id: int) -> None:
        self._connection = connection
        self._source_id = source_id
        self._run_id = run_id
        # Changes to the source's counts, and to those of each collection's values.
        self._census: Counter[str] = Counter()
        self._tally: Counter[tuple[int, str, str]] = Counter()

    def store(self, writes: Sequence[Write]) -> None:
        connection = self._connection
        moment = int(now(self._connection))
        unpacked = [(write, write.item.unpacked()) for write in writes]
        delivered_alike = self._delivered_alike(unpacked)
        if old := [write.row for write in writes if write.row]:
            self._detach(old, keep_membership=False)
            connection.execute(delete(t.item).where(among(connection, _I.id, [row.id for row in old])))
        ids = new_ids(connection, t.item, len(writes), above=max((row.id for row in old), default=0))
        names = {name for _, contents in unpacked for name in contents.indexed.collections}
        collection_ids = collections.ids_by_name(connection, names)
        removed_collections = names - collection_ids.keys()
        item_rows = []
        numbered = []
        for write, contents in unpacked:
            item = write.item
            item_id = write.row.id if write.row else next(ids)
            stamp = write.row.stamp if write.row else None
            if (write.valid or write.was_valid) and item_id not in delivered_alike:
                stamp = moment
            place = (item_id, self._source_id, write.record_id, item.path, write.twin_of)
            # If one of its collections was removed while it was mapped, it is to be written again.
            digest = item.digest if removed_collections.isdisjoint(contents.indexed.collections) else b""
            state = (item.sound, write.valid, stamp, self._run_id, digest)
            item_rows.append(place + state + astuple(contents.columns))
            numbered.append((item_id, write, contents))
            self._count(contents.columns, 1, valid=write.valid)
        insert_rows(connection, "item", _COLUMNS, item_rows)
        self._attach(numbered, collection_ids)

    def _attach(
        self, numbered: Sequence[tuple[int, Write, Contents]], collection_ids: dict[str, int]
    ) -> None:
        """Write all that hangs on these items, which come with their ids."""
        connection = self._connection
        rows: dict[str, list[Any]] = {name: [] for name in ("layer", "link", "period", "indexed", "member")}
        words = []
        placed = []
        for item_id, write, contents in numbered:
            item = write.item
            indexed = contents.indexed
            kind = contents.columns.kind
            rows["layer"] += zip(repeat(item_id), LAYERS, map(bytes.decode, contents.layers), strict=False)
            rows["link"] += [(item_id, *link) for link in indexed.links]
            rows["period"] += [(item_id, *period) for period in indexed.periods]
            rows["indexed"].append((item_id, fulltext.pack_entry((indexed.words, indexed.shares))))
            words.append((item_id, indexed.words))
            placed += [(write.record_id, item_id, problem) for problem in contents.problems]
            if write.twin_of and kind != ItemKind.CONTEXT:
                code = "id.collision" if item.named else "id.shared"
                placed.append((write.record_id, item_id, Problem(code, "", write.twin_of)))
            for name in indexed.collections:
                if collection_id := collection_ids.get(name):
                    rows["member"].append((collection_id, item_id))
                    if write.valid and kind == ItemKind.ITEM:
                        self._tally.update([(collection_id, *share) for share in indexed.shares])
        for name, values in rows.items():
            insert_rows(connection, name, " ".join(t.metadata.tables[name].c.keys()), values)
        fulltext.add(connection, words)
        problems.add(connection, self._source_id, self._run_id, placed)

    def withdraw(self, rows: Sequence[Row]) -> None:
        """An item that was ever delivered leaves a tombstone, so that /oai can list it as deleted."""
        connection = self._connection
        self._detach(rows, keep_membership=True)
        self._set([row.id for row in rows if row.valid], stamp=int(now(connection)))
        ids = [row.id for row in rows]
        self._set(ids, sound=False, valid=False, digest=b"", title="", run_id=self._run_id, **_EMPTIED)
        never_delivered = [row.id for row in rows if row.stamp is None]
        for table, column in ((t.item, _I.id), (t.member, t.member.c.item_id)):
            connection.execute(delete(table).where(among(connection, column, never_delivered)))

    def write_counts(self) -> None:
        """This comes last and keeps one order, so that two sources' runs cannot deadlock on a collection."""
        counts = [
            {"source_id": self._source_id, "what": what, "count": n} for what, n in self._census.items() if n
        ]
        upsert(self._connection, t.census, counts, adding="count")
        collections.add_to_tally(self._connection, self._tally)
        self._census.clear()
        self._tally.clear()

    def _set(self, ids: Sequence[int], **values: Any) -> None:
        if ids:
            self._connection.execute(
                update(t.item).where(among(self._connection, _I.id, ids)).values(**values)
            )

    def _count(self, item: Columns | Row, change: int, *, valid: bool) -> None:
        if item.kind == ItemKind.ITEM:
            for what in counted_under(item, valid=valid):
                self._census[what] += change

    def _detach(self, rows: Sequence[Row], *, keep_membership: bool) -> None:
        """Take out all that hangs on these rows. A tombstone keeps its membership, for /oai's sets."""
        connection = self._connection
        ids = [row.id for row in rows]
        entries = fulltext.entries(connection, ids)
        fulltext.remove(connection, [(item_id, words) for item_id, (words, _) in entries.items()])
        delivered = {row.id for row in rows if row.valid and row.kind == ItemKind.ITEM} & entries.keys()
        members = select(t.member).where(among(connection, t.member.c.item_id, delivered))
        for collection_id, item_id in connection.execute(members):
            self._tally.subtract((collection_id, *share) for share in entries[item_id][1])
        tables = [t.layer, t.link, t.period, t.indexed, t.parent]
        if not keep_membership:
            tables.append(t.member)
        for table in tables:
            connection.execute(delete(table).where(among(connection, table.c.item_id, ids)))
        live = [row for row in rows if row.record_id]
        if live:
            place = (t.problem.c.record_id == bindparam("record")) & (
                t.problem.c.item_id == bindparam("item")
            )
            connection.execute(
                delete(t.problem).where(place), [{"record": r.record_id, "item": r.id} for r in live]
            )
        for row in live:
            self._count(row, -1, valid=row.valid)

    def _delivered_alike(self, writes: Sequence[tuple[Write, Contents]]) -> set[int]:
        """Ids of items whose statements change only in their origins. Their datestamps must not move."""
        candidates = {
            write.row.id: contents
            for write, contents in writes
            if write.row and write.row.naming == contents.columns.naming
            if write.was_valid and write.valid
        }
        alike = set(candidates)
        query = select(t.layer).where(among(self._connection, t.layer.c.item_id, candidates))
        for item_id, name, stored in self._connection.execute(query) if candidates else ():
            new = candidates[item_id].layers[LAYERS.index(name)].decode()
            if item_id in alike and new != stored and _without_origins(new) != _without_origins(stored):
                alike.remove(item_id)
        return alike


def _without_origins(stored: str) -> object:
    try:
        layer = decode_layer(stored)
    except (ValueError, TypeError):
        return None  # it is damaged, and is being written again for that
    groups = (layer.proxy, layer.aggregation, layer.suppressed, *(node.statements for node in layer.nodes))
    nodes = [(node.kind, node.about) for node in layer.nodes]
    return nodes, [[(*s.triple, s.mark) for s in group] for group in groups]

"""Writing items: only those that differ, with all that hangs on them, inside the caller's transaction."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Final

from sqlalchemy import bindparam, delete, select, update

from mapping.ids import short_hash
from mapping.model import CONTEXT, ITEM, LAYERS, Layer, Problem
from store import collections, fulltext, problems
from store import tables as t
from store.codec import decode_layer
from store.database import Connection, Row, among, chunks, insert_rows, new_ids, now, upsert
from store.packed import PackedItem, PackedRecord
from store.records import StoredRecord

_I: Final = t.item.c
_COLUMNS: Final = (
    "id source_id record_id path twin_of name kind sound valid stamp run_id digest naming title title_hash "
    "metadata_tier content_tier type rights year"
)
Remap = Callable[[StoredRecord, dict[str, str]], PackedRecord]


@dataclass(slots=True)
class _Write:
    record: StoredRecord
    item: PackedItem
    row: Row | None  # the row to rewrite, or the tombstone to take over
    valid: bool


@dataclass
class ItemWriter:
    connection: Connection
    source_id: int
    run_id: int
    remap: Remap  # maps a record again with other ids for its twins
    written: int = 0
    rewritten_records: set[int | None] = field(default_factory=set)
    withdrawn_paths: list[str] = field(default_factory=list)
    _census: Counter[str] = field(default_factory=Counter)
    _tally: Counter[tuple[int, str, str]] = field(default_factory=Counter)

    def write(
        self,
        batch: Sequence[tuple[StoredRecord, PackedRecord]],
        fresh: set[int],
        force: bool = False,
        unblock: bool = False,
    ) -> set[int]:
        """Returns the records that were only staged, because they would withdraw a delivered item.

        `fresh` records are known to have no items yet. `unblock` lets twins be delivered where they can be.
        """
        own: dict[int, dict[str, Row]] = {record.id: {} for record, _ in batch}
        for row in self._rows(_I.record_id, own.keys() - fresh):
            own[row.record_id][row.twin_of or row.path] = row
        staged = set() if force else self._stage(batch, own)
        batch = [(record, packed) for record, packed in batch if record.id not in staged]
        gone, relieved = [], []
        for record, packed in batch:
            if rows := own[record.id]:
                kept = {item.natural for item in packed.items}
                gone += [row for natural, row in rows.items() if natural not in kept]
                relieved += [row.id for row in rows.values() if row.at_risk]
        self.withdraw(gone)
        self._set(relieved, at_risk=None)
        wanted = [
            item.natural
            for record, packed in batch
            for item in packed.items
            if item.natural not in own[record.id]
        ]
        holders: dict[str, Row | None] = {row.path: row for row in self._rows(_I.path, wanted)}
        writes = []
        described = []
        for record, packed in batch:
            packed = self._with_free_paths(record, packed, own[record.id], holders)
            if packed.collections or record.id not in fresh:
                described.append((record.id, packed))
            for item in packed.items:
                row = own[record.id].get(item.natural)
                # A twin waits for the end of the run, when it may turn out to be its namesake, moved.
                blocked = item.path != item.natural and (
                    item.named or not (unblock or (row and row.valid == row.sound))
                )
                valid = item.sound and not blocked
                if row is None or row.digest != item.digest or row.valid != valid:
                    writes.append(_Write(record, item, row or holders.get(item.path), valid))
                holders[item.path] = None
        collections.set_described(self.connection, self.source_id, described)
        for part in chunks(writes, 2000):
            self._store([_Write(write.record, write.item.whole(), write.row, write.valid) for write in part])
        return staged

    def _rows(self, column: Any, values: Iterable[Any]) -> Sequence[Row]:
        values = list(values)
        return (
            self.connection.execute(select(t.item).where(among(self.connection, column, values))).all()
            if values
            else ()
        )

    def _set(self, ids: Sequence[int], **values: Any) -> None:
        if ids:
            self.connection.execute(update(t.item).where(among(self.connection, _I.id, ids)).values(**values))

    def put_at_risk(self, record_ids: Sequence[int], at_risk: bool = True) -> None:
        if record_ids:
            statement = update(t.item).where(among(self.connection, _I.record_id, record_ids))
            self.connection.execute(statement.values(at_risk=at_risk or None))

    def _stage(
        self, batch: Sequence[tuple[StoredRecord, PackedRecord]], own: dict[int, dict[str, Row]]
    ) -> set[int]:
        staged = set()
        at_risk: list[int] = []
        spared = []
        for record, packed in batch:
            if rows := own[record.id]:
                sound = {item.natural for item in packed.items if item.sound}
                losing = {row.id for natural, row in rows.items() if row.valid and natural not in sound}
                if losing:
                    staged.add(record.id)
                    at_risk += losing
                    spared += [row.id for row in rows.values() if row.at_risk and row.id not in losing]
        self._set(at_risk, at_risk=True)
        self._set(spared, at_risk=None)
        return staged

    def _with_free_paths(
        self, record: StoredRecord, packed: PackedRecord, own: dict[str, Row], holders: dict[str, Row | None]
    ) -> PackedRecord:
        """`holders` has the rows at the wanted paths, and None for a path that this batch has taken."""
        paths, new_twins = {}, []
        for item in packed.items:
            natural = item.natural
            if natural in own:
                paths[natural] = own[natural].path
            elif natural in holders and ((holder := holders[natural]) is None or holder.record_id):
                paths[natural] = f"{natural}_{short_hash(record.key, natural)}"
                new_twins.append(paths[natural])
            else:
                paths[natural] = natural
        holders |= {row.path: row for row in self._rows(_I.path, new_twins)}
        if all(item.path == paths[item.natural] for item in packed.items):
            return packed
        return self.remap(
            record, {a.partition("/")[2]: b.partition("/")[2] for a, b in paths.items() if a != b}
        )

    def _count(
        self, kind: str, valid: bool, metadata_tier: str | None, content_tier: str | None, change: int
    ) -> None:
        if kind == ITEM:
            self._census["valid" if valid else "invalid"] += change
            self._census[f"metadata:{metadata_tier}"] += change
            self._census[f"content:{content_tier or 'unknown'}"] += change

    def _detach(self, rows: Sequence[Row], keep_membership: bool) -> None:
        """Take out all that hangs on these rows."""
        connection, ids = self.connection, [row.id for row in rows]
        entries = fulltext.entries(connection, ids)
        fulltext.remove(connection, [(item_id, words) for item_id, (words, _) in entries.items()])
        delivered = {row.id for row in rows if row.valid and row.kind == ITEM}
        members = select(t.member).where(among(connection, t.member.c.item_id, delivered))
        for collection_id, item_id in connection.execute(members):
            self._tally.subtract((collection_id, *share) for share in entries[item_id][1])
        for table in (
            t.layer,
            t.link,
            t.period,
            t.indexed,
            t.parent,
            *([] if keep_membership else [t.member]),
        ):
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
            self._count(row.kind, row.valid, row.metadata_tier, row.content_tier, -1)

    def withdraw(self, rows: Sequence[Row]) -> None:
        """What was ever delivered leaves a tombstone, which stays in its collections' sets."""
        if not rows:
            return
        self._detach(rows, keep_membership=True)
        self._set([row.id for row in rows if row.valid], stamp=int(now(self.connection)))
        emptied = dict.fromkeys(("record_id", "twin_of", "at_risk", "title_hash", "type", "rights", "year"))
        self._set(
            [row.id for row in rows],
            sound=False,
            valid=False,
            digest=b"",
            title="",
            run_id=self.run_id,
            **emptied,
        )
        unseen = [row.id for row in rows if row.stamp is None]
        for table, column in ((t.item, _I.id), (t.member, t.member.c.item_id)):
            self.connection.execute(delete(table).where(among(self.connection, column, unseen)))
        self.withdrawn_paths += [row.path for row in rows]
        self.written += len(rows)
        self.rewritten_records.update(row.record_id for row in rows)

    def _delivers_the_same(self, writes: Sequence[_Write]) -> set[int]:
        """Rows whose statements change only in where they came from: their datestamp must not move."""
        rows = {
            w.row.id: w for w in writes if w.row and w.row.valid and w.valid and w.row.naming == w.item.naming
        }
        query = select(t.layer).where(among(self.connection, t.layer.c.item_id, rows))
        same = set(rows)
        for item_id, name, stored in self.connection.execute(query) if rows else ():
            new = rows[item_id].item.layers[LAYERS.index(name)]
            if (
                item_id in same
                and new != stored
                and _content(decode_layer(new)) != _content(decode_layer(stored))
            ):
                same.remove(item_id)
        return same

    def _store(self, writes: Sequence[_Write]) -> None:
        connection, moment = self.connection, int(now(self.connection))
        same = self._delivers_the_same(writes)
        if old := [write.row for write in writes if write.row]:
            self._detach(old, keep_membership=False)
            connection.execute(delete(t.item).where(among(connection, _I.id, [row.id for row in old])))
        ids = new_ids(connection, t.item, len(writes), above=max((row.id for row in old), default=0))
        collection_ids = collections.ids_by_name(
            connection, {name for w in writes for name in w.item.collections}
        )
        rows: dict[str, list[Any]] = {
            name: [] for name in ("item", "layer", "link", "period", "indexed", "member")
        }
        words, placed = [], []
        for write in writes:
            item, row, record_id, valid = write.item, write.row, write.record.id, write.valid
            item_id = row.id if row else next(ids)
            moved = (valid or (row and row.valid)) and item_id not in same
            stamp = moment if moved else row.stamp if row else None
            twin_of = item.natural if item.natural != item.path else None
            rows["item"].append(
                (item_id, self.source_id, record_id, item.path, twin_of, item.name, item.kind, item.sound,
                 valid, stamp, self.run_id, item.digest, item.naming, item.title, item.title_hash,
                 item.metadata_tier, item.content_tier, item.type, item.rights, item.year)
            )  # fmt: skip
            rows["layer"] += [
                (item_id, name, stored) for name, stored in zip(LAYERS, item.layers, strict=False)
            ]
            rows["link"] += [(item_id, *link) for link in item.links]
            rows["period"] += [(item_id, *period) for period in item.periods]
            rows["indexed"].append((item_id, fulltext.pack_entry((item.words, item.shares))))
            words.append((item_id, item.words))
            placed += [(record_id, item_id, problem) for problem in item.problems]
            if twin_of and item.kind != CONTEXT:
                placed.append(
                    (record_id, item_id, Problem("id.collision" if item.named else "id.shared", "", twin_of))
                )
            for name in item.collections:
                if collection_id := collection_ids.get(name):
                    rows["member"].append((collection_id, item_id))
                    if valid and item.kind == ITEM:
                        self._tally.update([(collection_id, *share) for share in item.shares])
            self._count(item.kind, valid, item.metadata_tier, item.content_tier, 1)
        insert_rows(connection, "item", _COLUMNS, rows.pop("item"))
        for name, values in rows.items():
            insert_rows(connection, name, " ".join(t.metadata.tables[name].c.keys()), values)
        fulltext.add(connection, words)
        problems.add(connection, self.source_id, self.run_id, placed)
        self.written += len(writes)
        self.rewritten_records.update(write.record.id for write in writes)

    def flush(self) -> None:
        """Write the counts. Last, and in order, so that two sources' runs cannot deadlock on a collection."""
        counts = [
            {"source_id": self.source_id, "what": what, "count": n} for what, n in self._census.items() if n
        ]
        upsert(self.connection, t.census, counts, adding="count")
        collections.add_to_tally(self.connection, self._tally)
        self._census.clear()
        self._tally.clear()


def _content(layer: Layer) -> object:
    groups = (layer.proxy, layer.aggregation, layer.suppressed, *(node.statements for node in layer.nodes))
    return [(n.kind, n.about) for n in layer.nodes], [
        [(*s.triple, s.mark) for s in group] for group in groups
    ]

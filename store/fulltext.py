"""The word index: FTS5 on SQLite, a tsvector on PostgreSQL. Words arrive folded, so both match alike.

Items are indexed under their id and collections under minus theirs.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Final

import msgspec
from sqlalchemy import BigInteger, Select, cast, column, delete, literal, select, table
from sqlalchemy.types import UserDefinedType

from store import tables as t
from store.codec import Corrupt, compress, decompress
from store.database import Connection, among, insert_rows, is_sqlite

IS_PARENT: Final = "is_parent"
IS_COLLECTION: Final = "is_collection"
_INDEX: Final = table("search", column("rowid", BigInteger), column("words"), column("search"))
Entry = tuple[str, list[tuple[str, str]]]  # an item's words, and its shares in collections' tallies
_UNCOMPRESSED: Final = b"\x92"  # how an entry of the first release starts
_decode_entry: Final = msgspec.msgpack.Decoder(Entry).decode


class _Query(UserDefinedType[str]):
    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "tsquery"


def pack_entry(entry: Entry) -> bytes:
    return compress(msgspec.msgpack.encode(entry))


def _unpack_entry(blob: bytes) -> Entry:
    return _decode_entry(blob if blob[:1] == _UNCOMPRESSED else decompress(blob))


def entries(connection: Connection, ids: Sequence[int]) -> dict[int, Entry]:
    """The words and tally shares with which each of these items is indexed.

    A parent's words include IS_PARENT. An entry that is damaged is left out.
    """
    query = (
        select(t.indexed, t.parent.c.item_id)
        .outerjoin(t.parent, t.parent.c.item_id == t.indexed.c.item_id)
        .where(among(connection, t.indexed.c.item_id, ids))
    )
    found = {}
    for item_id, blob, is_parent in connection.execute(query):
        try:
            words, shares = _unpack_entry(blob)
        except (msgspec.DecodeError, UnicodeDecodeError, TypeError, Corrupt):
            continue
        found[item_id] = f"{words} {IS_PARENT}" if is_parent else words, shares
    return found


def add(connection: Connection, rows: Sequence[tuple[int, str]]) -> None:
    insert_rows(connection, "search", "rowid words", sorted(rows))


def remove(connection: Connection, rows: Sequence[tuple[int, str]]) -> None:
    """Take rows of id and words out of the index. FTS5 keeps no copy of the words, so it needs them again."""
    if is_sqlite(connection):
        insert_rows(connection, "search", "search rowid words", [("delete", *row) for row in sorted(rows)])
    elif rows:
        connection.execute(delete(_INDEX).where(among(connection, _INDEX.c.rowid, [row[0] for row in rows])))


def due_rows(connection: Connection) -> Iterator[list[tuple[int, str]]]:
    """The rows of id and words that the index should hold, in batches."""
    after = 0
    following = select(t.indexed.c.item_id).order_by(t.indexed.c.item_id).limit(2000)
    while ids := connection.execute(following.where(t.indexed.c.item_id > after)).scalars().all():
        yield [(item_id, words) for item_id, (words, _) in entries(connection, ids).items()]
        after = ids[-1]
    yield [
        (-row.id, row.words) for row in connection.execute(select(t.collection.c.id, t.collection.c.words))
    ]


def rebuild(connection: Connection) -> None:
    if is_sqlite(connection):
        insert_rows(connection, "search", "search", [("delete-all",)])
    else:
        connection.execute(delete(_INDEX))
    for rows in due_rows(connection):
        add(connection, rows)


def _sqlite_term(word: str) -> str:
    stem = word.rstrip("*")
    return f'"{stem}"*' if word.endswith("*") else f'"{stem}"'


def _postgresql_term(word: str) -> str:
    stem = word.rstrip("*")
    return f"'{stem}':*" if word.endswith("*") else f"'{stem}'"


def matching(connection: Connection, groups: Sequence[Sequence[str]]) -> Select[Any]:
    """Ids that have one word of every group. A word is letters, digits and _, and may end in *."""
    if is_sqlite(connection):
        terms = [" OR ".join(map(_sqlite_term, group)) for group in groups]
        condition = _INDEX.c.search.op("MATCH", is_comparison=True)(
            " AND ".join(f"({term})" for term in terms)
        )
    else:
        terms = [" | ".join(map(_postgresql_term, group)) for group in groups]
        query = cast(literal(" & ".join(f"({term})" for term in terms)), _Query())
        condition = _INDEX.c.words.op("@@", is_comparison=True)(query)
    return select(_INDEX.c.rowid).where(condition)

"""Vocabularies: entries, and the folded labels that find them."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from typing import Final
from zlib import crc32

from sqlalchemy import delete, insert, select, update

from mapping.lexicon.folding import fold_label
from mapping.model import Node
from store import sources as stored_sources
from store import tables as t
from store.codec import to_json
from store.database import Connection, Database, Lookup, Row, chunks, insert_rows, storable

LONGEST_LABEL: Final = 500


def listed(connection: Connection) -> list[Row]:
    columns = [column for column in t.vocabulary.c if column.name != "sieve"]
    return list(connection.execute(select(*columns).order_by(t.vocabulary.c.name)))


def _sieve(hashes: Sequence[int]) -> bytes:
    """A Bloom filter with one bit set for each label's hash, which `may_have` reads."""
    bits = bytearray(max(64, 8 * len(hashes)))
    for number in hashes:
        bits[(number >> 3) % len(bits)] |= 1 << (number & 7)
    return bytes(bits)


def may_have(connection: Connection, ids: Sequence[int]) -> Callable[[str], bool]:
    """A quick test of whether one of these vocabularies may have a label, which saves most queries.

    It is true for every label that they have, and false for nearly every other.
    """
    sieves = (
        connection.execute(select(t.vocabulary.c.sieve).where(t.vocabulary.c.id.in_(ids))).scalars().all()
    )

    def ask(label: str) -> bool:
        number = crc32(label.encode())
        for bits in sieves:  # noqa: SIM110  (a generator would double the cost of each value)
            if bits[(number >> 3) % len(bits)] >> (number & 7) & 1:
                return True
        return False

    return ask


def remove(connection: Connection, name: str) -> bool:
    statement = delete(t.vocabulary).where(t.vocabulary.c.name == storable(name)).returning(t.vocabulary.c.id)
    vocabulary_id = connection.execute(statement).scalar()
    for table in (t.term, t.label) if vocabulary_id else ():
        connection.execute(delete(table).where(table.c.vocabulary_id == vocabulary_id))
    stored_sources.next_edition(connection)
    return vocabulary_id is not None


def save(
    connection: Connection,
    name: str,
    sources: list[str],
    properties: list[str],
    entries: Iterable[tuple[Node, list[str]]],
) -> int:
    """Replaces a vocabulary of the same name. Returns the number of entries."""
    remove(connection, name)
    statement = insert(t.vocabulary).values(
        name=name, sources=sources, properties=properties, digest="", entries=0, sieve=b""
    )
    vocabulary_id = connection.execute(statement.returning(t.vocabulary.c.id)).scalar_one()
    digest = sha256()
    count = 0
    hashes = array("L")
    for part in chunks(enumerate(entries), 10_000):
        terms = [(vocabulary_id, number, to_json(node)) for number, (node, _) in part]
        labels = sorted(
            {
                (fold_label(text), vocabulary_id, number)
                for number, (_, texts) in part
                for text in texts
                if len(text) <= LONGEST_LABEL
            }
        )
        insert_rows(connection, "term", "vocabulary_id number node", terms)
        insert_rows(connection, "label", "text vocabulary_id number", labels)
        digest.update(to_json([[row[2] for row in terms], [row[::2] for row in labels]]).encode())
        count += len(part)
        hashes.extend(crc32(row[0].encode()) for row in labels)
    connection.execute(
        update(t.vocabulary)
        .where(t.vocabulary.c.id == vocabulary_id)
        .values(digest=digest.hexdigest(), entries=count, sieve=_sieve(hashes))
    )
    return count


def term_lookup(database: Database) -> Lookup:
    return Lookup(
        database,
        "SELECT label.vocabulary_id, node FROM label JOIN term ON term.vocabulary_id = label.vocabulary_id "
        "AND term.number = label.number WHERE text = ? ORDER BY 1, label.number",
    )

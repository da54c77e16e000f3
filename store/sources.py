"""Sources, their stylesheets and their item counts."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

from sqlalchemy import delete, insert, select, update

from store import tables as t
from store.database import Connection, now, storable, upsert
from store.states import Exposure

# Holds the records of collections that are delivered. No operator's name can start like this.
COLLECTIONS_SOURCE: Final = "_collections"
_FRESH: Final[dict[str, Any]] = {
    "paused": False,
    "removed": False,
    "failures": 0,
    "languages": None,
    **dict.fromkeys(
        ("next_run", "handed_at", "last_success", "last_full", "watermark", "checkpoint", "hold", "settled")
    ),
}


def is_remote(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


@dataclass(frozen=True, slots=True)
class Source:
    id: int
    name: str
    location: str
    dataset: str
    settings: dict[str, Any]
    created: float
    paused: bool
    removed: bool
    exposure: Exposure
    next_run: float | None
    handed_at: float | None
    failures: int
    last_success: float | None
    last_full: float | None
    watermark: str | None
    checkpoint: dict[str, Any] | None
    listing: int
    hold: dict[str, Any] | None
    settled: str | None
    edition: int
    languages: dict[str, Any] | None

    @property
    def is_remote(self) -> bool:
        return is_remote(self.location)


def find(connection: Connection, name: str) -> Source | None:
    query = select(t.source).where(t.source.c.name == storable(name), ~t.source.c.removed)
    row = connection.execute(query).first()
    return Source(*row) if row else None


def by_id(connection: Connection, source_id: int) -> Source:
    return Source(*connection.execute(select(t.source).where(t.source.c.id == source_id)).one())


def listed(connection: Connection, *, everything: bool = False) -> list[Source]:
    """The operator's sources; with `everything`, also removed ones and Stook's own."""
    query = select(t.source)
    if not everything:
        query = query.where(~t.source.c.removed, t.source.c.name != COLLECTIONS_SOURCE)
    return sorted((Source(*row) for row in connection.execute(query)), key=lambda source: source.name)


def add(connection: Connection, name: str, **values: Any) -> Source:
    """Add a source. A removed source of that name lends its row, so that its withdrawn items can return."""
    values = _FRESH | values | {"name": name, "created": now(connection)}
    source_id = connection.execute(
        select(t.source.c.id).where(t.source.c.name == name, t.source.c.removed)
    ).scalar()
    if source_id is None:
        statement = insert(t.source).values(listing=0, **values).returning(t.source.c.id)
        return by_id(connection, connection.execute(statement).scalar_one())
    was_shown = by_id(connection, source_id).exposure != Exposure.NEVER
    del values["created"]  # no datestamp is older than the oldest source
    if was_shown and values["exposure"] != Exposure.ON:
        values["exposure"] = Exposure.OFF  # harvesters must go on seeing its deletions
    change(connection, source_id, **values)
    return by_id(connection, source_id)


def change(connection: Connection, source_id: int, **values: Any) -> None:
    connection.execute(update(t.source).where(t.source.c.id == source_id).values(**values))


def next_edition(connection: Connection, source_id: int | None = None) -> None:
    """Tell a source's run, or without an id every run, that what it has mapped ahead may be out of date."""
    statement = update(t.source).values(edition=t.source.c.edition + 1)
    connection.execute(statement if source_id is None else statement.where(t.source.c.id == source_id))


def due(connection: Connection, handed_before: float) -> list[Source]:
    """The sources whose time has come, longest waiting first, without those running or lately handed out."""
    c = t.source.c
    running = select(t.run.c.source_id).where(t.run.c.finished.is_(None))
    query = select(t.source).where(
        c.next_run <= now(connection),
        ~c.paused,
        ~c.removed,
        c.handed_at.is_(None) | (c.handed_at < handed_before),
        c.id.not_in(running),
    )
    return [Source(*row) for row in connection.execute(query.order_by(c.next_run, c.id))]


def busy_locations(connection: Connection, handed_after: float) -> list[str]:
    """The location of each source that is running or was lately handed out."""
    running = select(t.run.c.source_id).where(t.run.c.finished.is_(None))
    query = select(t.source.c.location).where(
        t.source.c.id.in_(running) | (t.source.c.handed_at >= handed_after)
    )
    return list(connection.execute(query).scalars())


def hand_out(connection: Connection, source: Source) -> bool:
    """Claim a due source. Of several schedulers, one succeeds."""
    c = t.source.c
    unchanged = (
        c.id == source.id,
        c.next_run == source.next_run,
        c.handed_at.is_not_distinct_from(source.handed_at),
    )
    return (
        connection.execute(update(t.source).where(*unchanged).values(handed_at=now(connection))).rowcount == 1
    )


def stylesheets(connection: Connection, source_id: int) -> dict[str, bytes]:
    query = select(t.stylesheet.c.name, t.stylesheet.c.content).where(t.stylesheet.c.source_id == source_id)
    return dict(connection.execute(query).all())


def set_stylesheets(connection: Connection, source_id: int, files: Mapping[str, bytes]) -> None:
    connection.execute(delete(t.stylesheet).where(t.stylesheet.c.source_id == source_id))
    upsert(
        connection,
        t.stylesheet,
        [{"source_id": source_id, "name": n, "content": c} for n, c in files.items()],
    )


def census(connection: Connection, source_id: int) -> Counter[str]:
    """Running counts of items: valid, kept_back, invalid, metadata:TIER and content:TIER.

    Here "valid" counts only those that are delivered. `item_counts` gives what operators are told.
    """
    query = select(t.census.c.what, t.census.c["count"]).where(t.census.c.source_id == source_id)
    return +Counter(dict(connection.execute(query).all()))


def item_counts(census: Mapping[str, int]) -> dict[str, int]:
    """The numbers of valid and of invalid items. An item that is kept back is valid."""
    return {"valid": census.get("valid", 0) + census.get("kept_back", 0), "invalid": census.get("invalid", 0)}


def censuses(connection: Connection) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = {}
    for source_id, what, count in connection.execute(select(t.census)):
        counts.setdefault(source_id, Counter())[what] = count
    return counts


def clear_out(connection: Connection, source_id: int) -> None:
    """Drop all that a source holds, once its items are withdrawn. Its row and tombstones stay."""
    records = select(t.record.c.id).where(t.record.c.source_id == source_id)
    for table in (t.version, t.attachment, t.known_id):
        connection.execute(delete(table).where(table.c.record_id.in_(records)))
    inputs = (t.enrichment, t.media, t.entity_use, t.stylesheet)
    for table in (t.problem, t.record, *inputs, t.shared_identifier, t.census, t.account_source):
        connection.execute(delete(table).where(table.c.source_id == source_id))
    runs = select(t.run.c.id).where(t.run.c.source_id == source_id)
    connection.execute(delete(t.run_records).where(t.run_records.c.run_id.in_(runs)))
    connection.execute(delete(t.run).where(t.run.c.source_id == source_id, t.run.c.finished.is_not(None)))
    change(connection, source_id, removed=True, next_run=None, settings={}, location="")


def installation_value(connection: Connection, name: str) -> str | None:
    return connection.execute(select(t.setting.c.value).where(t.setting.c.name == name)).scalar()


def set_installation_value(connection: Connection, name: str, value: str) -> None:
    upsert(connection, t.setting, [{"name": name, "value": value}])

"""Fetch the entities that a source's links name, and rebuild the items concerned."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from mapping.delivered import description
from mapping.enrichment.links import entity_links
from mapping.model import ItemKind
from stook.ingest.fetch.entities import Fetcher, IsDue
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.run.result import Outcome
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.remapping import remap
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.installation.errors import Busy, NotFound
from stook.jobs.catch_up import catch_up
from store import entities, items, records, sources
from store.database import chunks
from store.states import RunKind, RunStatus

_DAY: Final = 86400
_LONGEST_AFTER_A_HARVEST: Final = 1800  # seconds of fetching; the next harvest must get its turn
_COUNTS: Final = ("links", "fetched", "failed", "kept", "waiting", "unknown")


def resolve(
    app: App, name: str, *, again: bool = False, after_a_harvest: bool = False, control: Control | None = None
) -> Data:
    """Every answer is kept, so a run after an interruption asks only for the rest."""
    with start_run(app, app.source(name), RunKind.RESOLVE, control) as run:
        fetcher = Fetcher(run, _due(run, again=again, after_a_harvest=after_a_harvest))
        writer = Writer(run)
        if not after_a_harvest:
            # A new vocabulary or rule set may bring links.
            remap(writer, [records.stale(writer.run_mapper.fingerprint)])
        fetcher.want(uri for batch in _links_by_record(run) for links in batch.values() for uri in links)
        fetcher.fetch(_LONGEST_AFTER_A_HARVEST if after_a_harvest else None)
        _rebuild(writer)
        run.message = run.message or _summary({key: fetcher.counts[key] for key in _COUNTS})
    if run.status is not RunStatus.INTERRUPTED:
        _rebuild_other_sources(run)
    catch_up(app)
    return run.result | {"entities": {key: fetcher.counts[key] for key in _COUNTS}}


def _due(run: ActiveRun, *, again: bool, after_a_harvest: bool) -> IsDue:
    oldest = run.started - run.app.settings.entity_refresh_days * _DAY

    def is_due(known: entities.Stored, address: str) -> bool:
        if known.tried >= run.started:
            return False
        if again:
            return True
        if known.confirmed is not None and known.confirmed >= oldest:
            return False
        has_failed = known.confirmed != known.tried
        rests = has_failed and (after_a_harvest or known.entity.is_dead) and known.address == address
        return not rests or known.tried < max(oldest, run.started - _DAY)

    return is_due


def _links_by_record(run: ActiveRun) -> Iterator[dict[int, set[str]]]:
    for batch in run.walk(records.LIVE, size=100):
        run.check_stop()
        found: dict[int, set[str]] = {record.id: set() for record in batch}
        with run.app.db.read(snapshot=True) as connection:
            rows = [row for row in items.of_records(connection, found) if row.kind != ItemKind.CONTEXT]
            for part in chunks(rows, 500):
                for row, item in zip(part, items.load(connection, part), strict=True):
                    found[row.record_id].update(link.value for link in entity_links(description(item)))
        yield found


def _rebuild(writer: Writer) -> None:
    """Map the records again that name an entity which is new or has changed."""
    run = writer.run
    with run.app.db.read() as connection:
        versions = entities.unapplied(connection, run.source.id)
        run.total = records.count(connection, run.source.id, records.LIVE)
    run.counts["seen"] = 0
    changed: set[int] = set()
    for batch in _links_by_record(run) if versions else ():
        concerned = [record_id for record_id, links in batch.items() if not links.isdisjoint(versions)]
        with run.transaction() as connection:
            run.counts["seen"] += len(batch)
            run.count_unseen(Outcome.CHANGED, concerned)
            changed.update(concerned)
            records.outdate(connection, run.source.id, records.with_ids(connection, concerned))
    with run.transaction() as connection:
        run.counts["seen"] = run.total
        live = records.ids(connection, run.source.id, records.LIVE)
        run.count_unseen(Outcome.UNCHANGED, [one for one in live if one not in changed])
        entities.note_applied(connection, run.source.id, versions)
    conclude(writer, offline=True)


def _rebuild_other_sources(run: ActiveRun) -> None:
    """An entity that has changed may be theirs too. One that is busy stays behind until any later resolve."""
    with run.app.db.read() as connection:
        behind = [sources.by_id(connection, one) for one in entities.sources_behind(connection)]
    for source in (one for one in behind if one.id != run.source.id):
        with (
            suppress(Busy, NotFound),
            start_run(run.app, source, RunKind.RESOLVE, Control(run.control.stop)) as other,
        ):
            _rebuild(Writer(other))
            other.message = other.message or f"rebuilt with entities that were fetched for {run.source.name}"


def _summary(counts: dict[str, int]) -> str:
    parts = {
        "links": "links to entities",
        "fetched": "fetched",
        "failed": "failed",
        "kept": "could not be refreshed and stay as they were",
        "unknown": "other links are of no service that is known or in [resolvers]",
    }
    return ", ".join(
        f"{counts[key]:,} {words}" for key, words in parts.items() if counts[key] or key in _COUNTS[:2]
    )

"""Check a source's links, and grade its items by what is found."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Final

from mapping.delivered import delivered
from mapping.enrichment.media import media_links
from mapping.inputs import MediaFacts
from mapping.model import ItemKind
from stook.ingest.fetch.media import checked_links
from stook.ingest.fetch.prefetch import prefetched
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.installation.numbers import counted
from stook.jobs.catch_up import catch_up
from store import items, media, records
from store.database import now
from store.records import StoredRecord
from store.states import RunKind

_DAY: Final = 86400
_GOOD_FOR: Final = 90 * _DAY
_BAD_FOR: Final = _DAY
_MOST_UNSAVED: Final = 100


@dataclass
class _Tally:
    checked: int = 0
    broken: int = 0


def check_media(app: App, name: str, *, again: bool = False, control: Control | None = None) -> Data:
    """Results are kept, so a second check, or one after an interruption, asks only for what is due."""
    tally = _Tally()
    with start_run(app, app.source(name), RunKind.CHECK_MEDIA, control) as run:
        writer = Writer(run)
        with run.transaction() as connection:
            started = now(connection)
            run.save_checkpoint(connection, media_since=run.checkpoint.media_since or started)
        for batch in run.walk(records.LIVE, size=50):
            due, to_regrade = _work_for(run, batch, started, again=again)
            _check(run, due, tally)
            with run.transaction() as connection:
                run.counts["seen"] += len(batch)
                records.outdate(connection, run.source.id, records.with_ids(connection, to_regrade))
        with run.transaction() as connection:
            run.save_checkpoint(connection, media_since=None)
        conclude(writer, offline=True)  # this maps the outdated records again
        run.message = run.message or f"{counted(tally.checked, 'link')} checked, {tally.broken:,} broken"
    catch_up(app)
    return run.result | {"links": {"checked": tally.checked, "broken": tally.broken}}


def _work_for(
    run: ActiveRun, batch: list[StoredRecord], started: float, *, again: bool
) -> tuple[list[str], set[int]]:
    """The links that are due for a check, and the ids of the records whose grade may then change."""
    records_by_link: dict[str, set[int]] = defaultdict(set)
    with run.app.db.read(snapshot=True) as connection:
        rows = items.of_records(connection, [record.id for record in batch])
        for row, item in zip(rows, items.load(connection, rows), strict=True):
            for address in media_links(delivered(item, []).aggregation):
                records_by_link[address].add(row.record_id)
        since = (started, started) if again else (started - _GOOD_FOR, started - _BAD_FOR)
        due = media.due(connection, run.source.id, records_by_link, *since)
        began = run.checkpoint.media_since or started
        not_yet_checked = media.due(connection, run.source.id, records_by_link, began, began)
    # This run, or an interrupted one before it, may have checked a link already.
    with_new_facts = (records_by_link.keys() - set(not_yet_checked)) | set(due)
    ungraded = {row.record_id for row in rows if row.content_tier is None and row.kind == ItemKind.ITEM}
    return due, ungraded.union(*(records_by_link[address] for address in with_new_facts))


def _check(run: ActiveRun, addresses: list[str], tally: _Tally) -> None:
    """Results are saved whenever there are many or the hosts are slow, so that a stop loses few."""
    unsaved: dict[str, MediaFacts] = {}
    for result in prefetched(checked_links(run, addresses), run.check_stop):
        if result:
            address, facts = result
            unsaved[address] = facts
        if unsaved and (result is None or len(unsaved) >= _MOST_UNSAVED):
            _save(run, unsaved, tally)
            unsaved = {}
    _save(run, unsaved, tally)


def _save(run: ActiveRun, found: dict[str, MediaFacts], tally: _Tally) -> None:
    with run.transaction() as connection:
        media.save(connection, run.source.id, found)
    tally.checked += len(found)
    tally.broken += sum(bool(facts.error) for facts in found.values())

"""One run in full: its progress, its events, and the records that it touched."""

from typing import Final

from mapping.quality.metadata_tier import TIERS
from stook.ingest.run.result import Outcome, run_data
from stook.installation.app import App, Data
from stook.installation.errors import NotFound
from stook.installation.times import iso
from store import browsing, items, records, run_records, runs, sources
from store.database import now
from store.states import RunStatus

_STATES: Final = {"delivered": "valid", "kept back": "kept_back", "invalid": "invalid"}
_WORDS: Final = {
    "request.retried": "A request failed, and was tried again after {wait} seconds: {reason}",
    "record.quarantined": "The record {record} was quarantined: {reason}",
    "list.incomplete": "The list gave {arrived} records, and had announced {announced}.",
    "format.chosen": "The format {prefix} was chosen.",
    "store.waiting": "It waited for its turn to write.",
}


def run_in_full(app: App, name: str, run_id: int) -> Data:
    source = app.source(name)
    with app.db.read() as connection:
        run = runs.get(connection, run_id)
        if run is None or run.source_id != source.id:
            raise NotFound(f"{name} has no run {run_id}")
        data = run_data(run, None if run.summary else sources.census(connection, source.id))
        is_running = run.status is RunStatus.RUNNING
        seconds = now(connection) - run.started if is_running else data["duration"]
    seen = data["records"]["seen"]
    rate = seen / seconds if seconds > 0 else 0
    can_be_foreseen = is_running and rate and run.total and run.total > seen
    return data | {
        "seconds": seconds,
        "rate": rate,
        "seconds_left": ((run.total or 0) - seen) / rate if can_be_foreseen else None,
        "is_stopping": is_running and run.cancel,
        "events": [
            {"when": iso(event["moment"]), "words": _WORDS[event["event"]].format_map(event)}
            for event in run.events or ()
        ],
    }


def course(app: App, name: str, length: int = 30) -> list[Data]:
    """How a source stood after each of its latest runs, oldest first."""
    source = app.source(name)
    with app.db.read() as connection:
        found = runs.recent(connection, source.id, length)
    return [
        {
            "run": run.id,
            "started": iso(run.started),
            "states": {state: run.summary["census"].get(key, 0) for state, key in _STATES.items()},
            "tiers": {tier: run.summary["census"].get(f"metadata:{tier}", 0) for tier in reversed(TIERS)},
        }
        for run in reversed(found)
        if run.summary
    ]


def records_of(
    app: App, name: str, outcome: Outcome | None, run_id: int | None, limit: int, offset: int
) -> list[Data]:
    """Those that a run has counted under this outcome. With no run, those in quarantine, or all."""
    source = app.source(name)
    with app.db.read() as connection:
        if run_id and outcome:
            ids = run_records.listed(connection, run_id, outcome.value, limit, offset)
            condition = records.with_ids(connection, ids)
            found = {
                row.id: row
                for row in browsing.records_with_titles(connection, source.id, condition, limit, 0)
            }
            rows = [found[record_id] for record_id in ids if record_id in found]
        else:
            condition = records.QUARANTINED if outcome else records.LIVE
            rows = browsing.records_with_titles(connection, source.id, condition, limit, offset)
    return [{"record": row.key, "title": row.title} for row in rows]


def count_at_risk(app: App, name: str) -> int:
    source = app.source(name)
    with app.db.read() as connection:
        return items.count_at_risk(connection, source.id, with_deletions=True)

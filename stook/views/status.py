"""Sources, and which of them need attention."""

from collections import Counter
from typing import Final

from mapping.quality.metadata_tier import TIERS
from stook.ingest.map.recipe import basic_recipe
from stook.ingest.run.result import run_data
from stook.installation.app import App, Data
from stook.installation.times import iso
from stook.sources.settings import settings_of
from store import items, records, runs, sources, vocabularies
from store.database import now
from store.sources import Source

# Worst first.
HEALTH: Final = ("failing", "held", "stale", "ok", "paused")
_GRACE: Final = 600


def health(source: Source, moment: float) -> str:
    """Stale means that two scheduled times have passed, and ten minutes more, without a success."""
    if source.hold:
        return "held"
    if source.paused:
        return "paused"
    if source.failures:
        return "failing"
    return "stale" if _is_overdue(source, moment) else "ok"


def _is_overdue(source: Source, moment: float) -> bool:
    since = source.last_success or source.created
    if not source.settings.get("schedule") or moment - since < _GRACE:
        return False
    schedule = settings_of(source).read_schedule()
    return bool(schedule and schedule.upcoming(since, 3)[-1] + _GRACE < moment)


def source_statuses(app: App, name: str | None = None) -> list[Data]:
    with app.db.read() as connection:
        listed = [app.source(name)] if name else sources.listed(connection)
        censuses, latest, moment = sources.censuses(connection), runs.latest(connection), now(connection)
        quarantined, loaded = records.quarantined_counts(connection), vocabularies.listed(connection)
        found = []
        for source in listed:
            census, run = censuses.get(source.id, Counter()), latest.get(source.id)
            fingerprint = (
                basic_recipe(connection, source, settings_of(source), app.settings, loaded).fingerprint
                if census
                else None
            )
            current = fingerprint in (None, source.settled)
            found.append(
                {
                    "source": source.name,
                    "url": source.location,
                    "health": health(source, moment),
                    "paused": source.paused,
                    "running": bool(run and run.status == "running"),
                    "schedule": source.settings.get("schedule"),
                    "last_success": iso(source.last_success),
                    "next_run": None if source.paused else iso(source.next_run),
                    "failures": source.failures,
                    "items": {key: census[key] for key in ("valid", "invalid")},
                    "tiers": {tier: census[f"metadata:{tier}"] for tier in TIERS},
                    "quarantined": quarantined.get(source.id, 0),
                    "stale_items": 0
                    if current
                    else items.count_of_records(connection, source.id, records.stale(fingerprint or "")),
                    "last_run": run and run_data(run, census),
                }
            )
    return sorted(found, key=lambda status: (HEALTH.index(status["health"]), status["source"]))


def source_data(source: Source) -> Data:
    settings = settings_of(source)
    schedule = settings.read_schedule()
    times = [] if source.paused or source.next_run is None else [source.next_run]
    return {
        "name": source.name,
        "url": source.location,
        "dataset": source.dataset,
        "prefix": settings.prefix or None,
        "set": settings.set or None,
        "schedule": settings.schedule or None,
        "paused": source.paused,
        "next_runs": [
            iso(time) for time in (schedule.upcoming(times[0], 5) if schedule and times else times)
        ],
        "watermark": source.watermark,
        "last_success": iso(source.last_success),
        "last_full": iso(source.last_full),
        "settings": source.settings,
    }


def list_sources(app: App) -> list[Data]:
    with app.db.read() as connection:
        return [source_data(source) for source in sources.listed(connection)]


def staged_withdrawals(app: App, name: str, limit: int | None = 200) -> list[Data]:
    source = app.source(name)
    reasons = {
        "delete": "its record is deleted",
        "remap": "it is no longer valid, or no longer in its record",
    }
    with app.db.read() as connection:
        rows = items.doomed(connection, source.id, limit)
    return [
        {"id": "/" + r.path, "record": r.record, "title": r.title, "reason": reasons.get(r.pending, "")}
        for r in rows
    ]

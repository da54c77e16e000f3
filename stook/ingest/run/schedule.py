"""What a harvest's start and end mean for its source's schedule and its count of failures."""

from typing import Any

from stook.ingest.run.active import ActiveRun
from stook.sources.settings import settings_of
from store import sources
from store.database import Connection, now
from store.sources import Source
from store.states import RunStatus


def _time_has_come(source: Source, moment: float) -> bool:
    return source.next_run is not None and source.next_run <= moment


def is_due(source: Source, moment: float) -> bool:
    return _time_has_come(source, moment) and not source.paused


def schedule_after_start(connection: Connection, source: Source) -> None:
    """One harvest makes up for any number of scheduled times that were missed."""
    moment = now(connection)
    schedule = settings_of(source).read_schedule()
    values: dict[str, Any] = {"handed_at": None}
    if _time_has_come(source, moment):
        values["next_run"] = schedule.following(source.next_run or moment, moment) if schedule else None
    sources.change(connection, source.id, **values)


def schedule_after_end(connection: Connection, source: Source, run: ActiveRun) -> None:
    moment = now(connection)
    schedule = settings_of(source).read_schedule()
    values: dict[str, Any] = {"handed_at": None}
    if run.status is RunStatus.FAILED:
        values["failures"] = source.failures + 1
        if schedule:
            values["next_run"] = schedule.retry_at(moment, source.failures + 1)
    elif run.status is RunStatus.INTERRUPTED:
        # What a shutdown cut short goes on at the next start; what a person stopped waits for its time.
        later = max(source.next_run or 0, schedule.next_after(moment)) if schedule else None
        values["next_run"] = later if run.cancelled else moment
    else:
        values["failures"] = 0
        if run.status is RunStatus.OK and run.list_was_whole:
            values["last_success"] = moment
        if source.failures and schedule:
            values["next_run"] = schedule.next_after(moment)
    sources.change(connection, source.id, **values)

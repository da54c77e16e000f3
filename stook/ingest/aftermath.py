"""What a run's start and end mean for its source's schedule, and who is told."""

import logging
from typing import Any

import httpx

from stook.app import App, Data
from stook.sources.settings import settings_of
from store import sources
from store.database import Connection, now
from store.sources import Source

log = logging.getLogger("stook")
_EVENTS = {"failed": logging.ERROR, "held": logging.WARNING, "interrupted": logging.WARNING}


def note_start(connection: Connection, source: Source) -> None:
    """However many times were missed, this one run makes up for them."""
    moment, schedule = now(connection), settings_of(source).read_schedule()
    values: dict[str, Any] = {"handed_at": None}
    if source.next_run is not None and source.next_run <= moment:
        values["next_run"] = schedule.next_after(moment) if schedule else None
    sources.change(connection, source.id, **values)


def note_outcome(connection: Connection, source: Source, status: str, cancelled: bool, whole: bool) -> bool:
    """Returns whether the source has recovered."""
    moment, schedule = now(connection), settings_of(source).read_schedule()
    values: dict[str, Any] = {"handed_at": None}
    if status == "failed":
        values["failures"] = source.failures + 1
        if schedule:
            values["next_run"] = schedule.retry_at(moment, source.failures + 1)
    elif status == "interrupted":
        # What a shutdown cut short goes on at the next start; what a person stopped waits for its time.
        later = max(source.next_run or 0, schedule.next_after(moment)) if schedule else None
        values["next_run"] = later if cancelled else moment
    else:
        values |= {"failures": 0} | ({"last_success": moment} if status == "ok" and whole else {})
        if source.failures and schedule:
            values["next_run"] = schedule.next_after(moment)
    sources.change(connection, source.id, **values)
    return status == "ok" and source.failures > 0


def announce(app: App, result: Data, recovered: bool) -> None:
    status = result["status"]
    if status in _EVENTS:
        log.log(_EVENTS[status], f"run.{status}", extra={"kind": result["kind"], "reason": result["message"]})
    if recovered:
        log.info("run.recovered")
    log.info(
        "run.finished",
        extra={name: result[name] for name in ("kind", "status", "records", "items", "duration")},
    )
    url = app.settings.webhook.get_secret_value()
    if url and (recovered or status in ("failed", "held")):
        outcome = "recovered" if recovered else status
        text = f"Stook: {result['source']} {outcome}" + (
            f": {result['message']}" if result["message"] else ""
        )
        # Chat tools take these for markup, and a message may quote a repository.
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        try:
            httpx.post(
                url, json={"event": f"run.{outcome}", "text": text, **result}, timeout=5
            ).raise_for_status()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            # The error's own text holds the URL, which is a secret.
            log.warning("webhook.failed", extra={"reason": type(error).__name__})

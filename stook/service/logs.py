"""Logs on standard error: one JSON object a line, or text for a person."""

import logging
import sys
from typing import Any, Final

import structlog

# Every event, with its fields beside timestamp, level, event, source and run. These names are stable.
EVENTS: Final = {
    "run.started": ("kind",),
    "run.progress": ("seen", "total"),
    "run.finished": ("kind", "status", "records", "items", "duration"),
    "run.failed": ("kind", "reason"),
    "run.held": ("kind", "reason"),
    "run.interrupted": ("reason",),
    "run.recovered": (),
    "ids.changed": ("count",),
    "request.retried": ("attempt", "wait", "reason"),
    "record.quarantined": ("record", "reason", "last_logged"),
    "list.incomplete": ("arrived", "announced"),
    "format.chosen": ("prefix",),
    "store.waiting": (),
    "webhook.failed": ("reason",),
    "scheduler.started": ("concurrency", "per_host"),
    "scheduler.stopped": (),
    "scheduler.failed": ("reason",),
    "server.started": ("url",),
    "server.failed": ("path", "reason"),
    "command.failed": ("reason",),
}


def _with_context(_logger: Any, _method: str, event: Any) -> Any:
    event.pop("color_message", None)
    return {"source": None, "run": None, **event}


def configure_logs(level: int = logging.INFO, *, as_json: bool) -> None:
    processors: list[Any] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.ExtraAdder(),
        structlog.stdlib.add_log_level,
        structlog.stdlib.add_logger_name,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.format_exc_info,
        structlog.stdlib.ProcessorFormatter.remove_processors_meta,
    ]
    if as_json:
        processors += [_with_context, structlog.processors.JSONRenderer()]
    else:
        processors.append(structlog.dev.ConsoleRenderer(colors=sys.stderr.isatty(), repr_native_str=True))
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processors=processors))
    # Libraries speak only of trouble: httpx would log every URL, and APScheduler every tick.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("stook").setLevel(level)
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    logging.captureWarnings(capture=True)

"""Tell the log, and the webhook, how a run has ended."""

import logging
from typing import Final

import httpx

from stook.installation.app import App, Data
from store.states import RunStatus

log = logging.getLogger("stook")
_LOG_LEVELS: Final = {
    RunStatus.FAILED: logging.ERROR,
    RunStatus.HELD: logging.WARNING,
    RunStatus.INTERRUPTED: logging.WARNING,
}


def announce(app: App, result: Data, *, recovered: bool) -> None:
    """`recovered` means that the run has succeeded after one or more failures."""
    status = RunStatus(result["status"])
    if status in _LOG_LEVELS:
        log.log(
            _LOG_LEVELS[status], f"run.{status}", extra={"kind": result["kind"], "reason": result["message"]}
        )
    if result["changed_ids"]:
        log.warning("ids.changed", extra={"count": result["changed_ids"]})
    if recovered:
        log.info("run.recovered")
    log.info(
        "run.finished",
        extra={name: result[name] for name in ("kind", "status", "records", "items", "duration")},
    )
    url = app.settings.webhook.get_secret_value()
    if url and recovered:
        _call_webhook(url, "recovered", result)
    elif url and status in (RunStatus.FAILED, RunStatus.HELD):
        _call_webhook(url, status, result)


def _call_webhook(url: str, news: str, result: Data) -> None:
    text = f"Stook: {result['source']} {news}"
    if result["message"]:
        text += f": {result['message']}"
    # Chat tools take these for markup, and a message may quote a repository.
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    try:
        httpx.post(url, json={"event": f"run.{news}", "text": text, **result}, timeout=5).raise_for_status()
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        # The error's own text holds the URL, which is a secret.
        log.warning("webhook.failed", extra={"reason": type(error).__name__})

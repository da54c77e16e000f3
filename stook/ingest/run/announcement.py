"""Tell the log, and the webhook, how a run has ended."""

import logging
from typing import Final

import httpx

from harvester.errors import Refused
from harvester.http.deadline import TimedTransport, within
from harvester.http.proxies import proxy_from_environment, read_proxy
from stook.ingest.run.yields import Yield
from stook.installation.app import App, Data
from store.states import RunKind, RunStatus

log = logging.getLogger("stook")
_WEBHOOK_SECONDS: Final = 5
_LOG_LEVELS: Final = {
    RunStatus.FAILED: logging.ERROR,
    RunStatus.HELD: logging.WARNING,
    RunStatus.INTERRUPTED: logging.WARNING,
}


def announce(app: App, result: Data, found: Yield | None, *, ends_failures: bool) -> None:
    """`found` is None for a run that says nothing of what its source yields."""
    status = RunStatus(result["status"])
    news = status.value if status in (RunStatus.FAILED, RunStatus.HELD) else None
    if status in _LOG_LEVELS:
        log.log(
            _LOG_LEVELS[status], f"run.{status}", extra={"kind": result["kind"], "reason": result["message"]}
        )
    if result["changed_ids"]:
        log.warning("ids.changed", extra={"count": result["changed_ids"]})
    if found and found.is_empty:
        # While the operator mends it, each re-ingest need not say so again.
        if result["kind"] == RunKind.HARVEST or not found.was_empty:
            news = "empty"
            log.error("source.empty", extra={"reason": result["message"]})
    elif found and found.fall:
        news = "degraded"
        log.warning(
            "source.degraded", extra={"before": round(found.fall[0], 3), "after": round(found.fall[1], 3)}
        )
    elif ends_failures or (found and found.was_empty):
        news = "recovered"
        log.info("run.recovered")
    log.info(
        "run.finished",
        extra={name: result[name] for name in ("kind", "status", "records", "items", "duration")},
    )
    url = app.settings.webhook.get_secret_value()
    if url and news:
        _call_webhook(url, news, result)


def _call_webhook(url: str, news: str, result: Data) -> None:
    text = f"Stook: {result['source']} {news}"
    if result["message"]:
        text += f": {result['message']}"
    # Chat tools take these for markup, and a message may quote a repository.
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    body = {"event": f"run.{news}", "text": text, **result}
    try:
        _post(httpx.URL(url), body)
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, Refused) as error:
        # The error's own text holds the URL, which is a secret.
        log.warning("webhook.failed", extra={"reason": type(error).__name__})


def _post(url: httpx.URL, body: Data) -> None:
    """The answer's body is not read."""
    proxy = proxy_from_environment(url)
    with (
        httpx.Client(transport=TimedTransport(proxy=read_proxy(proxy) if proxy else None)) as client,
        within(_WEBHOOK_SECONDS),
        client.stream("POST", url, json=body) as response,
    ):
        response.raise_for_status()

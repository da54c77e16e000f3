"""Routes for harvesters and monitoring."""

import time
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.background import BackgroundTask

from stook.accounts import users
from stook.delivery.oai.repository import answer
from stook.installation.app import App
from stook.service.metrics import metrics_text
from stook.web.visitor import Admitted
from store import runs
from store.audience import EVERYTHING

router = APIRouter(include_in_schema=False)
_LONGEST_SILENCE = 1000  # a tick may wait for SQLite's lock


@router.api_route("/oai", methods=["GET", "HEAD", "POST"])
@router.api_route("/oai/", methods=["GET", "HEAD", "POST"])
async def oai(request: Request) -> Response:
    app: App = request.app.state.stook
    form = await request.body()
    pairs = [
        *request.query_params.multi_items(),
        *parse_qsl(form.decode(errors="replace"), keep_blank_values=True),
    ]
    public = app.settings.public_url.rstrip("/")
    base_url = public + request.url.path if public else str(request.url.replace(query=""))
    ahead = request.app.state.pages_ahead
    text = await run_in_threadpool(answer, app, pairs, base_url, ahead)
    return Response(text, media_type="text/xml; charset=utf-8", background=BackgroundTask(ahead.begin))


@router.get("/healthz")
def health(request: Request) -> Response:
    with request.app.state.stook.db.read() as connection:
        runs.safe_time(connection)
    scheduler = request.app.state.scheduler
    if scheduler is not None and time.monotonic() - scheduler.last_tick > _LONGEST_SILENCE:
        return JSONResponse({"status": "the scheduler has stopped"}, 503)
    workers = request.app.state.workers
    if workers is not None and not workers.can_be_reached():
        return JSONResponse({"status": "the broker cannot be reached"}, 503)
    return JSONResponse({"status": "ok"})


@router.get("/metrics")
def metrics(visitor: Admitted) -> Response:
    """Once there are users, unpublished sources are left out for those who may not see them."""
    audience = visitor.audience if users.exist(visitor.app) else EVERYTHING
    text = metrics_text(visitor.app, visitor.request.app.state.workers, audience)
    return Response(text, media_type=CONTENT_TYPE_LATEST)

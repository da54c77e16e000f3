"""The buttons that start, stop and undo runs."""

from contextlib import suppress
from enum import StrEnum
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Response

from stook.installation.errors import Busy, UsageError
from stook.installation.item_lists import ItemLists
from stook.jobs.cancel import cancel_run
from stook.jobs.edit_source import edit_source
from stook.jobs.trial import dry_run
from stook.service.orders import Job, new_order
from stook.sources import manage
from stook.views.runs import list_runs
from stook.views.status import source_statuses
from stook.web.forms import background_of, start
from stook.web.pages import see_other, source_page
from stook.web.visitor import Admitted, Visitor

router = APIRouter(include_in_schema=False)


class Action(StrEnum):
    """What a button on a source's page asks for. The value is the last part of the form's address."""

    HARVEST_FULL = "harvest-full"
    SAMPLE = "sample"
    PUBLISH = "publish"
    CANCEL = "cancel"
    PAUSE = "pause"
    RESUME = "resume"
    REINGEST = "reingest"
    APPROVE = "approve"
    CHECK_MEDIA = "check-media"
    RESOLVE = "resolve"


@router.post("/reingest-stale")
def reingest_stale(visitor: Admitted) -> Response:
    for source in source_statuses(visitor.app):
        if source["stale_items"]:
            with suppress(Busy):
                start(visitor, new_order(visitor.app, Job.REINGEST, source["source"]), is_one_of_many=True)
    return see_other("/")


@router.get("/sources/{name}/dry-run")
def dry_run_result(visitor: Admitted, name: str) -> Response:
    future, lists = background_of(visitor).dry_runs.get(name, (None, None))
    waiting = future is not None and not future.done()
    result = future.result() if future and not waiting else None
    return source_page(visitor, name, "dry_run.html", waiting=waiting, result=result, item_lists=lists)


@router.post("/sources/{name}/dry-run")
def start_dry_run(visitor: Admitted, name: str) -> Response:
    background, lists = background_of(visitor), ItemLists()
    background.dry_runs[name] = background.start(partial(dry_run, visitor.app, name, lists=lists)), lists
    return see_other(f"/sources/{name}/dry-run")


@router.get("/sources/{name}/rollback")
def rollback_form(visitor: Admitted, name: str, run: int) -> Response:
    undone = [found for found in list_runs(visitor.app, name, 200) if found["run"] >= run]
    return source_page(visitor, name, "rollback.html", run=run, runs=undone)


@router.post("/sources/{name}/rollback")
def start_rollback(visitor: Admitted, name: str, run: Annotated[int, Form()]) -> Response:
    if all(found["run"] != run for found in list_runs(visitor.app, name)):
        raise UsageError(f"{name} has no run {run}")
    start(visitor, new_order(visitor.app, Job.ROLLBACK, name, run))
    return see_other(f"/sources/{name}")


def _publish(visitor: Visitor, name: str) -> None:
    """If only a sample has been harvested, the rest follows."""
    source = edit_source(visitor.app, name, {"published": True})
    if source.last_success is None:
        with suppress(Busy):
            start(visitor, new_order(visitor.app, Job.HARVEST, name))


@router.post("/sources/{name}/{action}")
def act(visitor: Admitted, name: str, action: Action) -> Response:
    if action is Action.CANCEL:
        cancel_run(visitor.app, name)
    elif action is Action.PUBLISH:
        _publish(visitor, name)
        return see_other(f"/sources/{name}?done=published")
    elif action in (Action.PAUSE, Action.RESUME):
        manage.set_paused(visitor.app, name, paused=action is Action.PAUSE)
    else:
        start(visitor, new_order(visitor.app, Job(action), name))
    return see_other(f"/sources/{name}")

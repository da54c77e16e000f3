"""Judge whether a list is whole. Only a whole list moves the watermark, or shows that a record has gone."""

import logging
from contextlib import suppress
from functools import partial

from harvester.errors import ProtocolError, RequestFailed
from mapping.model import Problem
from stook.ingest.fetch.plan import Plan
from stook.ingest.fetch.prefetch import interruptibly

log = logging.getLogger("stook")


def judge(plan: Plan) -> bool:
    """Returns whether the list is whole. If it is not, the run says so."""
    run = plan.run
    listed = plan.listed
    flaw = _flaw(plan)
    if flaw:
        run.report(flaw)
        run.list_was_whole = False
        run.message = f"{flaw.detail}; no deletions were inferred, and the next harvest asks again"
        log.warning("list.incomplete", extra={"arrived": listed.arrived, "announced": plan.position.size})
    if plan.query.set and listed.full and not listed.arrived:
        _check_that_the_set_exists(plan)
    return flaw is None


def _flaw(plan: Plan) -> Problem | None:
    if plan.shortfall:
        arrived = plan.listed.arrived
        announced = plan.position.size
        detail = f"the list fell short: {arrived:,} records arrived of the {announced:,} in completeListSize"
        return Problem("list.short", detail=detail)
    if plan.listed.doubtful:
        return Problem("list.incomplete", detail="the list may lack records")
    return None


def _check_that_the_set_exists(plan: Plan) -> None:
    run = plan.run
    spec = plan.query.set
    with suppress(ProtocolError, RequestFailed):
        offered = interruptibly(partial(plan.client.sets, retries=0), run.check_stop)
        if all(offer.spec != spec for offer in offered):
            run.report(Problem("set.unknown", detail=spec))
            run.message = f"the repository does not list the set {spec!r}; see its sets with `stook probe`"

"""Judge whether a list is whole. Only a whole list moves the watermark, or shows that a record has gone."""

import logging
from functools import partial

from harvester.errors import ProtocolError, RequestFailed
from harvester.oai.coverage import missing_from_format
from mapping.model import Problem
from stook.ingest.fetch.plan import Plan

log = logging.getLogger("stook")


def judge(plan: Plan) -> bool:
    """Returns whether the list is whole. If it is not, the run says so."""
    run = plan.run
    listed = plan.listed
    flaw = _flaw(plan)
    if flaw:
        run.report(flaw)
        run.list_was_whole = False
        run.remark(f"{flaw.detail}; no deletions were inferred, and the next harvest asks again")
        log.warning("list.incomplete", extra={"arrived": listed.arrived, "announced": plan.position.size})
    if plan.query.set and listed.full and not listed.arrived and not is_set_offered(plan):
        run.report(Problem("set.unknown", detail=plan.query.set))
        run.remark(
            f"the repository does not list the set {plan.query.set!r}; see its sets with `stook probe`"
        )
    elif listed.full and not flaw and not plan.by_set:
        _check_the_format(plan)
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


def is_set_offered(plan: Plan) -> bool:
    """True also where ListSets fails."""
    try:
        offered = plan.asking(partial(plan.client.sets, retries=0))
    except (ProtocolError, RequestFailed):
        return True
    return any(offer.spec == plan.query.set for offer in offered)


def _check_the_format(plan: Plan) -> None:
    if lack := plan.asking(partial(missing_from_format, plan.client, plan.query.prefix, plan.listed.arrived)):
        plan.run.warn(Problem("format.partial", detail=lack))

"""Harvest an OAI-PMH repository: plan, list, fill the gaps, judge the list, and close it."""

from collections.abc import Iterator
from contextlib import contextmanager

from harvester.errors import HarvestError, ProtocolError, RequestFailed, Stopped
from harvester.oai.dates import read_datestamp
from mapping.model import Problem
from stook.ingest.fetch.clock import is_ahead
from stook.ingest.fetch.formats import unknown_prefix
from stook.ingest.fetch.gaps import fetch_quarantined_again, fill_gaps
from stook.ingest.fetch.judgement import judge
from stook.ingest.fetch.paging import list_records
from stook.ingest.fetch.plan import Plan, make_plan
from stook.ingest.fetch.receiver import Receiver
from stook.ingest.fetch.scope import Scope
from stook.ingest.fetch.second_thoughts import change_after_list
from stook.ingest.fetch.vanished import stage_vanished
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.checkpoint import Query
from store import sources
from store.database import now


def harvest_repository(run: ActiveRun, scope: Scope, receiver: Receiver) -> None:
    with _errors_naming(run.source.location):
        plan = make_plan(run, scope)
        with _giving_up_on_a_bad_list(plan):
            page_fault = list_records(plan, receiver)
            if scope.limit:
                return
            fill_gaps(plan, receiver, page_fault)
            while change_after_list(plan, receiver):
                fill_gaps(plan, receiver, list_records(plan, receiver))
        is_whole = judge(plan)
        if scope.is_partial:
            return
        fetch_quarantined_again(plan, receiver)
        if is_whole and plan.listed.full:
            stage_vanished(plan, receiver)
        _close(plan, is_whole=is_whole)


@contextmanager
def _errors_naming(location: str) -> Iterator[None]:
    try:
        yield
    except Stopped:
        raise
    except HarvestError as error:
        raise HarvestError(f"{location}: {error}") from error


@contextmanager
def _giving_up_on_a_bad_list(plan: Plan) -> Iterator[None]:
    """A token that led into a loop or an OAI error would lead there again, so it is not kept."""
    try:
        yield
    except (RequestFailed, Stopped):
        raise  # the list itself is sound, so the next harvest resumes it
    except HarvestError as error:
        if isinstance(error, ProtocolError) and error.code == "cannotDisseminateFormat":
            raise unknown_prefix(plan.client, plan.query.prefix, error) from error
        if not plan.scope.is_partial:
            with plan.run.transaction() as connection:
                plan.run.save_checkpoint(connection, harvest=None)
        raise


def _watermark(plan: Plan) -> str | None:
    """None makes the next harvest full."""
    written = plan.position.started
    started = read_datestamp(written)
    if started is None:
        plan.run.report(Problem("list.no-clock"))
        return None
    if is_ahead(plan, started):
        detail = f"the repository's responseDate, {written}, lies in the future, so the next harvest is full"
        plan.run.warn(Problem("list.clock", detail=detail))
        return None
    return written


def _close(plan: Plan, *, is_whole: bool) -> None:
    """Drop the checkpoint. After a whole list, the next harvest need only ask for what has changed since."""
    run = plan.run
    watermark = _watermark(plan)
    with run.transaction() as connection:
        run.save_checkpoint(connection, harvest=None)
        # The operator may have pointed the source at another list meanwhile.
        source = sources.by_id(connection, run.source.id)
        query = Query(source.location, source.settings.get("prefix", ""), source.settings.get("set", ""))
        lacks_sets = source.settings.get("by_set") and not query.set and not plan.by_set
        if is_whole and query == plan.query and not lacks_sets:
            sources.change(connection, source.id, watermark=watermark)
            if plan.listed.full:
                sources.change(connection, source.id, last_full=now(connection))

"""When an answer shows that the planned list was the wrong one, begin another that holds at least as much.

Each function returns whether the plan has changed.
"""

from contextlib import suppress
from datetime import timedelta
from functools import partial
from itertools import islice
from typing import Final

from harvester.errors import HarvestError, ProtocolError, RequestFailed, Unreachable
from harvester.oai.dates import read_datestamp, write_datestamp
from harvester.oai.listing import Listing, is_bad_argument
from harvester.oai.response import Response
from harvester.records import Position
from mapping.model import Problem
from stook.ingest.fetch.clock import jump_back, newest_datestamp
from stook.ingest.fetch.judgement import is_set_offered
from stook.ingest.fetch.plan import EVERYTHING, Plan, save_setting
from stook.ingest.fetch.receiver import Receiver
from store import records, sources
from store.records import fitting_key

# HTTP statuses that may be meant as "no such records". 0 stands for an answer that is not OAI-PMH.
_MAY_MEAN_EMPTY: Final = (0, 400, 404, 422, 500)
_MOST_SETS_LOOKED_AT: Final = 100
_MOST_SETS_TRIED: Final = 10


def change_after_refusal(plan: Plan, receiver: Receiver, error: HarvestError) -> bool:
    """For a list of which not even the first page came, or the first page of one of its sets."""
    if plan.scope.is_partial or (plan.position.started and not plan.by_set) or isinstance(error, Unreachable):
        return False
    if not isinstance(error, ProtocolError | RequestFailed):
        return False
    if isinstance(error, RequestFailed) and error.status not in _MAY_MEAN_EMPTY:
        return False
    if plan.listed.full:
        return is_bad_argument(error) and _change_to_sets(plan, receiver)
    return _widen(plan, error)


def change_after_list(plan: Plan, receiver: Receiver) -> bool:
    run = plan.run
    if plan.scope.is_partial:
        return False
    if plan.listed.full:
        is_in_doubt = not plan.listed.arrived or run.source.last_full is None
        return is_in_doubt and not plan.shortfall and _change_to_sets(plan, receiver)
    if jump := jump_back(plan):
        run.warn(Problem("list.clock", detail=f"{jump}, so this harvest is full"))
    elif not _has_set_vanished(plan):
        return False
    with run.transaction() as connection:
        sources.change(connection, run.source.id, watermark=None)  # in case this run does not end
    plan.start_over(EVERYTHING)
    return True


def _first_page(plan: Plan, verb: str, position: Position) -> Response | None:
    listing = Listing(plan.client, verb, plan.query.prefix, retries=0)
    try:
        return plan.asking(partial(listing.first_page, position))
    except (ProtocolError, RequestFailed):
        return None


def _widen(plan: Plan, error: HarvestError) -> bool:
    """The error may only mean that nothing has changed. A range that holds a known record is not empty."""
    windows = [EVERYTHING]
    newest, since = newest_datestamp(plan), read_datestamp(plan.window[0])
    if newest and since and newest < since and not plan.by_set:
        windows.insert(0, (write_datestamp(newest - timedelta(days=1)), ""))
    for window in windows:
        page = _first_page(plan, "ListRecords", Position([window], sets=plan.position.sets))
        if page and page.records:
            instead = f"the changes since {window[0]}" if window[0] else "everything"
            detail = f"{error} for the changes since {plan.window[0]}, so Stook asked for {instead}"
            plan.run.warn(Problem("list.dates-refused", detail=detail))
            plan.start_over(window)
            return True
    return False


def _has_set_vanished(plan: Plan) -> bool:
    """A dated list of a set that is gone is empty, just like one of a set in which nothing has changed."""
    if not plan.query.set or plan.listed.arrived:
        return False
    page = _first_page(plan, "ListIdentifiers", Position())
    return not is_set_offered(plan) if page is None else not page.records and not page.token


def _change_to_sets(plan: Plan, receiver: Receiver) -> bool:
    """Some repositories leave the records that are in a set out of the list of everything."""
    if plan.query.set or plan.by_set:
        return False
    offered = []
    with suppress(ProtocolError, RequestFailed):
        offered = plan.asking(partial(plan.client.sets, retries=0))[:_MOST_SETS_LOOKED_AT]
    unseen = (offer.spec for offer in offered if not _has_listed_any_of(plan, offer.spec))
    for spec in islice(unseen, _MOST_SETS_TRIED):
        # ListIdentifiers is cheaper, but only ListRecords shows that they exist in this format.
        if all(_has_only_others(plan, receiver, verb, spec) for verb in ("ListIdentifiers", "ListRecords")):
            detail = f"the set {spec} has records that the whole list lacks, so each set is now listed too"
            plan.run.warn(Problem("list.by-set", detail=detail))
            save_setting(plan.run, by_set=True)
            plan.by_set = True
            plan.start_over(EVERYTHING)
            return True
    return False


def _has_listed_any_of(plan: Plan, spec: str) -> bool:
    with plan.run.app.db.read() as connection:
        conditions = (records.in_set(records.joined_sets([spec])), ~records.unlisted(plan.listed.number))
        return records.exist(connection, plan.run.source.id, records.REMAPPABLE, *conditions)


def _has_only_others(plan: Plan, receiver: Receiver, verb: str, spec: str) -> bool:
    """Whether the set's first page has live records, of which the list has brought none."""
    page = _first_page(plan, verb, Position(sets=[spec]))
    keys = (
        {fitting_key(record.identifier) for record in page.records if not record.deleted} if page else set()
    )
    with plan.run.app.db.read() as connection:
        stored = records.by_keys(connection, plan.run.source.id, keys).values()
    has_come = any(record.listing == plan.listed.number for record in stored)
    return bool(keys) and not has_come and keys.isdisjoint(receiver.shared_identifiers)

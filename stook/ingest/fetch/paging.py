"""List a repository's records page by page, and save the checkpoint with each commit."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from harvester.errors import HarvestError, ProtocolError, RequestFailed
from harvester.oai.listing import Listing
from harvester.oai.sweep import can_get_round
from harvester.records import Page
from stook.ingest.fetch.lists import begin_list, limited
from stook.ingest.fetch.plan import Plan
from stook.ingest.fetch.receiver import Receiver, Step
from stook.ingest.fetch.second_thoughts import change_after_refusal
from store.database import Connection

# These mean that the source may not hold what the operator thinks.
_WORTH_A_REMARK = ("list.other-sets", "set.ignored", "format.mixed")


def list_records(plan: Plan, receiver: Receiver) -> HarvestError | None:
    """Returns the fault of a page that kept failing, if its records might be fetched one by one."""
    try:
        receiver.take(_pages(plan, receiver), plan.listed, partial(_save_position, plan))
    except HarvestError as error:
        if change_after_refusal(plan, receiver, error):
            return list_records(plan, receiver)
        if plan.scope.limit or not can_get_round(error):
            raise
        return error
    return None


def _pages(plan: Plan, receiver: Receiver) -> Iterator[Page | Step]:
    listing = Listing(plan.client, "ListRecords", plan.query.prefix)
    attempt = plan.position.attempt
    wants_sets = plan.run.settings.set_collections
    for page in limited(listing.pages(plan.position), plan.scope.limit):
        if page.position and page.position.attempt != attempt:
            attempt = page.position.attempt
            yield partial(_count_anew, plan)
        if wants_sets and any(record.sets for record in page.records):
            wants_sets = False
            with suppress(ProtocolError, RequestFailed):  # collections can wait for the next harvest
                yield partial(receiver.keep_sets, plan.client.sets(retries=0))
        for finding in page.findings:
            if finding.code in _WORTH_A_REMARK:
                plan.run.remark(f"{finding.detail}; see `stook problems`")
        yield page


def _count_anew(plan: Plan) -> None:
    """A token was refused and the list has started again, so its records must not count as repeated."""
    plan.listed.start_again(begin_list(plan.run, full=plan.listed.full, keep_problems=True).number)


def _save_position(plan: Plan, connection: Connection, page: Page) -> None:
    plan.position = page.position or plan.position
    plan.run.total = plan.scope.limit or plan.position.size
    if not plan.scope.is_partial:
        plan.run.save_checkpoint(connection, harvest=plan.checkpoint())

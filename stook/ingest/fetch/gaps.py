"""Fetch the records that a list has failed to bring, one by one."""

from contextlib import suppress

from msgspec.structs import replace

from harvester.errors import ForgetsFormat, HarvestError, ProtocolError, RequestFailed, Stopped
from harvester.oai.listing import Listing
from harvester.oai.sweep import fetched, swept
from harvester.records import Page
from mapping.model import Problem
from stook.ingest.fetch.plan import Plan
from stook.ingest.fetch.receiver import Receiver
from store import records
from store.database import Connection
from store.records import fitting_key


def fill_gaps(plan: Plan, receiver: Receiver, page_fault: HarvestError | None) -> None:
    """Sweep if a page kept failing, if the list fell short, or if it repeated records in place of others."""
    listed = plan.listed
    repeated = 0 if plan.by_set else plan.listed.repeated  # a record may be in several sets
    if page_fault:
        if not _sweep(plan, receiver):
            raise page_fault
        # The page may have held records with a shared identifier, and GetRecord cannot bring those.
        listed.doubtful |= bool(receiver.shared_identifiers)
        plan.run.report(Problem("list.swept", detail=str(page_fault)))
        if isinstance(page_fault, ForgetsFormat):
            plan.run.remark(str(page_fault))
    elif repeated:
        # If the sweep fails, only the announced count can show that nothing was skipped.
        if not _sweep(plan, receiver) and plan.position.size is None:
            listed.doubtful = True
        plan.run.report(Problem("list.repeats", detail=f"{repeated:,} repeated"))
    elif plan.shortfall:
        _sweep(plan, receiver)


def _sweep(plan: Plan, receiver: Receiver) -> bool:
    """List the identifiers, and fetch the records that have not arrived. Returns whether that worked."""
    arrived_before = plan.listed.arrived
    identifiers_listed = 0

    def missing(identifiers: list[str]) -> set[str]:
        nonlocal identifiers_listed
        identifiers_listed += len(identifiers)
        with plan.run.app.db.read() as connection:
            known = records.by_keys(connection, plan.run.source.id, map(fitting_key, identifiers))
        arrived = {key for key, record in known.items() if record.listing >= plan.listed.number}
        not_wanted = arrived.union(receiver.shared_identifiers)
        return {name for name in identifiers if fitting_key(name) not in not_wanted}

    def note_position(_connection: Connection, page: Page) -> None:
        """The clock and the count of the first list stand, if it got far enough to give them."""
        if page.position:
            started = plan.position.started or page.position.started
            plan.position = replace(
                page.position, started=started, size=plan.position.size or page.position.size
            )

    listing = Listing(plan.client, "ListIdentifiers", plan.query.prefix)
    try:
        receiver.take(swept(listing, plan.beginning(), missing), plan.listed, note_position)
    except Stopped:
        raise
    except HarvestError:
        return False
    # With no count to check against, the two lists must at least agree with each other.
    if plan.position.size is None and not plan.by_set and identifiers_listed != plan.listed.arrived:
        plan.listed.doubtful = True
    return identifiers_listed >= arrived_before


def fetch_quarantined_again(plan: Plan, receiver: Receiver) -> None:
    """Ask again for records that earlier runs could not fetch; a dated list would not bring them."""
    for batch in plan.run.walk(records.UNFETCHED):
        names = [r.key for r in batch if r.listing < plan.listed.number and r.identifier is None]
        with suppress(ProtocolError, RequestFailed):
            receiver.take(fetched(plan.client, plan.query.prefix, names), plan.listed)

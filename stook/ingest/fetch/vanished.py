"""Find the stored records that a whole, full list no longer shows, and stage their deletion."""

from functools import partial
from typing import Final

from harvester.errors import ProtocolError, Refused, RequestFailed, Unreachable
from harvester.oai.client import Client
from harvester.records import Page, Record
from mapping.model import Problem
from stook.ingest.fetch.plan import Plan
from stook.ingest.fetch.receiver import Receiver
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.checkpoint import Listed
from store import records
from store.records import StoredRecord
from store.states import Fault

# After this many in a row are confirmed gone, the list is believed for the rest.
_ENOUGH: Final = 200
_MOST_FAILURES: Final = 10
_NOT_THERE: Final = (400, 404, 410, 422, 501)  # HTTP statuses


def stage_unlisted(run: ActiveRun, listed: Listed, receiver: Receiver) -> None:
    """For files. A record stays while the file that it came from is there but unreadable."""
    in_unreadable_files = tuple(
        f"{record.key}#"
        for batch in run.walk(records.QUARANTINED)
        for record in batch
        if record.listing == listed.number and record.fault is Fault.READ
    )
    for batch in run.walk(records.unlisted(listed.number)):
        receiver.stage_deletions(
            [record for record in batch if not record.key.startswith(in_unreadable_files)]
        )


def stage_vanished(plan: Plan, receiver: Receiver) -> None:
    """For a repository. Lists do skip records, so GetRecord is asked before one is taken for gone."""
    inquiry = _Inquiry(plan)
    for batch in plan.run.walk(records.unlisted(plan.listed.number)):
        gone = []
        present = []
        problems = []
        for stored in batch:
            try:
                record = inquiry.ask(stored)
            except (RequestFailed, Refused, ProtocolError) as error:
                problems.append(Problem("deletion.unconfirmed", "", stored.key, str(error)))
                continue
            if record:
                present.append(record)
                problems.append(Problem("record.unlisted", "", stored.key))
            else:
                gone.append(stored)
        if present:
            receiver.take(iter([Page(present)]), plan.listed)
        receiver.stage_deletions(gone, problems)


class _Inquiry:
    """Asks the repository for records, until it has confirmed or failed so often that there is no point."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.gone_in_a_row = 0
        self.failures_in_a_row = 0

    def ask(self, stored: StoredRecord) -> Record | None:
        """The record, or None if it is gone."""
        if self.failures_in_a_row >= _MOST_FAILURES:
            raise Unreachable("GetRecord keeps failing")
        record = None
        # GetRecord cannot ask for one of several records with the same identifier.
        if not stored.identifier and self.gone_in_a_row < _ENOUGH:
            request = partial(_get_record, self.plan.client, self.plan.query.prefix, stored.key)
            try:
                record = self.plan.asking(request)
            except (RequestFailed, Refused, ProtocolError):
                self.failures_in_a_row += 1
                raise
        self.failures_in_a_row = 0
        self.gone_in_a_row = 0 if record else self.gone_in_a_row + 1
        return record


def _get_record(client: Client, prefix: str, identifier: str) -> Record | None:
    """The record, if the repository still has it in this source's set."""
    try:
        record = client.get_record(identifier, prefix, retries=1)
    except ProtocolError as error:
        if error.code == "badVerb":
            return None  # it has no GetRecord, and the list was whole
        raise
    except RequestFailed as error:
        if error.status in _NOT_THERE:
            return None
        raise
    spec = client.settings.set
    in_set = not spec or record.is_in_set(spec)
    return record if in_set and not record.deleted else None

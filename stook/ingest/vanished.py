"""Records that a whole list no longer shows."""

from functools import partial
from typing import Final

from harvester.errors import ProtocolError, Refused, RequestFailed, Unreachable
from harvester.oai.client import Client
from harvester.records import Page, Record
from mapping.model import Problem
from stook.ingest.ahead import interruptibly
from stook.ingest.intake import Intake
from stook.ingest.triage import Listed
from store import records
from store.records import StoredRecord

# After this many in a row are confirmed gone, the list is believed for the rest.
_ENOUGH: Final = 200
_MOST_FAILURES: Final = 10


def _stage(intake: Intake, gone: list[StoredRecord], found: list[tuple[int | None, Problem]]) -> None:
    with intake.writing() as writing:
        writing.stage_deletion([record.id for record in gone])
        writing.report(found)
        intake.run.counts["deleted"] += len(gone)


def stage_vanished_files(intake: Intake, listed: Listed) -> None:
    """A record stays while the file that it came from is there but unreadable."""
    unreadable = {
        r.key
        for batch in intake.run.walk(records.QUARANTINED)
        for r in batch
        if r.listing == listed.number and r.fault == "read"
    }
    for batch in intake.run.walk(records.unlisted(listed.number)):
        _stage(
            intake, [r for r in batch if not r.key.startswith(tuple(f"{name}#" for name in unreadable))], []
        )


def _ask(client: Client, prefix: str, identifier: str) -> Record | None:
    """The record, if the repository still has it for this source."""
    try:
        record = client.get_record(identifier, prefix, retries=1)
    except ProtocolError as error:
        if error.code == "badVerb":
            return None  # it has no GetRecord, and the list was whole
        raise
    except RequestFailed as error:
        if error.status in (400, 404, 410, 422, 501):
            return None
        raise
    spec = client.settings.set
    in_set = not spec or any(own == spec or own.startswith(spec + ":") for own in record.sets)
    return record if in_set and not record.deleted else None


def confirm_vanished(intake: Intake, listed: Listed, client: Client, prefix: str) -> None:
    confirmed = failures = 0
    for batch in intake.run.walk(records.unlisted(listed.number)):
        gone, present = [], []
        found: list[tuple[int | None, Problem]] = []
        for stored in batch:
            try:
                if failures >= _MOST_FAILURES:
                    raise Unreachable("GetRecord keeps failing")
                # GetRecord cannot ask for one of several records with the same identifier.
                believed = stored.identifier or confirmed >= _ENOUGH
                record = (
                    None
                    if believed
                    else interruptibly(partial(_ask, client, prefix, stored.key), intake.run.check_stop)
                )
            except (RequestFailed, Refused, ProtocolError) as error:
                failures += 1
                found.append((None, Problem("deletion.unconfirmed", "", stored.key, str(error))))
                continue
            confirmed, failures = 0 if record else confirmed + 1, 0
            if record:
                present.append(record)
                found.append((None, Problem("record.unlisted", "", stored.key)))
            else:
                gone.append(stored)
        if present:
            intake.consume(iter([Page(present)]), listed)
        _stage(intake, gone, found)

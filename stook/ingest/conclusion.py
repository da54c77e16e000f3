"""The end of a run: the withdrawal guard, then staged changes, then what looks across records."""

from stook.curation.membership import refresh_choices
from stook.ingest.intake import Intake
from stook.ingest.remapping import remap
from stook.ingest.running import Running
from stook.sources.settings import SourceSettings
from store import hierarchy, items, problems, records, runs, sources
from store.database import Connection


def is_too_many(withdrawn: int, delivered: int, settings: SourceSettings) -> bool:
    many = withdrawn > settings.hold_items and withdrawn * 100 > settings.hold_percent * delivered
    return settings.hold and withdrawn > 0 and delivered > 0 and (many or withdrawn >= delivered)


def conclude(intake: Intake, approved: bool = False) -> None:
    run = intake.run
    if approved or not _hold(intake):
        _apply_staged(intake)
    with run.app.db.read() as connection:
        earlier = runs.recent(connection, run.source.id, 2)[1:]
    if run.counts["rewritten"] or any(other.status != "ok" for other in earlier):
        with run.transaction() as connection:
            _look_across(connection, run)
    _follow_collections(intake)
    with run.transaction() as connection:
        unsettled = sources.by_id(connection, run.source.id).settled != intake.fingerprint
        if unsettled and not records.walk(connection, run.source.id, 0, 1, records.stale(intake.fingerprint)):
            sources.change(connection, run.source.id, settled=intake.fingerprint)


def _look_across(connection: Connection, run: Running) -> None:
    problems.find_repeated_titles(connection, run.source.id, run.id)
    hierarchy.check(connection, run.source.id, run.id)
    hierarchy.mark_parents(connection, run.source.id)


def _follow_collections(intake: Intake) -> None:
    """Bring in the members that saved searches and collection records have gained or lost."""
    run = intake.run
    with run.transaction() as connection:
        if run.counts["rewritten"]:
            refresh_choices(connection)
        unsettled = sources.by_id(connection, run.source.id).settled is None
        outdated = unsettled and records.walk(connection, run.source.id, 0, 1, records.OUTDATED)
    if outdated:
        intake.reload()
        remap(intake, [records.OUTDATED])
        if run.status != "held" and not _hold(intake):
            _apply_staged(intake)
        with run.transaction() as connection:
            _look_across(connection, run)


def _hold(intake: Intake) -> bool:
    run = intake.run
    with run.transaction() as connection:
        withdrawn, before = (
            items.doomed_count(connection, run.source.id, intake.deletes),
            intake.delivered_before,
        )
        if not is_too_many(withdrawn, before, run.settings):
            return False
        sources.change(
            connection, run.source.id, hold={"run": run.id, "withdrawn": withdrawn, "delivered": before}
        )
    name = run.source.name
    run.status = "held"
    run.message = (
        f"it would withdraw {withdrawn:,} of {before:,} delivered items (deleted, "
        "vanished or newly invalid); "
        f"see them with `stook approve {name} --dry-run`, then run `stook approve {name}`"
    )
    return True


def _apply_staged(intake: Intake) -> None:
    run = intake.run
    for batch in run.walk(records.PENDING, *[records.REMAPPABLE] * (not intake.deletes)):
        with intake.writing() as writing:
            writing.delete([record for record in batch if record.pending == "delete"])
            writing.remap([record for record in batch if record.pending == "remap"], force=True)
            # In the same transaction, so that an object which has only moved is never seen as deleted.
            writing.settle_twins(writing.items.withdrawn_paths)
    with intake.writing() as writing:
        writing.settle_twins()
        sources.change(writing.connection, run.source.id, hold=None)
        if intake.deletes or not records.count(writing.connection, run.source.id, records.PENDING):
            run.keep_checkpoint(writing.connection, "guard", None)

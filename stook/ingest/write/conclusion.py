"""The last steps of a run that changes items: the guard, the staged changes, and checks across records."""

from stook.curation.membership import refresh_choices
from stook.ingest.run.active import ActiveRun
from stook.ingest.write.guard import hold_if_too_many
from stook.ingest.write.remapping import remap
from stook.ingest.write.staged import apply_staged
from stook.ingest.write.writer import Writer
from store import hierarchy, problems, records, runs, sources
from store.states import RunStatus


def conclude(writer: Writer, *, approved: bool = False, offline: bool = False) -> None:
    """An `approved` run passes the guard unasked. An `offline` one has not asked the source for records."""
    run = writer.run
    # Deletions that an unfinished harvest has staged wait for the next one: the records may yet come back.
    # Those of a held harvest do count, or an offline run would end the hold without anyone's approval.
    with_deletions = not offline or bool(run.source.hold)
    if approved:
        apply_staged(writer, with_deletions=with_deletions)
    else:
        _apply_unless_held(writer, with_deletions=with_deletions)
    if run.has_rewritten_items or _follows_an_unfinished_run(run):
        _check_across_records(run)
    if _choose_collection_members(run):
        writer.run_mapper.reload()
        remap(writer, [records.OUTDATED])
        if run.status is not RunStatus.HELD:
            _apply_unless_held(writer, with_deletions=with_deletions)
        _check_across_records(run)
    _note_if_settled(run, writer.run_mapper.fingerprint)


def _apply_unless_held(writer: Writer, *, with_deletions: bool) -> None:
    if not hold_if_too_many(writer.run, writer.baseline, with_deletions=with_deletions):
        apply_staged(writer, with_deletions=with_deletions)


def _follows_an_unfinished_run(run: ActiveRun) -> bool:
    """Such a run may have written items without coming to the checks."""
    with run.app.db.read() as connection:
        previous = runs.recent(connection, run.source.id, 2)[1:]
    return any(other.status is not RunStatus.OK for other in previous)


def _check_across_records(run: ActiveRun) -> None:
    with run.transaction() as connection:
        problems.find_repeated_titles(connection, run.source.id, run.id)
        hierarchy.check(connection, run.source.id, run.id)
        hierarchy.mark_parents(connection, run.source.id)


def _choose_collection_members(run: ActiveRun) -> bool:
    """Saved searches and collection records may have gained or lost members.

    Returns whether any of the source's records are outdated, by that or otherwise.
    """
    with run.transaction() as connection:
        if run.has_rewritten_items:
            refresh_choices(connection)
        if sources.by_id(connection, run.source.id).settled is not None:
            return False
        return records.exist(connection, run.source.id, records.OUTDATED)


def _note_if_settled(run: ActiveRun, fingerprint: str) -> None:
    """If every record has this fingerprint, note that, so that `status` need not look for stale ones."""
    with run.transaction() as connection:
        is_noted = sources.by_id(connection, run.source.id).settled == fingerprint
        if not is_noted and not records.exist(connection, run.source.id, records.stale(fingerprint)):
            sources.change(connection, run.source.id, settled=fingerprint)

"""The guard: a run that would withdraw too many delivered items is held.

A run writes most changes at once. A change that would withdraw a delivered item is only staged: the
deletion of a record, or a new mapping in which the item is invalid, kept back or missing. The item is then
"at risk". At a run's end the guard counts those items, of earlier runs too, and `is_too_many` decides.

An object that has only moved to another record is not at risk. A delivered collection record is, though
the baseline counts ordinary items only; that errs on the side of holding.

While a source is held, its items at risk stay delivered as they were. The hold ends when the operator
approves it or rolls back, or when a later run finds that few enough are still at risk.
"""

from stook.ingest.run.active import ActiveRun
from stook.ingest.run.checkpoint import GuardCheckpoint
from stook.sources.settings import SourceSettings
from store import items, sources
from store.database import Connection
from store.states import RunStatus


def is_too_many(withdrawn: int, delivered: int, settings: SourceSettings) -> bool:
    """Whether it is all of them, or more than both `hold_items` and `hold_percent`."""
    if not settings.hold or withdrawn == 0 or delivered == 0:
        return False
    is_many = withdrawn > settings.hold_items and withdrawn * 100 > settings.hold_percent * delivered
    return is_many or withdrawn >= delivered


def note_baseline(run: ActiveRun, connection: Connection) -> int:
    """How many items were delivered when nothing was staged, however many runs ago that was.

    Measured against today's count, a flood of new rubbish would make the loss look small.
    """
    delivered = sources.census(connection, run.source.id)["valid"]  # in the store, valid means delivered
    baseline = run.checkpoint.guard or GuardCheckpoint(delivered)
    run.save_checkpoint(connection, guard=baseline if delivered else None)
    return baseline.delivered


def hold_if_too_many(run: ActiveRun, baseline: int, *, with_deletions: bool) -> bool:
    """Returns whether the run is held."""
    with run.transaction() as connection:
        withdrawn = items.count_at_risk(connection, run.source.id, with_deletions=with_deletions)
        if not is_too_many(withdrawn, baseline, run.settings):
            return False
        hold = {"run": run.id, "withdrawn": withdrawn, "delivered": baseline}
        sources.change(connection, run.source.id, hold=hold)
    name = run.source.name
    run.status = RunStatus.HELD
    run.message = (
        f"it would withdraw {withdrawn:,} of {baseline:,} delivered items "
        "(deleted, vanished, newly invalid or kept back); "
        f"see them with `stook approve {name} --dry-run`, and only if they should go, "
        f"run `stook approve {name}`"
    )
    return True

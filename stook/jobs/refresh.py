"""Change what layers depend on, and rebuild the records concerned at once.

Each function returns notes for the operator: on a run that was held or failed, or that has to wait.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from stook.curation.collections import Change, drop_collection, store_collection
from stook.curation.enrichments import drop_enrichments, store_enrichments
from stook.installation.app import App
from stook.installation.errors import Busy, NotFound
from stook.installation.numbers import counted
from stook.jobs.catch_up import catch_up
from stook.jobs.reingest import Choice, reingest
from store import sources
from store.sources import Source
from store.states import RunStatus


def save_collection(app: App, name: str, change: Change, *, new: bool) -> list[str]:
    return refresh(app, store_collection(app, name, change, new=new))


def remove_collection(app: App, name: str) -> list[str]:
    return refresh(app, drop_collection(app, name))


def import_enrichments(app: App, path: Path, encoding: str | None = None) -> tuple[int, list[str]]:
    """Also returns how many were imported."""
    count, source_ids = store_enrichments(app, path, encoding)
    return count, refresh(app, source_ids)


def remove_enrichments(
    app: App, ids: Sequence[int], source: str | None, item: str | None, by: str | None
) -> tuple[int, list[str]]:
    """Also returns how many were removed."""
    count, source_ids = drop_enrichments(app, ids, source, item, by)
    return count, refresh(app, source_ids)


def refresh(app: App, source_ids: Iterable[int]) -> list[str]:
    """Map the outdated records of these sources again."""
    with app.db.read() as connection:
        concerned = [sources.by_id(connection, source_id) for source_id in sorted(source_ids)]
    notes = [note for source in concerned for note in _refresh_source(app, source)]
    catch_up(app)
    return notes


def _refresh_source(app: App, source: Source) -> list[str]:
    with app.db.read() as connection:
        invalid_before = sources.census(connection, source.id)["invalid"]
    try:
        result = reingest(app, source.name, Choice(outdated=True))
    except Busy:
        return [
            f"{source.name} is busy, and its run will apply this; "
            f"if `stook status` then counts stale items, run `stook reingest {source.name} --stale`"
        ]
    except NotFound:
        return []  # it has been removed meanwhile
    notes = []
    if (more := result["items"]["invalid"] - invalid_before) > 0:
        withdrawn = counted(more, "item became invalid and was", "items became invalid and were")
        notes.append(f"{withdrawn} withdrawn; see `stook problems {source.name}`")
    if result["status"] != RunStatus.OK:
        notes.append(f"{source.name}: {result['status']}: {result['message']}")
    return notes

"""After the operator changes what layers depend on, rebuild the records concerned at once."""

from collections.abc import Iterable

from stook.app import App
from stook.curation.publishing import publish_collections
from stook.errors import Busy
from stook.ingest.reingest import Choice, reingest
from store import sources


def refresh(app: App, source_ids: Iterable[int]) -> list[str]:
    """Returns what the operator should know: a run that was held or failed, or that has to wait."""
    notes = []
    with app.db.read() as connection:
        concerned = [sources.by_id(connection, source_id) for source_id in sorted(source_ids)]
    for source in concerned:
        try:
            with app.db.read() as connection:
                invalid = sources.census(connection, source.id)["invalid"]
            result = reingest(app, source.name, Choice(outdated=True))
            if (more := result["items"]["invalid"] - invalid) > 0:
                notes.append(
                    f"{more:,} items became invalid and were withdrawn; see `stook problems {source.name}`"
                )
            notes += [f"{source.name}: {result['status']}: {result['message']}"] * (result["status"] != "ok")
        except Busy:
            notes.append(
                f"{source.name} is running; if items stay stale, run `stook reingest {source.name} --stale`"
            )
    publish_collections(app)
    return notes

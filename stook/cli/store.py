"""stook db ..."""

from pathlib import Path
from typing import Annotated

import typer

from stook.cli import shared as s
from stook.installation.errors import UsageError

group = s.new_group("Migrate, copy and back up the store.")


@group.command()
def upgrade() -> None:
    """Bring the store to this version's schema."""
    from store.migrate import REVISIONS, open_store

    database = open_store(s.open_app().settings.db, upgrade=True)
    print(f"{database.label} is at revision {REVISIONS[-1]}.")


@group.command()
def copy(
    target: Annotated[
        str, typer.Argument(metavar="URL", help="An empty store: a postgresql:// URL, or a path.")
    ],
) -> None:
    """Copy the whole store into an empty one, for example from SQLite to PostgreSQL."""
    from store.copying import copy_store
    from store.migrate import open_store

    origin = s.open_app().db
    database = open_store(target)
    counts = copy_store(origin, database)
    print(
        f"Copied {counts['source']:,} sources, {counts['record']:,} records and "
        f"{counts['version']:,} versions. Next: set STOOK_DB to {database.label}"
    )


@group.command()
def backup(file: Annotated[Path, typer.Argument(help="A new SQLite file.")]) -> None:
    """Write a consistent copy, even while runs go on. It is itself a store."""
    from store.copying import back_up

    if file.exists():
        raise UsageError(f"{file} exists already; name a new file")
    partial = file.with_name(f".{file.name}.partial")
    partial.unlink(missing_ok=True)
    back_up(s.open_app().db, str(partial))
    partial.replace(file)
    print(f"Wrote {file}.")

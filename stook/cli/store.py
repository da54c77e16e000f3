"""stook db ..."""

from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s
from stook.installation.errors import StookError, UsageError
from stook.installation.numbers import counted

group = s.new_group("Check, migrate, copy and back up the store.")


@group.command()
def check(
    repair: Annotated[
        bool, typer.Option("--repair", help="Rebuild what can be derived, then check again.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Check that the store is sound. Exits 1 if it is damaged."""
    from stook.jobs.check_store import check_store, repair_store

    app = s.open_app()
    found = damage = check_store(app)
    if found and repair:
        for note in repair_store(app):
            s.tell(f"Note: {note}")
        damage = check_store(app)
    left = {entry["problem"] for entry in damage}
    repaired = [entry for entry in found if entry["problem"] not in left]
    if as_json:
        s.print_json({"ok": not damage, "damage": damage, "repaired": repaired})
    else:
        _print_check(damage, repaired)
    raise typer.Exit(1 if damage else 0)


def _print_check(damage: list[dict[str, Any]], repaired: list[dict[str, Any]]) -> None:
    for entry in repaired:
        print(f"Repaired, {entry['check']}: {entry['problem']} Cases: {entry['count']:,}.")
    for entry in damage:
        print(f"Damaged, {entry['check']}: {entry['problem']} Cases: {entry['count']:,}.")
        for example in entry["examples"]:
            print(f"    {s.printable(example)}")
        print(f"  {entry['remedy']}")
    if not damage:
        print("The store is sound.")


@group.command()
def upgrade() -> None:
    """Bring the store to this version's schema."""
    from store.migrate import REVISIONS, open_store

    database = open_store(s.open_app().settings.db, upgrade=True)
    print(f"{database.label} is at revision {REVISIONS[-1]}. Next: stook db check")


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
        f"Copied {counted(counts['source'], 'source')}, {counted(counts['record'], 'record')} and "
        f"{counted(counts['version'], 'version')}. Next: set STOOK_DB to {database.label}"
    )


@group.command()
def backup(file: Annotated[Path, typer.Argument(help="A new SQLite file.")]) -> None:
    """Write a consistent copy, even while runs go on. It is itself a store."""
    from contextlib import closing

    from stook.delivery.whole_files import whole_database
    from store.copying import back_up
    from store.database import Database
    from store.errors import CannotWrite

    if file.exists():
        raise UsageError(f"{file} exists already; name a new file")
    # Not the installation's open store, for one from an older Stook is backed up before its upgrade.
    try:
        with closing(Database(s.open_app().settings.db)) as database, whole_database(file) as partial:
            back_up(database, str(partial))
    except (CannotWrite, OSError) as error:
        raise StookError(
            f"the backup {file} cannot be written: {getattr(error, 'strerror', None) or error}; "
            "check that its folder exists, may be written to and has room. The store is unharmed"
        ) from error
    print(f"Wrote {file}.")

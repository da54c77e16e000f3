"""Commands that start, stop and undo runs."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stook.cli import shared as s
from stook.cli.run_output import failed_at_once, report_runs, summarise, watched
from stook.cli.source_options import DEFAULTS, OF_A_SOURCE, Changes, tell_of_idle_settings, with_settings
from stook.installation.errors import NotFound, UsageError
from stook.installation.numbers import counted

if TYPE_CHECKING:
    from stook.installation.app import App

commands = s.new_group()
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would change; write nothing.")]
Names = Annotated[list[str] | None, typer.Argument(metavar="NAME...", help="The sources.")]
All = Annotated[bool, typer.Option("--all", help="Every source.")]
_WHAT_TO_DROP = "say what to drop: --keep N, or --older-than with an age such as 90d or 12w"


def _chosen(app: "App", names: list[str] | None, *, everything: bool) -> list[str]:
    """The names of the sources that the arguments or --all select."""
    from stook.views.status import list_sources

    if bool(names) == everything:
        raise UsageError("name one or more sources, or give --all")
    return (
        [app.source(name).name for name in names]
        if names
        else [source["name"] for source in list_sources(app)]
    )


@commands.command()
@with_settings(*OF_A_SOURCE)
def harvest(
    target: Annotated[
        str, typer.Argument(metavar="NAME|URL|PATH", help="A source; a URL or path is added as one first.")
    ],
    full: Annotated[
        bool, typer.Option("--full", help="List everything, and find what has vanished.")
    ] = False,
    since: s.Since = None,
    until: s.Until = None,
    limit: Annotated[int | None, typer.Option(min=1, help="A trial of this many records.")] = None,
    name: Annotated[str | None, typer.Option(help="The name for a new source.")] = None,
    *,
    changes: Changes,
    as_json: s.Json = False,
) -> None:
    """Harvest a source. Settings given here are saved."""
    from stook.ingest.fetch.scope import checked_scope
    from stook.jobs.edit_source import edit_source, source_for
    from stook.jobs.harvest import harvest
    from stook.jobs.remove_source import remove_source

    app = s.open_app()
    scope = checked_scope(full=full, since=since, until=until, limit=limit)
    is_new = False
    try:
        source = edit_source(app, target, changes) if changes else app.source(target)
    except NotFound:
        if not any(sign in target for sign in "/.") and not Path(target).exists():
            raise
        source, is_new = source_for(app, target, name, changes)
    with watched(app, source.name) as control:
        result = harvest(app, source.name, scope, control)
    if is_new and failed_at_once(result):
        remove_source(app, source.name)  # a mistyped address should leave nothing behind
    elif changes or not source.last_success:
        tell_of_idle_settings(app, source.name)
    report_runs([result], as_json=as_json)


@commands.command()
def approve(name: s.Name, dry_run: DryRun = False, as_json: s.Json = False) -> None:
    """Let a held run withdraw its items."""
    from stook.jobs.approve import approve
    from stook.views.status import staged_withdrawals

    app = s.open_app()
    if dry_run:
        return s.print_rows(
            staged_withdrawals(app, name, None),
            "id reason title",
            "Nothing would be withdrawn.",
            as_json=as_json,
        )
    with watched(app, name) as control:
        result = approve(app, name, control)
    report_runs([result], as_json=as_json)


@commands.command()
def cancel(name: s.Name) -> None:
    """Stop a source's run. What it has stored stays, and the next run goes on from there."""
    from stook.jobs.cancel import cancel_run

    run = cancel_run(s.open_app(), name)
    print(f"Asked run {run} of {name} to stop." if run else f"{name} is not running.")


@commands.command()
@with_settings(*DEFAULTS)
def reingest(
    names: Names = None,
    everything: All = False,
    record: Annotated[list[str] | None, typer.Option(help="Only this record. May be repeated.")] = None,
    invalid: Annotated[bool, typer.Option("--invalid", help="Only records with an invalid item.")] = False,
    quarantined: Annotated[bool, typer.Option("--quarantined", help="Only quarantined records.")] = False,
    stale: Annotated[bool, typer.Option("--stale", help="Only records mapped with other settings.")] = False,
    refetch: Annotated[bool, typer.Option("--refetch", help="Get the records again by GetRecord.")] = False,
    dry_run: DryRun = False,
    *,
    changes: Changes,
    as_json: s.Json = False,
) -> None:
    """Map the stored records again, offline. With --dry-run, settings are tried but not saved."""
    from stook.jobs import trial
    from stook.jobs.reingest import Choice, reingest, result_if_current

    app = s.open_app()
    choice = Choice(record or (), invalid=invalid, quarantined=quarantined, stale=stale)
    if dry_run and refetch:
        raise UsageError("--refetch has no dry run")
    if changes and not dry_run:
        raise UsageError("trial settings need --dry-run; save them with `stook source edit`")
    chosen = _chosen(app, names, everything=everything)
    if dry_run:
        for name in chosen:
            forecast = trial.dry_run(app, name, choice, changes)
            tell_of_idle_settings(app, name, changes)
            if as_json:
                s.print_json(forecast)
            else:
                _print_forecast(forecast)
        return

    def results() -> Iterator[dict[str, Any]]:
        for name in chosen:
            if everything and stale and (result := result_if_current(app, name)):
                yield result
                continue
            with watched(app, name) as control:
                result = reingest(app, name, choice, refetch=refetch, control=control)
            yield result

    report_runs(results(), as_json=as_json)


def _print_forecast(result: dict[str, Any]) -> None:
    from stook.cli.items import print_changes

    summarise(result)
    print(
        "  "
        + ", ".join(f"{count:,} {what.replace('_', ' ')}" for what, count in result["changes"].items())
        + "."
    )
    if lost := result["no_longer_delivered"]:
        held = " The run would be held until you approve it." * (result["status"] == "held")
        print(f"  {lost:,} delivered items would no longer be delivered.{held}")
    for rows, columns in ((result["properties"], "layer property items"), (result["tiers"], "from to items")):
        if rows:
            print()
            s.print_table(rows, columns)
    for sample in result["samples"]:
        print(f"\n{sample['id']}")
        print_changes(sample["changes"])


@commands.command()
def rollback(
    run: Annotated[str, typer.Argument(help="A run's number, or a source for its latest harvest.")],
    as_json: s.Json = False,
) -> None:
    """Undo a run and all of its source's runs since, and pause the source."""
    from stook.jobs.rollback import rollback

    app = s.open_app()
    with watched(app, "rollback") as control:
        result = rollback(app, run, control)
    report_runs([result], as_json=as_json)


@commands.command()
def prune(
    names: Names = None,
    everything: All = False,
    keep: Annotated[int | None, typer.Option(min=1, help="Keep this many versions of each record.")] = None,
    older_than: Annotated[
        str | None, typer.Option(metavar="AGE", help="Drop only versions older than this, such as 90d.")
    ] = None,
    dry_run: DryRun = False,
    yes: s.Yes = False,
    as_json: s.Json = False,
) -> None:
    """Drop old versions, after showing what would go. The current one always stays."""
    from stook.jobs.prune import prune

    app = s.open_app()
    age = _age(older_than) if older_than else None
    if not keep and age is None:
        raise UsageError(_WHAT_TO_DROP)
    chosen = _chosen(app, names, everything=everything)
    planned = [prune(app, name, keep or 1, age) for name in chosen]
    total = sum(plan["versions"] for plan in planned)
    will_drop = total > 0 and not dry_run
    if not (will_drop and as_json):  # JSON is printed once: the plan, or what was dropped
        s.print_rows(planned, "source versions bytes", as_json=as_json)
    if will_drop:
        s.confirm(f"Drop {counted(total, 'version')}? Runs before that can no longer be undone.", yes=yes)
        done = [prune(app, name, keep or 1, age, really=True) for name in chosen]
        if as_json:
            s.print_json_lines(done)
        else:
            print(f"Dropped {counted(sum(plan['versions'] for plan in done), 'version')}.")


def _age(typed: str) -> int:
    """The seconds in a typed age. A bare number means days."""
    from scheduler.schedule import read_duration

    seconds = read_duration(f"{typed}d" if typed.isdecimal() else typed)
    if seconds == 0 and not typed.startswith("0"):
        raise UsageError(_WHAT_TO_DROP)
    return seconds


@commands.command("check-media")
def check_media(
    name: s.Name,
    again: Annotated[
        bool, typer.Option("--again", help="Also check links that were checked lately.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Check a source's links, and work out content tiers."""
    from stook.jobs.check_media import check_media

    app = s.open_app()
    with watched(app, name) as control:
        result = check_media(app, name, again=again, control=control)
    report_runs([result], as_json=as_json)


@commands.command()
def resolve(
    name: s.Name,
    again: Annotated[
        bool, typer.Option("--again", help="Also ask for entities that were fetched lately.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Fetch the people, places, concepts and periods that a source's links name, and rebuild its items."""
    from stook.jobs.resolve import resolve

    app = s.open_app()
    with watched(app, name) as control:
        result = resolve(app, name, again=again, control=control)
    report_runs([result], as_json=as_json)

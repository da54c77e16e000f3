"""Commands that start, stop and undo runs."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stook.cli import shared as s
from stook.cli.source_options import DEFAULTS, OF_A_SOURCE, Changes, with_settings
from stook.installation.errors import NotFound, UsageError

if TYPE_CHECKING:
    from stook.ingest.run.control import Control
    from stook.installation.app import App

commands = s.new_group()
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would change; write nothing.")]
Names = Annotated[list[str] | None, typer.Argument(metavar="NAME...", help="The sources.")]
All = Annotated[bool, typer.Option("--all", help="Every source.")]


@contextmanager
def watched(app: "App", label: str) -> Iterator["Control"]:
    """With a progress bar on a terminal."""
    import gc

    from stook.ingest.run.control import Control

    # A run makes millions of short-lived objects and hardly a cycle.
    gc.freeze()
    gc.set_threshold(20_000)
    if not sys.stderr.isatty() or app.settings.log_format != "auto":
        yield Control(say=s.tell)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(label, total=None)
        yield Control(
            progress=lambda seen, total: progress.update(task, completed=seen, total=total), say=s.tell
        )


def summarise(result: dict[str, Any]) -> None:
    records, items, name = result["records"], result["items"], result["source"]
    counts = ", ".join(f"{records[key]:,} {key}" for key in list(records)[1:])
    label = f"run {result['run']}" if result["run"] else "dry run"
    print(f"{name}: {label} {result['status']}. {records['seen']:,} records: {counts}.")
    print(
        f"  Items: {items['valid']:,} valid, {items['invalid']:,} invalid."
        + f" See why: stook problems {name}" * bool(items["invalid"] or records["quarantined"])
    )


def report_runs(results: Iterable[dict[str, Any]], as_json: bool) -> None:
    """Print each result as it comes, then exit with the worst status."""
    statuses = set()
    for result in results:
        status, message = result["status"], result["message"]
        statuses.add(status)
        if as_json:
            s.print_json(result)
        elif status != "failed" or result["records"]["seen"]:
            summarise(result)
        if message:
            s.tell(
                {"failed": "Error: ", "held": "Held: ", "interrupted": "Interrupted: "}.get(status, "Note: ")
                + message
            )
        if status == "interrupted":
            break
    raise typer.Exit(1 if statuses & {"failed", "interrupted"} else 3 if "held" in statuses else 0)


def _chosen(app: "App", names: list[str] | None, everything: bool) -> list[str]:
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

    app, scope, is_new = s.open_app(), checked_scope(full, since, until, limit), False
    try:
        source = edit_source(app, target, changes) if changes else app.source(target)
    except NotFound:
        if not any(sign in target for sign in "/.") and not Path(target).exists():
            raise
        source, is_new = source_for(app, target, name, changes)
    with watched(app, source.name) as control:
        result = harvest(app, source.name, scope, control)
    if is_new and result["status"] == "failed" and not result["records"]["seen"]:
        remove_source(app, source.name)  # a mistyped address should leave nothing behind
    report_runs([result], as_json)


@commands.command()
def approve(name: s.Name, dry_run: DryRun = False, as_json: s.Json = False) -> None:
    """Let a held run withdraw its items."""
    from stook.jobs.approve import approve
    from stook.views.status import staged_withdrawals

    app = s.open_app()
    if dry_run:
        return s.print_rows(
            staged_withdrawals(app, name, None), as_json, "id reason title", "Nothing would be withdrawn."
        )
    with watched(app, name) as control:
        result = approve(app, name, control)
    report_runs([result], as_json)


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
    from stook.jobs.reingest import Choice, reingest

    app, choice = s.open_app(), Choice(record or (), invalid=invalid, quarantined=quarantined, stale=stale)
    if dry_run and refetch:
        raise UsageError("--refetch has no dry run")
    if changes and not dry_run:
        raise UsageError("trial settings need --dry-run; save them with `stook source edit`")
    chosen = _chosen(app, names, everything)
    if dry_run:
        for name in chosen:
            (s.print_json if as_json else _print_forecast)(trial.dry_run(app, name, choice, changes))
        return

    def results() -> Iterator[dict[str, Any]]:
        for name in chosen:
            with watched(app, name) as control:
                result = reingest(app, name, choice, refetch=refetch, control=control)
            yield result

    report_runs(results(), as_json)


def _print_forecast(result: dict[str, Any]) -> None:
    from stook.cli.items import print_changes

    summarise(result)
    print(
        "  "
        + ", ".join(f"{count:,} {what.replace('_', ' ')}" for what, count in result["changes"].items())
        + "."
    )
    for rows, columns in ((result["properties"], "layer property items"), (result["tiers"], "from to items")):
        print(end="\n" * bool(rows))
        s.print_rows(rows, False, columns)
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
    report_runs([result], as_json)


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
    from scheduler.schedule import read_duration
    from stook.jobs.prune import prune

    app, age = s.open_app(), read_duration(older_than + "d" * older_than.isdecimal()) if older_than else None
    if not (keep or older_than) or (age == 0 and not (older_than or "").startswith("0")):
        raise UsageError("say what to drop: --keep N, or --older-than with an age such as 90d or 12w")
    chosen = _chosen(app, names, everything)
    planned = [prune(app, name, keep or 1, age) for name in chosen]
    total = sum(plan["versions"] for plan in planned)
    if dry_run or not total or not as_json:
        s.print_rows(planned, as_json, "source versions bytes")
    if total and not dry_run:
        s.confirm(f"Drop these {total:,} versions? Runs before them can no longer be undone.", yes)
        done = [prune(app, name, keep or 1, age, really=True) for name in chosen]
        s.print_rows(done, True, "") if as_json else print(
            f"Dropped {sum(plan['versions'] for plan in done):,} versions."
        )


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
    report_runs([result], as_json)

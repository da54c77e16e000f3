"""Show a run: its progress while it goes on, and its result when it has ended."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer

from stook.cli import shared as s
from stook.installation.garbage import start_collecting
from stook.installation.numbers import counted
from store.states import RunStatus

if TYPE_CHECKING:
    from stook.ingest.run.control import Control
    from stook.installation.app import App

_MESSAGE_LABELS = {RunStatus.FAILED: "Error", RunStatus.HELD: "Held", RunStatus.INTERRUPTED: "Interrupted"}


@contextmanager
def watched(app: "App", label: str) -> Iterator["Control"]:
    """Yield the Control for a run. On a terminal it shows a progress bar."""
    from stook.ingest.run.control import Control

    start_collecting()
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
    records = result["records"]
    items = result["items"]
    name = result["source"]
    if not result["run"] and not result.get("dry_run"):
        return print(f"{name}: nothing is stale.")
    counts = ", ".join(f"{records[key]:,} {key}" for key in list(records)[1:])
    label = f"run {result['run']}" if result["run"] else "dry run"
    print(f"{name}: {label} {result['status']}. {counted(records['seen'], 'record')}: {counts}.")
    kept_back = items["valid"] - result["delivered"]
    hint = f" Delivered: {result['delivered']:,}. Kept back: {kept_back:,}." if kept_back else ""
    has_problems = kept_back or items["invalid"] or records["quarantined"]
    if has_problems and not result.get("dry_run"):  # a dry run stores none
        hint += f" See why: stook problems {name}"
    print(f"  Items: {items['valid']:,} valid, {items['invalid']:,} invalid.{hint}")
    if changed := result.get("changed_ids"):
        print(f"  Ids that changed: {changed:,}. See which: stook problems {name} --code id.changed")


def failed_at_once(result: dict[str, Any]) -> bool:
    """Whether the run failed before it saw a record."""
    return result["status"] == RunStatus.FAILED and not result["records"]["seen"]


def report_runs(results: Iterable[dict[str, Any]], *, as_json: bool) -> None:
    """Print each result as it comes, then exit with the worst status."""
    statuses = set()
    for result in results:
        status = RunStatus(result["status"])
        statuses.add(status)
        if as_json:
            s.print_json(result)
        elif not failed_at_once(result):
            summarise(result)
        if result["message"]:
            s.tell(f"{_MESSAGE_LABELS.get(status, 'Note')}: {result['message']}")
        if status is RunStatus.INTERRUPTED:
            break
    if statuses & {RunStatus.FAILED, RunStatus.INTERRUPTED}:
        raise typer.Exit(1)
    raise typer.Exit(3 if RunStatus.HELD in statuses else 0)

"""Commands that tell how sources and their runs stand."""

import sys
from enum import StrEnum
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s
from stook.installation.errors import UsageError
from store.states import RunStatus

commands = s.new_group()
AnyName = Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this source.")]


class _ReportFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    HTML = "html"


@commands.command()
def status(name: AnyName = None, as_json: s.Json = False) -> None:
    """Show each source's health. Exits 1 if one is failing, empty or stale, else 3 if one is held."""
    from stook.views.status import Health, source_statuses

    rows = source_statuses(s.open_app(), name)
    columns: dict[str, Any] = {
        key: itemgetter(key) for key in ("source", "health", "last_success", "next_run")
    }
    columns |= {key: lambda row, key=key: row["items"][key] for key in ("valid", "invalid")}
    columns["delivered"] = itemgetter("delivered")
    columns |= {"quarantined": itemgetter("quarantined"), "note": _status_note}
    s.print_rows(rows, columns, "No sources yet. Add one: stook source add NAME URL", as_json=as_json)
    healths = {row["health"] for row in rows}
    if healths & {Health.FAILING, Health.EMPTY, Health.STALE}:
        raise typer.Exit(1)
    raise typer.Exit(3 if Health.HELD in healths else 0)


def _status_note(row: dict[str, Any]) -> str:
    run = row["last_run"] or {}
    notes = ["running"] if row["running"] else []
    if row["unfinished"]:
        notes.append(row["unfinished"])
    elif run.get("message") and run["status"] != RunStatus.RUNNING:
        notes.append(run["message"])
    if stale := row["stale_items"]:
        notes.append(f"{stale:,} stale items: stook reingest {row['source']} --stale")
    return "; ".join(notes)


@commands.command()
def runs(name: AnyName = None, limit: s.Limit = None, as_json: s.Json = False) -> None:
    """List runs, newest first. The table shows 20 unless --limit is given."""
    from stook.ingest.run.result import RECORD_COUNTS
    from stook.views.runs import list_runs

    columns: dict[str, Any] = {
        key: itemgetter(key) for key in ("run", "source", "kind", "status", "started", "started_by")
    }
    columns |= {key: lambda row, key=key: row["records"][key] for key in RECORD_COUNTS} | {
        "message": itemgetter("message")
    }
    s.print_rows(
        list_runs(s.open_app(), name, limit or (None if as_json else 20)),
        columns,
        "No runs yet.",
        as_json=as_json,
    )


@commands.command()
def problems(
    name: s.Name,
    code: Annotated[str | None, typer.Option(help="List every problem with this code.")] = None,
    severity: Annotated[str | None, typer.Option(help="error, warning or note.")] = None,
    record: Annotated[str | None, typer.Option(help="Only this record's.")] = None,
    limit: s.Limit = None,
    as_json: s.Json = False,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Write the full list for the provider, as CSV.")
    ] = False,
) -> None:
    """Show a source's problems by code and value, with remedies. --json and the filters list each one."""
    from stook.views.problems import grouped_problems, list_problems

    app = s.open_app()
    if as_csv:
        if as_json or severity or record or limit:
            raise UsageError("--csv gives a full list, so it goes only with --code")
        from stook.views import provider_problems

        for piece in provider_problems.as_csv(provider_problems.full_list(app, name, code)):
            sys.stdout.buffer.write(piece.encode())
        return None
    is_filtered = code or severity or record
    if as_json or is_filtered:
        rows = list_problems(app, name, code, severity, record, limit)
        return s.print_rows(
            rows, "severity code record item property value detail", "No problems.", as_json=as_json
        )
    groups = grouped_problems(app, name)[:limit]
    print_problem_groups(groups)
    s.tell(f"List all of one kind: stook problems {name} --code CODE" if groups else "No problems.")
    if any(group["rule"] for group in groups):
        s.tell(f"Have the rules written for you: stook rules suggest {name} > {name}.toml")


def print_problem_groups(groups: list[dict[str, Any]]) -> None:
    for group in groups:
        print(f"{group['severity']:7}  {group['code']} ({group['count']:,})  {group['message']}")
        is_an_error = group["severity"] == "error"
        values = group["values"][: None if is_an_error else 3]
        for found in values if any(one["value"] for one in values) else ():
            quoted = found["value"][:100] or "(no value)"
            print(
                f"{found['count']:>15,}  {s.printable('  '.join(filter(None, (found['property'], quoted))))}"
            )
        if (more := group["distinct"] - len(values)) > 0:
            print(f"{'':15}  and {more:,} other values")
        for example in group["examples"][: None if is_an_error or group["distinct"] < 2 else 1]:
            parts = (example["item"] or example["record"], example["detail"][:200])
            if any(parts):
                print(f"         e.g. {s.printable('  '.join(filter(None, parts)))}")
        if group["remedy"] != "Nothing.":
            print(f"         {group['remedy']}")
        if group["rule"]:
            print("         The rule to write, with your part in capitals:")
            print("\n".join(f"           {line}" for line in group["rule"].splitlines()))


@commands.command()
def report(
    name: s.Name,
    format_: Annotated[
        str | None,
        typer.Option("--format", "-f", help="text, json, csv or html. Default: by --out, else text."),
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write it to this file.")] = None,
    as_json: s.Json = False,
) -> None:
    """Report a source's quality: counts, tiers, fullness, problems and what the crosswalk did not take."""
    from contextlib import redirect_stdout
    from io import StringIO

    from stook.delivery.whole_files import whole_file
    from stook.installation.spreadsheets import write_csv
    from stook.views.report import CSV_COLUMNS, report, report_rows

    chosen = _ReportFormat.JSON if as_json else _report_format(format_, out)
    app = s.open_app()
    data = report(app, name)
    text = StringIO()
    with redirect_stdout(text):
        if chosen is _ReportFormat.JSON:
            s.print_json(data)
        elif chosen is _ReportFormat.CSV:
            write_csv(text, CSV_COLUMNS, report_rows(data))
        elif chosen is _ReportFormat.HTML:
            from stook.web.report_file import standalone_report

            print(standalone_report(app, data))
        else:
            _print_report(data)
    if out is None or str(out) == "-":
        return print(end=text.getvalue())
    with whole_file(out) as file:
        file.write(text.getvalue().encode())


def _report_format(asked: str | None, out: Path | None) -> _ReportFormat:
    """The format that is asked for, or else the one that the file's suffix names, or else text."""
    known = list(_ReportFormat)
    if not asked:
        suffix = out.suffix.lower().removeprefix(".") if out else ""
        return _ReportFormat(suffix) if suffix in known else _ReportFormat.TEXT
    if asked not in known:
        raise UsageError(f"the format is text, json, csv or html, not {asked!r}")
    return _ReportFormat(asked)


def _print_report(data: dict[str, Any]) -> None:
    from stook.views.report import report_rows

    rows = [
        row for row in report_rows(data) if row["section"] not in ("problems", "untaken", "steps", "advice")
    ]
    columns: dict[str, Any] = {
        key: lambda row, key=key: row.get(key) for key in ("section", "name", "count", "change")
    }
    columns["share"] = lambda row: None if row.get("share") is None else f"{row['share']:.0%}"
    columns["change"] = lambda row: f"{row['change']:+,}" if row.get("change") else None
    s.print_table(rows, columns)
    print(f"Changes are since run {data['change']['since_run']}.\n" if data["change"] else "")
    _print_steps(data)
    print_problem_groups(data["problems"])
    _print_untaken(data["untaken"])


def _print_steps(data: dict[str, Any]) -> None:
    if data["steps"]:
        print("What would raise the metadata tier, with the items that each step would lift:")
    for step in data["steps"]:
        reached = ", ".join(f"lifts {count:,} to tier {tier}" for tier, count in step["to"].items())
        condition = f", if {step['condition']}" if step["condition"] else ""
        print(f"{step['items']:>9,}  {step['step']} ({reached}){condition}\n{'':11}{step['command']}")
    if data["advice"]:
        print("What items lack for their next tier:")
    for lack in data["advice"]:
        print(f"{lack['items']:>9,}  {lack['step']}")
    if language := data["language"]:
        print(f"{language['finding']}\n{'':11}{language['command']}")
    if data["advice"]:
        print()


def _print_untaken(untaken: dict[str, Any]) -> None:
    if untaken["elements"]:
        print(f"\n{untaken['missed']:,} of {untaken['values']:,} text values reached no layer. Not taken:")
        s.print_table(untaken["elements"], "element count example")

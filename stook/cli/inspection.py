"""Commands that tell how sources and their runs stand."""

from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s

commands = s.new_group()
AnyName = Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this source.")]


@commands.command()
def status(name: AnyName = None, as_json: s.Json = False) -> None:
    """Show each source's health. Exits 1 if one is failing or stale, else 3 if one is held."""
    from stook.views.status import source_statuses

    rows = source_statuses(s.open_app(), name)
    columns: dict[str, Any] = {
        key: itemgetter(key) for key in ("source", "health", "last_success", "next_run")
    }
    columns |= {key: lambda row, key=key: row["items"][key] for key in ("valid", "invalid")}
    columns |= {"quarantined": itemgetter("quarantined"), "note": _status_note}
    s.print_rows(rows, as_json, columns, "No sources yet. Add one: stook source add NAME URL")
    words = {row["health"] for row in rows}
    raise typer.Exit(1 if words & {"failing", "stale"} else 3 if "held" in words else 0)


def _status_note(row: dict[str, Any]) -> str:
    run, stale = row["last_run"] or {}, row["stale_items"]
    notes = ["running" * row["running"], run.get("message") if run.get("status") != "running" else ""]
    return "; ".join(
        filter(None, [*notes, f"{stale:,} stale items: stook reingest {row['source']} --stale" * bool(stale)])
    )


@commands.command()
def runs(name: AnyName = None, limit: s.Limit = None, as_json: s.Json = False) -> None:
    """List runs, newest first. The table shows 20 unless --limit is given."""
    from stook.ingest.run.result import RECORD_COUNTS
    from stook.views.runs import list_runs

    columns: dict[str, Any] = {key: itemgetter(key) for key in ("run", "source", "kind", "status", "started")}
    columns |= {key: lambda row, key=key: row["records"][key] for key in RECORD_COUNTS} | {
        "message": itemgetter("message")
    }
    s.print_rows(
        list_runs(s.open_app(), name, limit or (None if as_json else 20)), as_json, columns, "No runs yet."
    )


@commands.command()
def problems(
    name: s.Name,
    code: Annotated[str | None, typer.Option(help="List every problem with this code.")] = None,
    severity: Annotated[str | None, typer.Option(help="error, warning or note.")] = None,
    record: Annotated[str | None, typer.Option(help="Only this record's.")] = None,
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """Show a source's problems by code, with what to do. --json and the filters list them one by one."""
    from stook.views.problems import grouped_problems, list_problems

    app = s.open_app()
    if as_json or code or severity or record:
        rows = list_problems(app, name, code, severity, record, limit)
        return s.print_rows(rows, as_json, "severity code record item property value detail", "No problems.")
    groups = grouped_problems(app, name)[:limit]
    print_problem_groups(groups)
    s.tell(f"List all of one kind: stook problems {name} --code CODE" if groups else "No problems.")


def print_problem_groups(groups: list[dict[str, Any]]) -> None:
    for group in groups:
        print(f"{group['severity']:7}  {group['code']} ({group['count']:,})  {group['message']}")
        for example in group["examples"]:
            parts = (
                example["item"] or example["record"],
                example["property"],
                example["value"][:80],
                example["detail"][:200],
            )
            print(end=f"         e.g. {s.printable('  '.join(filter(None, parts)))}\n" * any(parts))
        print(end=f"         {group['remedy']}\n" * (group["remedy"] != "Nothing."))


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

    from stook.delivery.outputs import whole_file
    from stook.installation.errors import UsageError
    from stook.installation.spreadsheets import write_csv
    from stook.views.report import CSV_COLUMNS, report, report_rows

    suffix = out.suffix.lower()[1:] if out else ""
    chosen = "json" if as_json else format_ or (suffix if suffix in ("json", "csv", "html") else "text")
    if chosen not in ("text", "json", "csv", "html"):
        raise UsageError(f"the format is text, json, csv or html, not {chosen!r}")
    data, text = report(s.open_app(), name), StringIO()
    with redirect_stdout(text):
        if chosen == "json":
            s.print_json(data)
        elif chosen == "csv":
            write_csv(text, CSV_COLUMNS, report_rows(data))
        elif chosen == "html":
            from stook.web.templating import standalone_report

            print(standalone_report(data))
        else:
            rows = [row for row in report_rows(data) if row["section"] not in ("problems", "untaken")]
            columns: dict[str, Any] = {
                key: lambda row, key=key: row.get(key) for key in ("section", "name", "count", "change")
            }
            s.print_rows(
                rows,
                False,
                columns | {"share": lambda row: None if row.get("share") is None else f"{row['share']:.0%}"},
            )
            print()
            print_problem_groups(data["problems"])
            _print_untaken(data["untaken"])
    if out is None or str(out) == "-":
        return print(end=text.getvalue())
    with whole_file(out) as file:
        file.write(text.getvalue().encode())


def _print_untaken(untaken: dict[str, Any]) -> None:
    if untaken["elements"]:
        print(f"\n{untaken['missed']:,} of {untaken['values']:,} text values reached no layer. Not taken:")
        columns = {key: itemgetter(key) for key in ("element", "count", "example")}
        s.print_rows(untaken["elements"], False, dict(columns))

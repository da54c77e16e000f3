"""stook source ..., probe and settings."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from stook.cli import shared as s
from stook.cli.source_options import OF_A_SOURCE, WHICH_LIST, Changes, tell_of_idle_settings, with_settings
from stook.installation.numbers import counted
from store.states import RunStatus

group = s.new_group("Add, change and remove sources.")
commands = s.new_group()
Location = Annotated[
    str, typer.Argument(metavar="URL|PATH", help="An OAI-PMH base URL, or a file, folder or ZIP.")
]


@group.command()
@with_settings(*OF_A_SOURCE)
def add(name: s.Name, location: Location, *, changes: Changes, as_json: s.Json = False) -> None:
    """Add a source."""
    from stook.sources.manage import add_source
    from stook.views.status import source_data

    app = s.open_app()
    source = add_source(app, name, location, changes)
    tell_of_idle_settings(app, name)
    if as_json:
        s.print_json(source_data(source))
    else:
        print(f"Added {name}. Next: stook harvest {name}")


@group.command()
@with_settings(*OF_A_SOURCE)
def edit(
    name: s.Name,
    url: Annotated[str | None, typer.Option(metavar="URL|PATH", help="A new location.")] = None,
    *,
    changes: Changes,
    as_json: s.Json = False,
) -> None:
    """Change a source's settings."""
    from stook.jobs.edit_source import edit_source
    from stook.views.status import source_data, source_statuses

    app = s.open_app()
    before = app.source(name)
    source = edit_source(app, name, changes, url)
    tell_of_idle_settings(app, name)
    stale = source_statuses(app, name)[0]["stale_items"]
    if as_json:
        return s.print_json(source_data(source) | {"stale_items": stale})
    print(f"Changed {name}.")
    lost_watermark = before.watermark and not source.watermark
    if lost_watermark or changes.get("fetch_mets"):
        print(f"Next: stook harvest {name} --full")
    elif stale or "xslt" in changes or "mapper" in changes:
        print(
            f"{counted(stale, 'item is', 'items are')} stale. "
            f"Next: stook reingest {name} (with --dry-run to see the effect first)"
        )


@group.command("list")
def list_(as_json: s.Json = False) -> None:
    """List the sources."""
    from stook.views.status import list_sources

    s.print_rows(
        list_sources(s.open_app()),
        "name prefix set schedule paused url",
        "No sources yet. Add one: stook source add NAME URL",
        as_json=as_json,
    )


@group.command()
def show(name: s.Name, as_json: s.Json = False) -> None:
    """Show a source's settings and its next run times."""
    from stook.views.status import source_data

    data = source_data(s.open_app().source(name))
    if as_json:
        return s.print_json(data)
    settings = data.pop("settings")
    s.print_fields(data | settings)


@group.command()
def pause(name: s.Name) -> None:
    """Stop scheduling a source. Its items stay published."""
    from stook.sources.manage import set_paused

    set_paused(s.open_app(), name, paused=True)
    print(f"Paused {name}.")


@group.command()
def resume(name: s.Name) -> None:
    """Schedule a paused source again."""
    from stook.sources.manage import set_paused

    set_paused(s.open_app(), name, paused=False)
    print(f"Resumed {name}.")


@group.command()
def remove(name: s.Name, yes: s.Yes = False) -> None:
    """Remove a source and its records. What was delivered stays as a deletion."""
    from stook.installation.errors import StookError
    from stook.jobs.remove_source import remove_source
    from stook.views.status import source_statuses

    app = s.open_app()
    count = sum(source_statuses(app, name)[0]["items"].values())
    s.confirm(f"Remove {name}, with its {counted(count, 'item')} and all its history?", yes=yes)
    result = remove_source(app, name)
    if result["status"] != RunStatus.OK:
        raise StookError(f"{name} is only partly removed ({result['message']}); run this again")
    print(f"Removed {name}.")


@group.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="TOML or CSV.")],
    encoding: s.Encoding = None,
    as_json: s.Json = False,
) -> None:
    """Add or update sources from a file, all or nothing."""
    from stook.jobs.edit_source import import_sources

    app = s.open_app()
    done = import_sources(app, file, encoding)
    for name in (*done["added"], *done["updated"]):
        tell_of_idle_settings(app, name)
    if as_json:
        return s.print_json(done)
    print(f"Added {len(done['added'])} sources, updated {len(done['updated'])}.")
    if done["rule_sets"]:
        print(f"Loaded the rule sets {', '.join(done['rule_sets'])}. Next: stook reingest --all --stale")


@group.command()
def export(
    file: Annotated[str, typer.Argument(help="A .toml or .csv file, or - for standard output.")] = "-",
    out: Annotated[str | None, typer.Option(help="The same as FILE.")] = None,
    format_: Annotated[
        str | None,
        typer.Option("--format", "-f", help="toml or csv. Default: by the file's name, else toml."),
    ] = None,
) -> None:
    """Write all sources and rule sets in a form that `import` reads."""
    from io import StringIO

    from stook.delivery.whole_files import whole_file
    from stook.installation.errors import UsageError
    from stook.sources.transfer import export_sources

    if format_ not in (None, "toml", "csv"):
        raise UsageError(f"the format is toml or csv, not {format_!r}")
    text = StringIO()
    target = out or file
    as_csv = format_ == "csv" if format_ else target.lower().endswith(".csv")
    export_sources(s.open_app(), text, as_csv=as_csv)
    if target == "-":
        sys.stdout.write(text.getvalue())
    else:
        with whole_file(Path(target)) as opened:
            opened.write(text.getvalue().encode())


@commands.command()
@with_settings(*WHICH_LIST)
def probe(
    url: Annotated[str, typer.Argument(help="An OAI-PMH base URL.")],
    *,
    changes: Changes,
    as_json: s.Json = False,
) -> None:
    """Show what an endpoint offers, and what it does wrong."""
    from stook.jobs.probe import probe_endpoint

    data = probe_endpoint(s.open_app(), url, changes)
    if as_json:
        return s.print_json(data)
    s.print_fields({key: value for key, value in data.items() if not isinstance(value, list)})
    for rows, columns in (
        (data["formats"], "prefix maps_as namespace"),
        (data["sets"][:50], "spec name"),
        (data["samples"], "record valid title errors"),
    ):
        if rows:
            print()
            s.print_table(rows, columns)
    if len(data["sets"]) > 50:
        print(f"\nThere are {len(data['sets']):,} sets; --json lists all.")
    print(
        "\n" + ("\n".join(f"Fault: {s.printable(fault)}" for fault in data["faults"]) or "No faults found.")
    )


@commands.command()
def settings(as_json: s.Json = False) -> None:
    """List the settings of the installation and of a source."""
    from stook.views.settings import setting_rows

    s.print_rows(setting_rows(), "scope name default description", as_json=as_json)

"""Commands that look at sources, runs, records and items."""

import sys
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s

commands = s.new_group()
AnyName = Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this source.")]
Words = Annotated[list[str] | None, typer.Option(help="Words that this must have.")]
Filter = Annotated[str | None, typer.Option(help="Only items with this value.")]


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
    from stook.views.runs import RECORD_COUNTS, list_runs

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
def items(
    name: s.Name,
    valid: Annotated[
        bool | None, typer.Option("--valid/--invalid", help="Only valid, or only invalid, items.")
    ] = None,
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """List a source's live items."""
    from stook.views.items import list_items

    s.print_rows(
        islice(list_items(s.open_app(), name, valid), limit),
        as_json,
        "id valid metadata_tier record title",
        "No items.",
    )


def _value(statement: dict[str, Any]) -> str:
    value = s.printable(statement["value"])
    return (
        f"<{value}>"
        if statement.get("is_reference")
        else value + (f" @{statement['language']}" if statement["language"] else "")
    )


def print_layers(layers: dict[str, Any]) -> None:
    for name, layer in layers.items():
        print(f"\n{name.upper()} LAYER")
        for (subject, kind), statements in groupby(layer["statements"], itemgetter("subject", "class")):
            print(f"  {s.printable(kind)} <{s.printable(subject)}>")
            for statement in statements:
                print(f"    {s.printable(statement['property']):26}{' ' + _value(statement)}")
        for statement in layer["suppressed"]:
            print(f"  suppresses {statement['property']} {_value(statement)}")


def print_item(data: dict[str, Any]) -> None:
    s.print_fields(
        {
            key: data[key]
            for key in ("id", "title", "source", "record", "valid", "metadata_tier", "content_tier")
        }
    )
    print_layers(data["layers"])
    notes = [
        f"{p['severity']}: {p['code']} {p['property']} {p['value'][:60]}: "
        f"{p['message']} {p['remedy'].removeprefix('Nothing.')}"
        for p in data["problems"]
    ]
    notes += [f"tier: {step}" for step in data["tier_advice"]]
    notes += [
        f"in collection: {collection['name']} ({collection['title']})" for collection in data["collections"]
    ]
    notes += [f"same object: {other['id']}" for other in data["same_object"]]
    notes += [f"related: {other['property']} {other['direction']} {other['id']}" for other in data["related"]]
    print(end="".join(f"\n{s.printable(note)}" for note in notes) + "\n" * bool(notes))


@commands.command()
def show(
    item: s.ItemId,
    merged: Annotated[
        bool, typer.Option("--merged", help="With other providers' descriptions of the same object.")
    ] = False,
    format_: Annotated[
        str | None, typer.Option("--format", "-f", help="Print it in an export format.")
    ] = None,
    as_json: s.Json = False,
) -> None:
    """Show an item's three layers."""
    from stook.delivery.linked_data import item_document
    from stook.views.items import item_data, merged_data

    app = s.open_app()
    if format_:
        return print(end=item_document(app, item, format_, merged))
    data = merged_data(app, item) if merged else item_data(app, item)
    if as_json:
        return s.print_json(data)
    print_item(data)
    for other in data.get("descriptions", ()):
        print(f"\nAS DESCRIBED BY {s.printable(other['data_provider'])} ({other['id']})")
        print_layers(other["layers"])


@commands.command()
def explain(
    item: s.ItemId,
    property_: Annotated[
        str | None, typer.Argument(metavar="[PROPERTY]", help="Only this one, such as dc:title.")
    ] = None,
    as_json: s.Json = False,
) -> None:
    """Say where each of an item's values came from."""
    from stook.views.items import explain

    rows = explain(s.open_app(), item, property_)
    if as_json or not rows:
        return s.print_rows(rows, as_json, "", f"The item has no {property_}.")
    print(f"Record {s.printable(rows[0]['record'])}, version {rows[0]['version']}, run {rows[0]['run']}")
    for row in rows:
        print(
            f"{row['layer']:10}  {'suppresses ' * row['suppresses']}"
            f"{s.printable(row['property'])}  {_value(row)}"
        )
        basis = f"; derived from “{row['derived_from']}”" * bool(row["derived_from"])
        agent = f" ({row['agent']}, confidence {row['confidence']})" if row["confidence"] is not None else ""
        print(f"{'':12}  from {s.printable(row['explanation'] + agent + basis)}")


@commands.command()
def raw(
    name: s.Name,
    record: s.RecordKey,
    version: Annotated[int | None, typer.Option(min=1, help="An earlier version.")] = None,
) -> None:
    """Print a record as it was received."""
    from stook.views.history import original

    sys.stdout.buffer.write(original(s.open_app(), name, record, version) + b"\n" * sys.stdout.isatty())


@commands.command()
def history(name: s.Name, record: s.RecordKey, as_json: s.Json = False) -> None:
    """List a record's versions."""
    from stook.views.history import history

    s.print_rows(
        history(s.open_app(), name, record),
        as_json,
        "version run kind stored datestamp deleted fault",
        "Nothing has been received.",
    )


def print_changes(changes: list[dict[str, Any]]) -> None:
    for change in changes:
        print(
            f"{'+' if change['change'] == 'added' else '-'} {change['layer']:10} "
            f" {s.printable(change['property'])}  {_value(change)}"
        )


@commands.command()
def diff(
    name: s.Name,
    record: s.RecordKey,
    old: Annotated[int | None, typer.Argument(help="Default: the version before NEW.")] = None,
    new: Annotated[int | None, typer.Argument(help="Default: the current version.")] = None,
    xml: Annotated[bool, typer.Option("--xml", help="Compare the XML, not the statements.")] = False,
    as_json: s.Json = False,
) -> None:
    """Show what changed between two versions of a record."""
    from stook.views.history import statement_diff, xml_diff

    if xml:
        return print(end=xml_diff(s.open_app(), name, record, old, new))
    changes = statement_diff(s.open_app(), name, record, old, new)
    if as_json or not changes:
        return s.print_rows(changes, as_json, "", "No statement differs; --xml compares the XML.")
    for item, own in groupby(changes, itemgetter("item")):
        print(item)
        print_changes(list(own))


@commands.command()
def tree(
    item: s.ItemId,
    page: Annotated[int, typer.Option(min=1, help="Which page of its children.")] = 1,
    limit: Annotated[int, typer.Option(min=1, help="Children on a page.")] = 50,
    as_json: s.Json = False,
) -> None:
    """Show an item among its ancestors, siblings and children."""
    from stook.views.tree import tree

    data = tree(s.open_app(), item, page, limit)
    if as_json:
        return s.print_json(data)

    def line(depth: int, entry: dict[str, Any], sign: str = "-") -> None:
        print(
            f"{'  ' * depth}{sign} {s.printable(entry['title'])}  "
            f"{entry['id']}{'  (no object)' * (entry['kind'] == 'context')}"
        )

    alone = {"ancestors": [], "before": [], "after": [], "position": 1, "siblings": 1}
    for hierarchy in data["hierarchies"] or [alone]:
        depth = len(hierarchy["ancestors"])
        for level, ancestor in enumerate(hierarchy["ancestors"]):
            line(level, ancestor)
        earlier = hierarchy["position"] - 1 - len(hierarchy["before"])
        later = hierarchy["siblings"] - hierarchy["position"] - len(hierarchy["after"])
        print(end=f"{'  ' * depth}… {earlier:,} earlier\n" * bool(earlier))
        entries = [
            *((depth, e, "-") for e in hierarchy["before"]),
            (depth, data, ">"),
            *((depth + 1, e, "-") for e in data["children"]),
        ]
        for entry in entries:
            line(*entry)
        print(
            end=f"{'  ' * (depth + 1)}… page {page} of {data['pages']}; --page shows another\n"
            * (data["pages"] > 1)
        )
        for sibling in hierarchy["after"]:
            line(depth, sibling)
        print(end=f"{'  ' * depth}… {later:,} later\n" * bool(later))


@commands.command(context_settings={"ignore_unknown_options": True})
def search(
    words: Annotated[list[str] | None, typer.Argument(help="All must occur. One may end in *.")] = None,
    who: Words = None,
    what: Words = None,
    where: Words = None,
    when: Annotated[str | None, typer.Option(help="A year or period that a date must overlap.")] = None,
    has_met: Annotated[
        list[str] | None, typer.Option(help="A person, place, event or time. May be repeated.")
    ] = None,
    about: Words = None,
    source: Filter = None,
    collection: Filter = None,
    type_: Annotated[str | None, typer.Option("--type", help="Only items with this value.")] = None,
    rights: Filter = None,
    tier: Filter = None,
    year: Filter = None,
    within: Annotated[str | None, typer.Option(metavar="ITEM", help="Only below this item or level.")] = None,
    facets: Annotated[
        bool, typer.Option("--facets", help="Also count by facet. With --json, print one object.")
    ] = False,
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """Search all layers. The table shows 20 items unless --limit is given."""
    from stook.errors import UsageError
    from stook.views.search import search_items

    if unknown := [word for word in words or () if word.startswith("--") and word[2:3].isalpha()]:
        raise UsageError(f"there is no option {unknown[0]}; `stook search --help` lists them")
    asked = {"who": who, "what": what, "where": where, "has_met": has_met, "about": about}
    typed = {"q": " ".join(words or ()), "when": when, "within": within} | {
        key: ";".join(texts or ()) for key, texts in asked.items()
    }
    typed |= {
        "source": source,
        "collection": collection,
        "type": type_ and type_.upper(),
        "rights": rights,
        "tier": tier and tier.upper(),
        "year": year,
    }
    app = s.open_app()
    if source:
        app.source(source)  # a mistyped name is an error, not an empty result
    found = search_items(app, typed, limit or (None if as_json else 20), facets=facets)
    if as_json:
        return s.print_json(found) if facets else s.print_rows(found["items"], True, "")
    for match in found["collections"]:
        print(f"Collection {match['name']}: {s.printable(match['title'])} ({match['items']:,} items)")
    s.print_rows(found["items"], False, "id type year title")
    for name, counts in found["facets"].items():
        print(f"{name}: {s.printable([f'{value} ({count:,})' for value, count in counts])}")
    s.tell(f"{found['total']:,} items found.")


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
    """Report a source's quality: counts, tiers, fullness and problems."""
    from contextlib import redirect_stdout
    from io import StringIO

    from stook.delivery.outputs import whole_file
    from stook.errors import UsageError
    from stook.spreadsheets import write_csv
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
            rows = [row for row in report_rows(data) if row["section"] != "problems"]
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
    if out is None or str(out) == "-":
        return print(end=text.getvalue())
    with whole_file(out) as file:
        file.write(text.getvalue().encode())

"""Commands that look at items and the records behind them."""

import sys
from itertools import groupby, islice
from operator import itemgetter
from typing import Annotated, Any

import typer

from stook.cli import shared as s

commands = s.new_group()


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
        islice(list_items(s.open_app(), name, valid=valid), limit),
        "id valid delivered metadata_tier record title",
        "No items.",
        as_json=as_json,
    )


def _value(statement: dict[str, Any]) -> str:
    value = s.printable(statement["value"])
    if statement.get("is_reference"):
        return f"<{value}>"
    return f"{value} @{statement['language']}" if statement["language"] else value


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
    data = data | {"content_tier": data["content_tier"] or "unknown"}
    s.print_fields(
        {
            key: data[key]
            for key in (
                "id",
                "title",
                "source",
                "record",
                "valid",
                "delivered",
                "metadata_tier",
                "content_tier",
            )
        }
    )
    print_layers(data["layers"])
    notes = [
        f"{p['severity']}: {p['code']} {p['property']} {p['value'][:60]}: "
        f"{p['message']} {p['remedy'].removeprefix('Nothing.')}"
        for p in data["problems"]
    ]
    notes += [f"To raise the tier, {step}" for step in data["tier_advice"]]
    notes += [
        f"in collection: {collection['name']} ({collection['title']})" for collection in data["collections"]
    ]
    notes += [f"same object: {other['id']}" for other in data["same_object"]]
    notes += [f"related: {other['property']} {other['direction']} {other['id']}" for other in data["related"]]
    if notes:
        print()
    for note in notes:
        print(s.printable(note))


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
        return print(end=item_document(app, item, format_, merged=merged))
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
        return s.print_rows(rows, "", f"The item has no {property_}.", as_json=as_json)
    print(f"Record {s.printable(rows[0]['record'])}, version {rows[0]['version']}, run {rows[0]['run']}")
    print_origins(rows)


def print_origins(rows: list[dict[str, Any]]) -> None:
    for row in rows:
        verb = "suppresses " if row["suppresses"] else ""
        print(f"{row['layer']:10}  {verb}{s.printable(row['property'])}  {_value(row)}")
        basis = f"; derived from “{row['derived_from']}”" if row["derived_from"] else ""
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

    data = original(s.open_app(), name, record, version)
    sys.stdout.buffer.write(data + b"\n" if sys.stdout.isatty() else data)


@commands.command()
def history(name: s.Name, record: s.RecordKey, as_json: s.Json = False) -> None:
    """List a record's versions."""
    from stook.views.history import history

    s.print_rows(
        history(s.open_app(), name, record),
        "version run kind stored datestamp deleted fault",
        "Nothing has been received.",
        as_json=as_json,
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
        return s.print_rows(changes, "", "No statement differs; --xml compares the XML.", as_json=as_json)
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
    alone = {"ancestors": [], "before": [], "after": [], "position": 1, "siblings": 1}
    for hierarchy in data["hierarchies"] or [alone]:
        _print_hierarchy(data, hierarchy)


def _print_hierarchy(item: dict[str, Any], hierarchy: dict[str, Any]) -> None:
    """Print an item under one of its parents, with its nearest siblings and a page of its children."""
    depth = len(hierarchy["ancestors"])
    indent = "  " * depth
    for level, ancestor in enumerate(hierarchy["ancestors"]):
        _print_tree_line(level, ancestor)
    if earlier := hierarchy["position"] - 1 - len(hierarchy["before"]):
        print(f"{indent}… {earlier:,} earlier")
    for sibling in hierarchy["before"]:
        _print_tree_line(depth, sibling)
    _print_tree_line(depth, item, sign=">")
    for child in item["children"]:
        _print_tree_line(depth + 1, child)
    if item["pages"] > 1:
        print(f"{indent}  … page {item['page']} of {item['pages']}; --page shows another")
    for sibling in hierarchy["after"]:
        _print_tree_line(depth, sibling)
    if later := hierarchy["siblings"] - hierarchy["position"] - len(hierarchy["after"]):
        print(f"{indent}… {later:,} later")


def _print_tree_line(depth: int, entry: dict[str, Any], sign: str = "-") -> None:
    from mapping.model import ItemKind

    remark = "  (no object)" if entry["kind"] == ItemKind.CONTEXT else ""
    print(f"{'  ' * depth}{sign} {s.printable(entry['title'])}  {entry['id']}{remark}")

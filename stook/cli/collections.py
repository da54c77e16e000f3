"""stook collection ..."""

from typing import Annotated

import typer

from stook.cli import shared as s
from stook.cli.curation import report_change
from stook.cli.items import print_layers

group = s.new_group("Gather items into collections.")
Name = Annotated[str, typer.Argument(metavar="NAME", help="The collection.")]


@group.command("add", help="Add a collection.")
@group.command(
    "edit", help="Change a collection. A repeated option replaces the old list; an empty one clears it."
)
def save(
    context: typer.Context,
    name: Name,
    title: Annotated[str | None, typer.Option(help="dc:title.")] = None,
    description: Annotated[str | None, typer.Option(help="dc:description.")] = None,
    property_: Annotated[
        list[str] | None,
        typer.Option("--property", "-p", metavar="NAME[@LANG]=VALUE", help="Any other property."),
    ] = None,
    source: Annotated[list[str] | None, typer.Option(help="Take all of this source's items.")] = None,
    set_: Annotated[
        list[str] | None, typer.Option("--set", metavar="SOURCE:SET", help="Take this OAI set's items.")
    ] = None,
    search: Annotated[
        str | None,
        typer.Option(metavar="WORDS", help="Take the items that this search finds, now and later."),
    ] = None,
    item: Annotated[list[str] | None, typer.Option(help="Take this item. Their order is kept.")] = None,
    highlight: Annotated[list[str] | None, typer.Option(metavar="ITEM", help="A key object.")] = None,
    parent: Annotated[str | None, typer.Option(help="The collection that this is part of.")] = None,
    kind: Annotated[str | None, typer.Option(help="holdings or referential.")] = None,
    deliver: Annotated[
        bool | None, typer.Option("--deliver/--no-deliver", help="Deliver it as a record of its own.")
    ] = None,
) -> None:
    from stook.curation.collections import Change
    from stook.jobs.refresh import save_collection
    from stook.views.collections import collection_data

    named = [
        (key, value)
        for key, value in (("dc:title", title), ("dc:description", description))
        if value is not None
    ]
    change = Change(
        properties=[*named, *s.pairs(property_)],
        kind=kind,
        parent=parent,
        sources=source or None,
        sets=set_ or None,
        search=search,
        items=item or None,
        highlights=highlight or None,
        deliver=deliver,
    )
    app = s.open_app()
    notes = save_collection(app, name, change, new=context.info_name == "add")
    data = collection_data(app, name, limit=1)
    notes += [
        f"Not delivered as a record: {p['message']} Give it with --property {p['property']}=VALUE."
        for p in data["problems"]
    ]
    report_change(f"{name} has {data['items']:,} delivered items.", notes)


@group.command("list")
def list_(as_json: s.Json = False) -> None:
    """List the collections: the operator's, and those that sources describe."""
    from stook.views.collections import list_collections

    s.print_rows(
        list_collections(s.open_app()), "name origin kind items title", "No collections.", as_json=as_json
    )


@group.command()
def show(name: Name, limit: s.Limit = None, as_json: s.Json = False) -> None:
    """Show a collection's layers and members. The text shows 20 unless --limit is given."""
    from stook.views.collections import collection_data

    data = collection_data(s.open_app(), name, limit=limit or (None if as_json else 20))
    if as_json:
        return s.print_json(data)
    s.print_fields(
        {key: data[key] for key in ("name", "title", "kind", "origin", "parent", "items", "delivered")}
    )
    print_layers(data["layers"])
    print()
    s.print_table(data["members"], "id title")


@group.command()
def remove(name: Name, yes: s.Yes = False) -> None:
    """Remove a collection. Its members stay."""
    from stook.jobs.refresh import remove_collection

    s.confirm(f"Remove the collection {name} and its description?", yes=yes)
    report_change(f"Removed {name}.", remove_collection(s.open_app(), name))

"""The search command."""

from typing import Annotated

import typer

from stook.cli import shared as s

commands = s.new_group()
Words = Annotated[list[str] | None, typer.Option(help="Words that this must have.")]
Filter = Annotated[str | None, typer.Option(help="Only items with this value.")]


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
    from stook.installation.errors import UsageError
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
        return s.print_json(found) if facets else s.print_json_lines(found["items"])
    for match in found["collections"]:
        print(f"Collection {match['name']}: {s.printable(match['title'])} ({match['items']:,} items)")
    s.print_table(found["items"], "id type year title")
    for name, counts in found["facets"].items():
        print(f"{name}: {s.printable([f'{value} ({count:,})' for value, count in counts])}")
    s.tell(f"{found['total']:,} items found.")

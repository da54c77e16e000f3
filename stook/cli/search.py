"""The search command."""

from typing import Annotated

import typer

from stook.cli import shared as s
from stook.installation.numbers import counted

commands = s.new_group()
Texts = list[str] | None


@commands.command(context_settings={"ignore_unknown_options": True})
def search(
    words: Annotated[Texts, typer.Argument(metavar="WORDS", help="All must occur. One may end in *.")] = None,
    who: Annotated[Texts, typer.Option(metavar="NAME", help="A creator, contributor or publisher.")] = None,
    what: Annotated[
        Texts, typer.Option(metavar="WORDS", help="A kind of object, format or material.")
    ] = None,
    where: Annotated[
        Texts, typer.Option(metavar="PLACE", help="A place that it shows or is kept in.")
    ] = None,
    when: Annotated[
        str | None, typer.Option(metavar="TIME", help="A year or period, such as 1850 or 1800/1900.")
    ] = None,
    has_met: Annotated[Texts, typer.Option(metavar="WORDS", help="A person, place, event or time.")] = None,
    about: Annotated[
        Texts, typer.Option(metavar="WORDS", help="A subject, place or period that it is about.")
    ] = None,
    source: Annotated[str | None, typer.Option(metavar="NAME", help="Only this source's items.")] = None,
    collection: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this collection's members.")
    ] = None,
    type_: Annotated[
        str | None, typer.Option("--type", metavar="KIND", help="Only TEXT, IMAGE, SOUND, VIDEO or 3D.")
    ] = None,
    rights: Annotated[
        str | None, typer.Option(metavar="STATEMENT", help="Only these rights, by name or URI, such as CC0.")
    ] = None,
    tier: Annotated[str | None, typer.Option(metavar="0|A|B|C", help="Only this metadata tier.")] = None,
    year: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Only items whose first year this is.")
    ] = None,
    within: Annotated[str | None, typer.Option(metavar="ITEM", help="Only below this item or level.")] = None,
    facets: Annotated[
        bool, typer.Option("--facets", help="Also count by facet. With --json, print one object.")
    ] = False,
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """Search all layers.

    With no words, it lists all items. --who, --what, --where, --has-met and --about may be repeated.
    The table shows 20 items unless --limit is given.

    For example: stook search harbour --when 1900/1920 --type IMAGE
    """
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
        print(
            f"Collection {match['name']}: {s.printable(match['title'])} ({counted(match['items'], 'item')})"
        )
    s.print_table(found["items"], "id type year title")
    for name, counts in found["facets"].items():
        print(f"{name}: {s.printable([f'{value} ({count:,})' for value, count in counts])}")
    s.tell(f"{counted(found['total'], 'item')} found.")

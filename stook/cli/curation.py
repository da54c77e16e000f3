"""Vocabularies, enrichments, and joining or parting items."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from stook.cli import shared as s
from stook.installation.numbers import counted

commands = s.new_group()
vocabulary = s.new_group("Link values to vocabularies.")
enrichment = s.new_group("Translations, links and corrections from outside.")
VocabularyName = Annotated[str, typer.Argument(metavar="NAME", help="The vocabulary.")]
Source = Annotated[str | None, typer.Option(help="Only this source's.")]
OfItem = Annotated[str | None, typer.Option(help="Only this item's.")]
By = Annotated[str | None, typer.Option(help="Only those by this person or program.")]
_NEXT = "Next: stook reingest --all --stale"


@vocabulary.command("add")
def add_vocabulary(
    name: VocabularyName,
    file: Annotated[Path, typer.Argument(help="SKOS in any RDF syntax, or CSV with label and uri.")],
    property_: Annotated[
        list[str] | None,
        typer.Option(
            "--property", "-p", help="Link this property. Default: those usual for each entry's class."
        ),
    ] = None,
    source: Annotated[list[str] | None, typer.Option(help="Link this source's items. Default: all.")] = None,
    class_: Annotated[
        str | None,
        typer.Option("--class", help="Concept, Place, Agent or TimeSpan, where an entry names none."),
    ] = None,
    encoding: s.Encoding = None,
) -> None:
    """Load a vocabulary, or replace one of the same name."""
    from stook.curation.vocabularies import add_vocabulary

    properties = [part for text in property_ or () for part in text.split(",")]
    remarks: list[str] = []
    count = add_vocabulary(
        s.open_app(), name, file, properties, source or (), class_, encoding, remarks.append
    )
    print(f"Loaded {counted(count, 'entry', 'entries')}.", *map(s.printable, remarks), _NEXT, sep="\n")


@vocabulary.command("list")
def list_vocabularies(as_json: s.Json = False) -> None:
    """List the vocabularies."""
    from stook.curation.vocabularies import list_vocabularies

    s.print_rows(
        list_vocabularies(s.open_app()),
        "name entries properties sources",
        "No vocabularies.",
        as_json=as_json,
    )


@vocabulary.command("remove")
def remove_vocabulary(name: VocabularyName) -> None:
    """Remove a vocabulary."""
    from stook.curation.vocabularies import remove_vocabulary

    remove_vocabulary(s.open_app(), name)
    print(f"Removed {s.printable(name)}. {_NEXT}")


@commands.command()
def values(
    name: s.Name,
    property_: Annotated[str, typer.Argument(metavar="PROPERTY", help="Such as dc:subject.")],
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """List a property's commonest values as CSV, to fill in and load as a vocabulary."""
    from stook.curation.vocabularies import commonest_values
    from stook.installation.spreadsheets import write_csv

    rows = commonest_values(s.open_app(), name, property_, limit)
    if as_json:
        return s.print_json_lines(rows)
    write_csv(sys.stdout, ("label", "count", "linked", "uri"), rows)


def report_change(text: str, notes: list[str]) -> None:
    print(text)
    for note in notes:
        s.tell(note)


@enrichment.command("import")
def import_enrichments(
    file: Annotated[Path, typer.Argument(help="CSV or JSON Lines with item, property and value.")],
    encoding: s.Encoding = None,
) -> None:
    """Import enrichments, all or nothing, and apply them."""
    from stook.jobs.refresh import import_enrichments

    count, notes = import_enrichments(s.open_app(), file, encoding)
    report_change(f"Imported {count:,} enrichments.", notes)


@enrichment.command("list")
def list_enrichments(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this source's.")] = None,
    item: OfItem = None,
    by: By = None,
    outdated: Annotated[
        bool, typer.Option("--outdated", help="Only those whose original value has changed.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """List enrichments."""
    from stook.curation.enrichments import list_enrichments

    rows = [row for row in list_enrichments(s.open_app(), name, item, by) if row["outdated"] or not outdated]
    s.print_rows(rows, "id item action property name outdated value", "No enrichments.", as_json=as_json)


@enrichment.command("remove")
def remove_enrichments(
    ids: Annotated[list[int] | None, typer.Argument(help="As `list` shows them.")] = None,
    source: Source = None,
    item: OfItem = None,
    by: By = None,
) -> None:
    """Remove enrichments, and take them out of their items."""
    from stook.jobs.refresh import remove_enrichments

    count, notes = remove_enrichments(s.open_app(), ids or (), source, item, by)
    report_change(f"Removed {count:,} enrichments.", notes)


@commands.command()
def join(item: s.ItemId, other: Annotated[str, typer.Argument(help="Another item.")]) -> None:
    """Say that two items describe the same object."""
    from stook.curation.collections import bond

    bond(s.open_app(), item, other, joined=True)
    print("Joined.")


@commands.command()
def part(item: s.ItemId, other: Annotated[str, typer.Argument(help="Another item.")]) -> None:
    """Say that two items describe different objects, whatever their URIs."""
    from stook.curation.collections import bond

    bond(s.open_app(), item, other, joined=False)
    print("Parted.")

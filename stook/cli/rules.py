"""stook rules: mend a feed without code."""

from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s
from stook.installation.numbers import counted

group = s.new_group("Mend values by rules.")
SetName = Annotated[str, typer.Argument(metavar="NAME", help="The rule set.")]
File = Annotated[Path, typer.Argument(help="A rule set, in TOML.")]
Whole = Annotated[bool, typer.Option("--all", help="Take every item, not a sample.")]
_LONGEST = 110


@group.command()
def add(
    name: SetName,
    file: File,
    source: Annotated[
        list[str] | None, typer.Option(help="Apply it to this source. May be repeated. Default: all.")
    ] = None,
    encoding: s.Encoding = None,
    as_json: s.Json = False,
) -> None:
    """Load a rule set, or replace one of the same name."""
    from stook.sources.rule_sets import add_rule_set

    data = add_rule_set(s.open_app(), name, file, source or (), encoding)
    if as_json:
        return s.print_json(data)
    scope = ", ".join(data["sources"]) or "all sources"
    count = data["rules"]
    print(f"Loaded {name}, version {data['version']}: {counted(count, 'rule')} for {scope}.")
    print(f"Next: stook reingest {' '.join(data['sources']) or '--all'} --stale")


@group.command("list")
def list_(
    with_earlier: Annotated[
        bool, typer.Option("--all", help="Also earlier versions and removed sets.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """List the rule sets, in the order in which they run."""
    from stook.sources.rule_sets import list_rule_sets

    rows = list_rule_sets(s.open_app(), with_earlier=with_earlier)
    shown = rows if as_json else [row | {"sources": row["sources"] or "all"} for row in rows]
    columns = "name version rules sources added" + " in_force" * with_earlier
    s.print_rows(shown, columns, "No rule sets. Get a start: stook rules suggest SOURCE", as_json=as_json)


@group.command()
def show(
    name: SetName,
    version: Annotated[int | None, typer.Option(min=1, help="An earlier version.")] = None,
    as_json: s.Json = False,
) -> None:
    """Print a rule set as it was loaded."""
    from stook.sources.rule_sets import rule_set_data

    data = rule_set_data(s.open_app(), name, version)
    if as_json:
        return s.print_json(data)
    print(end=data["text"])


@group.command()
def remove(name: SetName) -> None:
    """Take a rule set out of force. Its versions are kept."""
    from stook.sources.rule_sets import remove_rule_set

    remove_rule_set(s.open_app(), name)
    print(f"Removed {s.printable(name)}. Next: stook reingest --all --stale")


@group.command()
def suggest(
    name: Annotated[str, typer.Argument(metavar="SOURCE", help="The source.")],
    whole: Whole = False,
    as_json: s.Json = False,
) -> None:
    """Study a source, and print a rule set that would mend it."""
    from stook.jobs.suggest_rules import suggest_rules

    data = suggest_rules(s.open_app(), name, whole=whole)
    if as_json:
        return s.print_json(data)
    print(end=data["text"])


@group.command("try")
def try_(
    file: File,
    source: Annotated[str, typer.Option(help="The source to try it on.")],
    name: Annotated[
        str | None,
        typer.Option(help="Try it in place of the rule set of this name. Default: the file's name."),
    ] = None,
    whole: Whole = False,
    encoding: s.Encoding = None,
    as_json: s.Json = False,
) -> None:
    """Show what a rule set would change. Nothing is stored."""
    from stook.jobs.try_rules import try_rules

    data = try_rules(s.open_app(), file, source, name, whole=whole, encoding=encoding)
    if as_json:
        return s.print_json(data)
    tried = f"the {counted(data['items_tried'], 'item')} of {source}."
    if data["sampled"]:
        tried = f"a sample of {data['items_tried']:,} of the {data['items_total']:,} items of {source}."
        tried += " --all takes every one."
    print(
        f"Tried on {tried}"
        + f" It stands in for the loaded set {s.printable(data['name'])}." * data["replaces"]
    )
    for rule in data["rules"]:
        _print_rule(rule)
    for found in data["unusable"]:
        print(s.printable(f"Warning: {found['detail']} ({found['value'][:_LONGEST]})"))
    print()
    s.print_table(_changes(data), "count before after change")


def _print_rule(rule: dict[str, Any]) -> None:
    effect = f"{'keeps back' if rule['action'] == 'exclude' else 'changes'} {counted(rule['items'], 'item')}"
    if not rule["items"]:
        effect = (
            f"matches {counted(rule['matched'], 'item')}, but changes none"
            if rule["matched"]
            else "matches nothing"
        )
    named = f", {s.printable(rule['name'])}" if rule["name"] else ""
    print(f"\nRule {rule['rule']} (line {rule['line']}{named}): {effect}.")
    for example in rule["examples"]:
        print(f"  {example['id']}")
        matched = [value for value in example["matched"] if value not in example["before"]]
        for label, values in (
            ("matched", matched),
            ("before", example["before"]),
            ("after", example["after"]),
        ):
            for value in values[:5]:
                text = value["value"] if len(value["value"]) <= _LONGEST else value["value"][:_LONGEST] + "…"
                print(f"    {label:7} {value['property']}  {s.printable(text)}")
            if len(values) > 5:
                print(f"    {label:7} and {len(values) - 5:,} more")
        if example["before"] and not example["after"]:
            print(f"    {'after':7} (removed)")


def _changes(data: dict[str, Any]) -> list[dict[str, Any]]:
    before, after = data["before"], data["after"]
    counts = [(key, before[key], after[key]) for key in ("valid", "delivered")]
    for key, label in (("metadata_tiers", "metadata tier"), ("content_tiers", "content tier")):
        counts += [(f"{label} {tier}", count, after[key][tier]) for tier, count in before[key].items()]
    counts += [
        (f"with {row['code']}: {row['message'][:60]}", row["before"], row["after"])
        for row in data["problems"]
    ]
    return [
        {
            "count": label,
            "before": f"{old:,}",
            "after": f"{new:,}",
            "change": f"{new - old:+,}" if new != old else "",
        }
        for label, old, new in counts
        if old or new or not label.startswith("content")
    ]

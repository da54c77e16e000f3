"""stook export, convert and validate."""

from collections import Counter
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Any

import typer

from stook.cli import shared as s
from stook.cli.source_options import DEFAULTS, Changes, with_settings
from stook.installation.errors import StookError, UsageError
from stook.installation.numbers import counted

commands = s.new_group()
Out = Annotated[
    str,
    typer.Option(
        metavar="DIR|FILE|-", help="A folder (a file per item), a .zip, one file, or - for standard output."
    ),
]


@commands.command()
def export(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The source.")] = None,
    format_: s.Format = "edm",
    out: Out = "-",
    collection: Annotated[str | None, typer.Option(help="Only this collection's members.")] = None,
    since: s.Since = None,
    until: s.Until = None,
    everything: Annotated[bool, typer.Option("--all", help="Every source.")] = False,
    include_invalid: Annotated[
        bool,
        typer.Option(
            "--include-invalid",
            help="Also items that are invalid or kept back, and in the layers what rules took out.",
        ),
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Export items by source, collection or date."""
    from stook.delivery.export import Wanted, export

    has_selection = any((name, collection, since, until))
    if not has_selection and not everything:
        raise UsageError("say what to export: a source, --collection, --from, --until or --all")
    wanted = Wanted(name, collection=collection, since=since, until=until, include_invalid=include_invalid)
    result = export(s.open_app(), wanted, format_, out)
    if as_json and out != "-":
        return s.print_json(result)
    summary = f"Exported {counted(result['items'], 'item')}."
    if result["left_out"]:
        summary += f" The source has {result['left_out']:,} invalid or kept-back ones; "
        summary += f"see `stook problems {name}`."
    s.tell(summary)


@commands.command()
@with_settings("xslt", *DEFAULTS)
def convert(
    file: Annotated[Path, typer.Argument(help="A file, folder or ZIP of records.")],
    format_: s.Format = "edm",
    out: Out = "-",
    rules: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Apply this rule set. May be repeated.")
    ] = None,
    *,
    changes: Changes,
) -> None:
    """Map a file without a store. Invalid items are written too, and those that are kept back are not."""
    from mapping.problems import Severity
    from stook.delivery.files import converted
    from stook.delivery.outputs import checked_format, write_documents
    from stook.installation.catalogue import described
    from stook.sources.idle_settings import idle_settings

    counts: Counter[str] = Counter()
    faults = []

    def tell(where: str, problem: Any) -> None:
        found = described(problem)
        if problem.code == "record.unmappable":
            faults.append(f"{where}: {problem.detail}")
        elif found["severity"] == Severity.ERROR or problem.code.startswith(
            ("edm.omitted", "rule.", "gate.")
        ):
            counts[problem.code] += 1
            if counts[problem.code] <= 5:
                remedy = " Give yours with -o aggregator=NAME." * (problem.code == "provider.missing")
                s.tell(f"{where}: {problem.code} {problem.property}: {found['message']}{remedy}")

    format_ = checked_format(format_)
    documents = converted(file, format_, changes, s.open_app().settings, tell, counts, rules or ())
    first = list(islice(documents, 1))
    if faults and not first:
        raise StookError(faults[0])
    write_documents(chain(first, documents), format_, out)
    for fault in faults[:5]:
        s.tell(f"Not mapped: {fault}")
    given = [name for name, value in changes.items() if value]
    for sentence in idle_settings(
        file.name, given, has_finding_aids=counts["finding_aids"] > 0, is_remote=False
    ):
        s.tell(f"Warning: {sentence}")
    kept_back = f", {counts['kept_back']:,} of them kept back" if counts["kept_back"] else ""
    s.tell(
        f"{counts['valid']:,} valid and {counts['invalid']:,} invalid items{kept_back}; "
        f"{counted(len(faults), 'record')} not mapped."
    )


@commands.command()
def validate(
    files: Annotated[list[Path], typer.Argument(help="EDM files, or folders or ZIPs of them.")],
    internal: Annotated[
        bool, typer.Option("--internal", help="Judge them as EDM-internal even without edm:europeanaProxy.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Judge EDM files as they are, as Europeana would. Exits 1 if one is invalid."""
    from stook.delivery.validation import validate_each

    verdicts: list[bool] = []
    for given in files:
        for result in validate_each(given, internal=internal):
            verdicts.append(result["valid"])
            if as_json:
                s.print_json(result)
            else:
                _print_verdict(result)
    if len(verdicts) > 1 and not as_json:
        s.tell(f"Valid files: {sum(verdicts):,} of {len(verdicts):,}.")
    raise typer.Exit(0 if all(verdicts) else 1)


def _problem_line(problem: dict[str, Any]) -> str:
    from mapping.problems import Severity

    detail = f"({problem['detail']})" if problem["detail"] else ""
    place = " ".join(filter(None, (problem["property"], problem["value"][:60], detail)))
    remedy = problem["remedy"] if problem["severity"] == Severity.ERROR else ""
    return f"  {problem['severity']} {problem['code']} {place}: {problem['message']} {remedy}".rstrip()


def _print_verdict(result: dict[str, Any]) -> None:
    tiers = (
        f"metadata tier {result['metadata_tier'] or 'unknown'}, "
        f"content tier {result['content_tier'] or 'unknown'}"
    )
    print(f"{s.printable(result['file'])}: {'valid' if result['valid'] else 'invalid'}; {tiers}")
    for problem in (*result["errors"], *result["warnings"]):
        print(s.printable(_problem_line(problem)))
    for step in result["tier_advice"]:
        print(f"  To raise the tier, {step}")

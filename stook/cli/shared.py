"""Options and output that commands share."""

import atexit
import json
import logging
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stook.installation.errors import UsageError

if TYPE_CHECKING:
    from stook.installation.app import App

Name = Annotated[str, typer.Argument(metavar="NAME", help="The source.")]
ItemId = Annotated[str, typer.Argument(metavar="ITEM", help="An item's id or URI.")]
RecordKey = Annotated[str, typer.Argument(metavar="RECORD", help="The record's identifier.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON: one object, or one per line for a list.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")]
Limit = Annotated[int | None, typer.Option(min=1, help="At most this many.")]
Encoding = Annotated[str | None, typer.Option(help="The file's encoding, where it is unclear.")]
Since = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="Changed at or after this date or time.")
]
Until = Annotated[str | None, typer.Option(metavar="DATE", help="Changed at or before this date or time.")]
Format = Annotated[
    str, typer.Option("--format", "-f", help="edm, edm-internal, ese, oai_dc, turtle, jsonld or nquads.")
]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDEST = 60


def new_group(text: str | None = None) -> typer.Typer:
    return typer.Typer(help=text, no_args_is_help=True, rich_markup_mode=None)


def pairs(options: Sequence[str] | None) -> list[tuple[str, str]]:
    if any("=" not in option for option in options or ()):
        raise UsageError("write each setting as KEY=VALUE")
    return [(key, value) for key, _, value in (option.partition("=") for option in options or ())]


def open_app(service: bool = False) -> "App":
    """A service always logs; a command only when JSON logs are asked for, since it has a summary."""
    from stook.installation.app import App

    app = App()
    atexit.register(app.close)  # closing folds SQLite's log into the store's one file
    chosen = app.settings.log_format
    if service or chosen != "auto":
        from stook.service.logs import configure_logs

        configure_logs(chosen == "json" or (chosen == "auto" and not sys.stderr.isatty()))
    else:
        logging.lastResort = logging.NullHandler()
    return app


def printable(value: object) -> str:
    """Harvested text must not move the cursor or start a line."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(printable, value)) or "-"
    return "-" if value is None else _CONTROL.sub(" ", str(value))


def tell(text: str) -> None:
    """A remark on standard error, unless that carries logs."""
    if not logging.getLogger().handlers:
        print(printable(text), file=sys.stderr)


def print_json(value: object) -> None:
    print(
        json.dumps(value, ensure_ascii=False).translate(
            {0x2028: "\\u2028", 0x2029: "\\u2029", 0x85: "\\u0085"}
        )
    )


def print_fields(fields: Mapping[str, object]) -> None:
    width = max(map(len, fields), default=0)
    for name, value in fields.items():
        print(f"{name:{width}}  {printable(value)}")


def print_rows(
    rows: Iterable[Mapping[str, Any]],
    as_json: bool,
    columns: str | Mapping[str, Callable[[Any], object]],
    empty: str = "",
) -> None:
    """A table whose widths come from its first rows, so that millions can stream."""
    if as_json:
        for row in rows:
            print_json(row)
        return
    getters = {name: itemgetter(name) for name in columns.split()} if isinstance(columns, str) else columns
    cells = ([printable(get(row)) for get in getters.values()] for row in rows)
    head = [[name.replace("_", " ").upper() for name in getters], *islice(cells, 500)]
    if len(head) == 1:
        return tell(empty) if empty else None
    widths = [min(_WIDEST, max(map(len, column))) for column in zip(*head, strict=True)]
    for line in chain(head, cells):
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def confirm(question: str, yes: bool) -> None:
    try:
        agreed = yes or typer.confirm(question, err=True)
    except typer.Abort:
        agreed = False
    if not agreed:
        raise UsageError("nothing was done; --yes skips the question")

"""Options and output that commands share."""

import atexit
import json
import logging
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stook.installation.errors import UsageError
from stook.installation.garbage import start_collecting

if TYPE_CHECKING:
    from stook.installation.app import App


def _source_names(incomplete: str) -> list[str]:
    """For the shell's completion, which must not make a store or print an error."""
    from stook.installation.settings import load_settings
    from store import sources
    from store.database import Database

    with suppress(Exception):
        database = Database(load_settings().db)
        if not database.is_sqlite or Path(database.location).is_file():
            with database.read() as connection:
                return [one.name for one in sources.listed(connection) if one.name.startswith(incomplete)]
    return []


Name = Annotated[str, typer.Argument(metavar="NAME", help="The source.", autocompletion=_source_names)]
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

# A table's columns: the rows' keys with spaces between, or for each heading a function that gives its cell.
Columns = str | Mapping[str, Callable[[Any], object]]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDEST = 60


def new_group(text: str | None = None) -> typer.Typer:
    return typer.Typer(help=text, no_args_is_help=True, rich_markup_mode=None)


def pairs(options: Sequence[str] | None) -> list[tuple[str, str]]:
    """The key and value of each KEY=VALUE option."""
    if any("=" not in option for option in options or ()):
        raise UsageError("write each setting as KEY=VALUE")
    return [(key, value) for key, _, value in (option.partition("=") for option in options or ())]


def open_app(*, service: bool = False) -> "App":
    """Open the installation and set up logging.

    A service always logs. A command prints a summary instead, and logs only if `log_format` is set.
    """
    from stook.installation import audit
    from stook.installation.app import App

    audit.set_actor(audit.on_this_machine(audit.Via.COMMAND_LINE))
    app = App(say=tell)
    atexit.register(app.close)  # closing folds SQLite's log into the store's one file
    chosen = app.settings.log_format
    if service or chosen != "auto":
        from stook.service.logs import configure_logs

        as_json = not sys.stderr.isatty() if chosen == "auto" else chosen == "json"
        configure_logs(as_json=as_json)
    else:
        logging.lastResort = logging.NullHandler()
    start_collecting()
    return app


def printable(value: object) -> str:
    """A value as text for a terminal, without control characters: harvested text must not move the cursor."""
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


def print_json_lines(rows: Iterable[Mapping[str, Any]]) -> None:
    for row in rows:
        print_json(row)


def print_rows(
    rows: Iterable[Mapping[str, Any]], columns: Columns, empty: str = "", *, as_json: bool
) -> None:
    """Print a list in the form that the command's --json flag asks for."""
    if as_json:
        print_json_lines(rows)
    else:
        print_table(rows, columns, empty)


def print_table(rows: Iterable[Mapping[str, Any]], columns: Columns, empty: str = "") -> None:
    """Print a table, or the remark `empty` if there are no rows.

    The widths come from the first rows, so that millions can stream.
    """
    getters = {name: itemgetter(name) for name in columns.split()} if isinstance(columns, str) else columns
    cells = ([printable(get(row)) for get in getters.values()] for row in rows)
    head = [[name.replace("_", " ").upper() for name in getters], *islice(cells, 500)]
    if len(head) == 1:
        if empty:
            tell(empty)
        return
    widths = [min(_WIDEST, max(map(len, column))) for column in zip(*head, strict=True)]
    for line in chain(head, cells):
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def confirm(question: str, *, yes: bool) -> None:
    """Ask the operator, unless --yes was given. Raises UsageError if the answer is no."""
    try:
        agreed = yes or typer.confirm(question, err=True)
    except typer.Abort:
        agreed = False
    if not agreed:
        raise UsageError("nothing was done; --yes skips the question")

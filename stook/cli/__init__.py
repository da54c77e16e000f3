"""The `stook` command. Each command imports what it needs, so that `--help` answers at once."""

import os
import signal
import sys
import warnings
from typing import Annotated, Any, NoReturn

import typer

from stook.cli import (
    accounts,
    collections,
    curation,
    delivery,
    inspection,
    items,
    rules,
    runs,
    search,
    services,
    sources,
    store,
)
from stook.cli.overview import ByTask
from stook.cli.shared import printable, tell
from stook.installation.errors import FileWarning
from stook.installation.garbage import put_off_collecting

cli = typer.Typer(
    name="stook",
    help="Harvest cultural heritage records, keep three layers of each item, and deliver them to Europeana.",
    no_args_is_help=True,
    cls=ByTask,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
cli.add_typer(sources.group, name="source")
for module in (sources, runs, inspection, items, search, delivery, curation, accounts, services):
    cli.add_typer(module.commands)
cli.add_typer(rules.group, name="rules")
cli.add_typer(collections.group, name="collection")
cli.add_typer(curation.vocabulary, name="vocabulary")
cli.add_typer(curation.enrichment, name="enrichment")
cli.add_typer(accounts.group, name="user")
cli.add_typer(store.group, name="db")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"stook {version('stook')}")
        raise typer.Exit


@cli.callback()
def _options(
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    pass  # main() has read --debug, wherever it stands


def _fail(error: Exception) -> NoReturn:
    """Report an error in one line and exit: with 2 for wrong usage, and otherwise with 1."""
    import logging

    from harvester.errors import HarvestError
    from harvester.secrets import scrubbed
    from stook.installation.errors import StookError, UsageError
    from store.errors import StoreError

    known = isinstance(error, StookError | StoreError | HarvestError | OSError)
    message = str(error) if known else f"unexpected {type(error).__name__}: {error}; --debug shows where"
    if logging.getLogger().handlers:
        logging.getLogger("stook").error("command.failed", extra={"reason": message})
    else:
        print(f"Error: {printable(scrubbed(message))}", file=sys.stderr)
    sys.exit(2 if isinstance(error, UsageError) else 1)


def _print_traceback(error: Exception) -> None:
    import traceback

    from harvester.secrets import scrubbed

    print(scrubbed("".join(traceback.format_exception(error))), end="", file=sys.stderr)


def _tell_of_guesses() -> None:
    """Show a FileWarning as a plain note. Once logs are set up, they take all warnings."""
    usual = warnings.showwarning

    def show(message: Warning | str, *where: Any, **more: Any) -> None:
        if isinstance(message, FileWarning):
            tell(f"Note: {message}")
        else:
            usual(message, *where, **more)

    warnings.simplefilter("always", FileWarning)
    warnings.showwarning = show


def main() -> None:
    put_off_collecting()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    _tell_of_guesses()
    arguments = [argument for argument in sys.argv[1:] if argument != "--debug"]
    try:
        cli(arguments, prog_name="stook")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if "--debug" in sys.argv:
            _print_traceback(error)
        _fail(error)

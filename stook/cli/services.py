"""stook serve, scheduler, worker, token and demo."""

import logging
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from stook.cli import shared as s

if TYPE_CHECKING:
    from stook.installation.app import App

commands = s.new_group()
Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes a free one.")]


def _leave() -> NoReturn:
    """Exit without waiting for a run that has not stopped.

    Its open transaction is undone, and the next start resumes it.
    """
    logging.shutdown()
    sys.stdout.flush()
    os._exit(0)


@commands.command()
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    scheduler: Annotated[
        bool, typer.Option("--scheduler/--no-scheduler", help="Also run the schedules.")
    ] = True,
) -> None:
    """Serve the console, OAI-PMH, linked data and the API, and run the schedules."""
    from stook.web.server import serve

    serve(s.open_app(service=True), host, port, with_scheduler=scheduler)
    _leave()


@commands.command()
def scheduler() -> None:
    """Run the schedules, without a web server."""
    from stook.service.scheduling import scheduling
    from stook.service.workers import workers_of

    app = s.open_app(service=True)
    stop = threading.Event()
    with suppress(KeyboardInterrupt), scheduling(app, stop, workers_of(app)):
        stop.wait()
    _leave()


@commands.command()
def worker(concurrency: Annotated[int, typer.Option(min=1, help="Most runs at once.")] = 4) -> None:
    """Take the scheduler's and the console's runs from the broker."""
    from stook.service.workers import work

    work(s.open_app(service=True), concurrency)


@commands.command()
def token(
    new: Annotated[
        bool, typer.Option("--new", help="Make another, and end the sign-ins by the old one.")
    ] = False,
) -> None:
    """Print the admin token."""
    from stook.accounts.admin_token import admin_token

    print(admin_token(s.open_app(), renew=new)[0])


def _show_a_mend(app: "App") -> None:
    from stook.cli.items import print_origins
    from stook.cli.run_output import summarise
    from stook.demo.tour import DIRTY_ITEM, mend_the_dirty_item
    from stook.views.items import explain, item_data

    print(f"\nThe village archive's record is dirty. Europeana would refuse {DIRTY_ITEM}:")
    for problem in item_data(app, DIRTY_ITEM)["problems"]:
        if problem["severity"] == "error":
            print(f"  {problem['code']}: {problem['message']} It has “{problem['value']}”.")
    print("\nRules mend it, and the stored record is mapped again:")
    summarise(mend_the_dirty_item(app))
    print("\nThe provider's own words are kept, and Stook can explain each change:")
    print_origins(
        [row for row in explain(app, DIRTY_ITEM) if row["layer"] == "aggregator" and row["origin"] == "rules"]
    )


@commands.command()
def demo(
    serve: Annotated[bool, typer.Option("--serve", help="Then open the console on the sample data.")] = False,
    folder: Annotated[Path, typer.Option(help="Where the demo keeps its store.")] = Path("stook-demo"),
    host: Host = "127.0.0.1",
    port: Port = 8000,
) -> None:
    """Harvest a fictional sample repository on loopback, and show the result."""
    from stook.cli.items import print_item
    from stook.cli.run_output import summarise
    from stook.demo.tour import SHOWPIECE, demo_installation, next_steps
    from stook.views.items import item_data

    logging.lastResort = logging.NullHandler()
    with demo_installation(folder, summarise) as app:
        print()
        print_item(item_data(app, SHOWPIECE))
        _show_a_mend(app)
        print(next_steps(app))
        if serve:
            from stook.service.logs import configure_logs
            from stook.web import server

            configure_logs(as_json=not sys.stderr.isatty())
            server.serve(app, host, port, with_scheduler=True, show_token=True)
            _leave()

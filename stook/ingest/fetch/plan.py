"""Plan an OAI-PMH harvest: go on with the list that an earlier run left, or begin a full or a dated one."""

import logging
from collections.abc import Callable
from copy import copy
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta
from functools import partial
from typing import Final, TypeVar

from harvester.oai.client import Client
from harvester.oai.dates import read_datestamp, write_datestamp
from harvester.records import Position
from stook.ingest.fetch.formats import chosen_prefix
from stook.ingest.fetch.lists import begin_list
from stook.ingest.fetch.prefetch import interruptibly
from stook.ingest.fetch.scope import Scope
from stook.ingest.run.active import ActiveRun
from stook.ingest.run.checkpoint import HarvestCheckpoint, Listed, Query
from stook.installation.numbers import counted
from store import sources
from store.database import now

T = TypeVar("T")
log = logging.getLogger("stook")
_DAY: Final = 86400
EVERYTHING: Final = ("", "")


@dataclass
class Plan:
    """What is to be listed, and how far the list has come."""

    run: ActiveRun
    scope: Scope
    client: Client
    query: Query
    window: tuple[str, str]
    listed: Listed
    position: Position
    _: KW_ONLY
    is_resumed: bool = False
    by_set: bool = False

    def asking(self, request: Callable[[], T]) -> T:
        """Make a request of the repository in such a way that a stop need not wait for it."""
        return interruptibly(request, self.run.check_stop)

    def beginning(self) -> Position:
        if not self.by_set:
            return Position([self.window])
        offered = self.asking(self.client.sets)
        return Position([self.window], sets=["", *(offer.spec for offer in offered)], dates=self.window)

    def start_over(self, window: tuple[str, str]) -> None:
        """Give up the list for another. What it has brought stays."""
        self.window = window
        self.listed = begin_list(self.run, full=window == EVERYTHING, keep_problems=True)
        self.position = self.beginning()
        self.is_resumed = False

    def checkpoint(self) -> HarvestCheckpoint:
        return HarvestCheckpoint(self.query, self.window, self.listed, self.position)

    @property
    def shortfall(self) -> int:
        """How many fewer records have arrived than the repository announced."""
        announced = self.position.size if self.run.settings.trust_list_size else None
        return max(0, (announced or 0) - self.listed.arrived)


def make_plan(run: ActiveRun, scope: Scope) -> Plan:
    client = Client(run.source.location, run.transport)
    query = Query(run.source.location, run.settings.prefix or _choose_prefix(run, client), run.settings.set)
    by_set = run.settings.by_set and not query.set
    saved = run.checkpoint.harvest
    if saved and _can_resume(saved, query, scope):
        run.control.say(
            f"Going on from where an earlier run stopped, after {counted(saved.listed.arrived, 'record')}."
        )
        listed = copy(saved.listed)
        return Plan(
            run, scope, client, query, saved.window, listed, saved.position, is_resumed=True, by_set=by_set
        )
    window = _window(run, scope)
    listed = begin_list(run, full=window == EVERYTHING)
    plan = Plan(run, scope, client, query, window, listed, Position(), by_set=by_set)
    plan.position = plan.beginning()
    return plan


def _can_resume(saved: HarvestCheckpoint, query: Query, scope: Scope) -> bool:
    if scope.is_partial or saved.query != query:
        return False
    if saved.position.done:
        return False  # no page is left, so this harvest would ask the repository for nothing
    # A full list serves any harvest, even one with --full. A dated list cannot stand in for a full one.
    return saved.listed.full or not scope.full


def _window(run: ActiveRun, scope: Scope) -> tuple[str, str]:
    if scope.is_partial:
        return scope.since, scope.until
    watermark = read_datestamp(run.source.watermark or "")
    if watermark is None or scope.full or _needs_a_full_list(run):
        return EVERYTHING
    return write_datestamp(watermark - timedelta(hours=run.settings.overlap_hours, seconds=1)), ""


def _needs_a_full_list(run: ActiveRun) -> bool:
    if run.source.hold:
        return True  # only a full list can show that the records are back
    with run.app.db.read() as connection:
        since_last_full = now(connection) - (run.source.last_full or 0)
    is_time = 0 < run.settings.full_every_days * _DAY < since_last_full
    return is_time or not run.settings.incremental


def save_setting(run: ActiveRun, **found: object) -> None:
    with run.transaction() as connection:
        settings = sources.by_id(connection, run.source.id).settings
        sources.change(connection, run.source.id, settings=settings | found)


def _choose_prefix(run: ActiveRun, client: Client) -> str:
    """The choice is saved with the source, so that later harvests get the same format."""
    is_transformed = bool(run.settings.xslt or run.settings.mapper)
    prefix = interruptibly(partial(chosen_prefix, client, is_transformed=is_transformed), run.check_stop)
    save_setting(run, prefix=prefix)
    run.control.say(f"Using the format {prefix}, the richest on offer that Stook can map.")
    log.info("format.chosen", extra={"prefix": prefix})
    return prefix

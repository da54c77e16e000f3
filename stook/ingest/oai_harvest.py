"""Harvest an OAI-PMH list: resume it, fill its gaps, and only then trust it."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from typing import Any, Final

import msgspec
from msgspec.structs import replace

from harvester.errors import HarvestError, ProtocolError, RequestFailed, Stopped
from harvester.oai.client import Client
from harvester.oai.dates import read_datestamp, write_datestamp
from harvester.oai.listing import Listing
from harvester.oai.sweep import can_get_round, fetched, swept
from harvester.records import Page, Position
from mapping.model import Problem
from stook.ingest.ahead import interruptibly
from stook.ingest.formats import chosen_prefix, unknown_prefix
from stook.ingest.intake import Intake, Step
from stook.ingest.keys import bounded
from stook.ingest.lists import Scope, begin_list, limited
from stook.ingest.sets import keep_set_collections
from stook.ingest.triage import Listed
from stook.ingest.vanished import confirm_vanished
from store import records, sources
from store.database import Connection, now

log = logging.getLogger("stook")
_DAY: Final = 86400


class OaiHarvest:
    def __init__(self, intake: Intake, scope: Scope) -> None:
        self.intake, self.run, self.scope = intake, intake.run, scope
        self.client = Client(self.run.source.location, intake.transport)
        self.prefix = self.run.settings.prefix or self._choose_prefix()
        self.listing = Listing(self.client, "ListRecords", self.prefix)
        self.query = [self.run.source.location, self.prefix, self.run.settings.set]
        saved = (self.run.source.checkpoint or {}).get("harvest")
        self.resumed = bool(
            saved
            and not scope.is_trial
            and saved["query"] == self.query
            and not saved["position"].get("done")
            and saved["listed"]["full"] >= scope.full
        )
        if saved and self.resumed:
            self.window: tuple[str, str] = tuple(saved["window"])
            self.position, self.listed = (
                msgspec.convert(saved["position"], Position),
                Listed(**saved["listed"]),
            )
            self.run.control.say(
                f"Going on from where an earlier run stopped, after {self.listed.arrived:,} records."
            )
        else:
            self.window = self._window()
            self.position, self.listed = Position([self.window]), begin_list(self.run, not any(self.window))

    def _choose_prefix(self) -> str:
        run = self.run
        prefix = interruptibly(partial(chosen_prefix, self.client), run.check_stop)
        with run.transaction() as connection:
            sources.change(
                connection,
                run.source.id,
                settings=sources.by_id(connection, run.source.id).settings | {"prefix": prefix},
            )
        run.control.say(f"Using the format {prefix}, the richest on offer that Stook can map.")
        log.info("format.chosen", extra={"prefix": prefix})
        return prefix

    def _window(self) -> tuple[str, str]:
        source, settings, scope = self.run.source, self.run.settings, self.scope
        if scope.since or scope.until or scope.limit:
            return scope.since, scope.until
        with self.run.app.db.read() as connection:
            age = now(connection) - (source.last_full or 0)
        watermark = read_datestamp(source.watermark or "")
        # After a hold only a full list can show that the records are back.
        if (
            not watermark
            or scope.full
            or source.hold
            or not settings.incremental
            or 0 < settings.full_every_days * _DAY < age
        ):
            return "", ""
        return write_datestamp(watermark - timedelta(hours=settings.overlap_hours, seconds=1)), ""

    def harvest(self) -> None:
        try:
            self._list()
        except HarvestError as error:
            if isinstance(error, ProtocolError) and error.code == "cannotDisseminateFormat":
                raise unknown_prefix(self.client, self.prefix) from error
            # The token that led into a loop or an error would only lead there again.
            if not isinstance(error, RequestFailed | Stopped) and not self.scope.is_trial:
                with self.run.transaction() as connection:
                    self.run.keep_checkpoint(connection, "harvest", None)
            raise
        if self.scope.limit:
            return
        whole = self._judge()
        if not self.scope.is_trial:
            self._fetch_again()
            if whole and self.listed.full:
                confirm_vanished(self.intake, self.listed, self.client, self.prefix)
            self._close(whole)

    def _list(self) -> None:
        try:
            self.intake.consume(self._pages(), self.listed, self._committed)
        except HarvestError as error:
            if self.scope.limit or not can_get_round(error):
                raise
            if not self._sweep():
                raise
            self.listed.doubtful |= bool(self.intake.keys.shared)
            self._report("list.swept", str(error))
            return
        if not self.scope.limit and (self._shortfall() or self.listed.repeated):
            repeated, swept_whole = self.listed.repeated, self._sweep()
            if repeated:
                self._report("list.repeats", f"{repeated:,} repeated")
                # Without the sweep, only a count that adds up can show that nothing was skipped.
                self.listed.doubtful |= not swept_whole and self.position.size is None

    def _pages(self) -> Iterator[Page | Step]:
        attempt, wants_sets = self.position.attempt, self.run.settings.set_collections
        for page in limited(self.listing.pages(self.position), self.scope.limit):
            if page.position and page.position.attempt != attempt:
                attempt = page.position.attempt
                yield self._start_again
            if wants_sets and any(record.sets for record in page.records):
                wants_sets = False
                with suppress(ProtocolError, RequestFailed):  # collections can wait for the next harvest
                    yield partial(keep_set_collections, self.intake, self.client.sets(retries=0))
            yield page

    def _start_again(self) -> None:
        vars(self.listed).update(asdict(begin_list(self.run, self.listed.full, keep_problems=True)))

    def _committed(self, connection: Connection, page: Page) -> None:
        self.position = page.position or self.position
        self.run.total = self.scope.limit or self.position.size
        if not self.scope.is_trial:
            state: dict[str, Any] = {
                "query": self.query,
                "window": self.window,
                "listed": asdict(self.listed),
            }
            self.run.keep_checkpoint(
                connection, "harvest", state | {"position": msgspec.to_builtins(self.position)}
            )

    def _sweep(self) -> bool:
        """List the identifiers and fetch what has not arrived. Returns whether that came to its end."""
        app, source_id = self.run.app, self.run.source.id

        before, listed = self.listed.arrived, []

        def wanted(identifiers: list[str]) -> set[str]:
            listed.append(len(identifiers))
            with app.db.read() as connection:
                known = records.by_keys(connection, source_id, map(bounded, identifiers))
            arrived = {key for key, record in known.items() if record.listing >= self.listed.number}
            return {name for name in identifiers if bounded(name) not in arrived | self.intake.keys.shared}

        def committed(_connection: Connection, page: Page) -> None:
            if page.position:
                known = self.position
                self.position = replace(
                    page.position,
                    started=known.started or page.position.started,
                    size=known.size or page.position.size,
                )

        try:
            pages = swept(Listing(self.client, "ListIdentifiers", self.prefix), self.window, wanted)
            self.intake.consume(pages, self.listed, committed)
        except Stopped:
            raise
        except HarvestError:
            return False
        # With no count to check against, the two lists must at least agree with each other.
        self.listed.doubtful |= self.position.size is None and sum(listed) != self.listed.arrived
        return sum(listed) >= before

    def _shortfall(self) -> int:
        size = self.position.size if self.run.settings.trust_list_size else None
        return max(0, (size or 0) - self.listed.arrived)

    def _report(self, code: str, detail: str = "") -> None:
        with self.intake.writing() as writing:
            writing.report([(None, Problem(code, detail=detail))])

    def _judge(self) -> bool:
        """Whether the list is whole. If not, the run says so."""
        warning = ""
        if self._shortfall():
            warning = (
                f"the list fell short: {self.listed.arrived:,} records "
                f"arrived of the {self.position.size:,} in completeListSize"
            )
        elif self.listed.doubtful:
            warning = "the list may lack records"
        if warning:
            self._report("list.short" if self._shortfall() else "list.incomplete", warning)
            self.run.whole = False
            self.run.message = f"{warning}; no deletions were inferred, and the next harvest asks again"
            log.warning(
                "list.incomplete", extra={"arrived": self.listed.arrived, "announced": self.position.size}
            )
        spec = self.run.settings.set
        if spec and self.listed.full and not self.listed.arrived:
            with suppress(ProtocolError, RequestFailed):
                if all(
                    offer.spec != spec
                    for offer in interruptibly(partial(self.client.sets, 0), self.run.check_stop)
                ):
                    self._report("set.unknown", spec)
                    self.run.message = (
                        f"the repository does not list the set {spec!r}; see its sets with `stook probe`"
                    )
        return not warning

    def _fetch_again(self) -> None:
        """Ask again for records that earlier runs could not fetch; a dated list would not bring them."""
        for batch in self.run.walk(records.UNFETCHED):
            names = [r.key for r in batch if r.listing < self.listed.number and r.identifier is None]
            with suppress(ProtocolError, RequestFailed):
                self.intake.consume(fetched(self.client, self.prefix, names), self.listed)

    def _close(self, whole: bool) -> None:
        has_clock = read_datestamp(self.position.started) is not None
        if not has_clock:
            self._report("list.no-clock")
        with self.run.transaction() as connection:
            self.run.keep_checkpoint(connection, "harvest", None)
            current = sources.by_id(connection, self.run.source.id)
            same_list = [
                current.location,
                current.settings.get("prefix"),
                current.settings.get("set", ""),
            ] == self.query
            if whole and same_list:
                full = {"last_full": now(connection)} if self.listed.full else {}
                sources.change(
                    connection, current.id, watermark=self.position.started if has_clock else None, **full
                )

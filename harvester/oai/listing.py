"""Walk a list to its end, through dead tokens, empty pages and loops."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Final

from msgspec.structs import replace

from harvester.errors import HarvestError, ProtocolError, RequestFailed
from harvester.oai.client import Client
from harvester.oai.dates import read_datestamp, write_datestamp
from harvester.oai.response import Response
from harvester.records import Finding, Page, Position

MOST_RESTARTS: Final = 3
MOST_EMPTY_PAGES: Final = 1000
MOST_STALE_PAGES: Final = 10
_OLDEST: Final = datetime(1990, 1, 1, tzinfo=UTC)


class TokensKeepDying(HarvestError):
    pass


class _Progress:
    """Notices a list that goes on without bringing anything."""

    def __init__(self) -> None:
        self.seen: set[int] = set()
        self.empty = self.stale = 0

    def check(self, response: Response) -> None:
        identifiers = frozenset(record.identifier for record in response.records)
        content = frozenset(record.digest for record in response.records)
        # A repeated token alone proves nothing, nor do repeated identifiers: some lists give all records one.
        signs = {hash((identifiers, response.token))} | (
            {hash((identifiers, content))} if identifiers else set()
        )
        self.stale = 0 if self.seen.isdisjoint(signs) else self.stale + 1
        self.empty = 0 if identifiers else self.empty + 1
        self.seen |= signs
        if self.stale >= (MOST_STALE_PAGES if identifiers else 10 * MOST_STALE_PAGES):
            raise HarvestError(
                "the list loops: the same pages keep coming, and no new records; tell the provider"
            )
        if self.empty >= MOST_EMPTY_PAGES:
            raise HarvestError(f"the list gave {self.empty} empty pages in a row; tell the provider")


class Listing:
    def __init__(self, client: Client, verb: str, prefix: str, seconds: bool | None = None) -> None:
        self.client, self.verb, self.prefix = client, verb, prefix
        self._seconds = seconds

    @property
    def seconds(self) -> bool:
        if self._seconds is None:
            self._seconds = self.client.takes_seconds()
        return self._seconds

    def pages(self, position: Position) -> Iterator[Page]:
        """Each page carries the position to go on from once it is stored."""
        progress, restarts, resumed = _Progress(), 0, bool(position.token)
        while not position.done:
            try:
                response = self._next(position)
                # A token from an earlier run that finds nothing has more likely expired than ended the list.
                dead = resumed and not response.records and not response.token
            except (ProtocolError, RequestFailed) as error:
                if not position.token or not _is_dead_token(error, resumed):
                    raise
                dead = True
            resumed = False
            if dead:
                restarts += 1
                position = self._restart(position, restarts > MOST_RESTARTS)
                progress = _Progress()
                yield Page([], position, [Finding("list.restarted")])
                continue
            findings = response.findings
            if position.token and not response.records and not response.token:
                findings.append(Finding("list.odd-end"))
            if response.token:
                progress.check(response)
            else:
                progress = _Progress()
            position = _advanced(position, response)
            yield Page(response.records, position, findings)

    def _next(self, position: Position) -> Response:
        if position.token:
            return self.client.request({"verb": self.verb, "resumptionToken": position.token})
        window = position.windows[0]
        try:
            return self._first(window)
        except (ProtocolError, RequestFailed) as error:
            refused = (
                error.code == "badArgument"
                if isinstance(error, ProtocolError)
                else error.status in (400, 422)
            )
            if not refused or not any(window):
                raise
        self._seconds = not self.seconds
        return self._first(window)

    def _first(self, window: tuple[str, str]) -> Response:
        since, until = (text if not text or self.seconds else text[:10] for text in window)
        arguments = {
            "metadataPrefix": self.prefix,
            "set": self.client.settings.set,
            "from": since,
            "until": until,
        }
        return self.client.request({"verb": self.verb, **arguments})

    def _restart(self, position: Position, split: bool) -> Position:
        if not split and not position.split:
            return replace(position, token="", attempt=position.attempt + 1)
        (since, until), *rest = position.windows
        start = read_datestamp(since) or _OLDEST
        end = read_datestamp(until) or read_datestamp(position.started) or datetime.now(UTC)
        middle = (start + (end - start) / 2).replace(microsecond=0)
        if not self.seconds:
            middle = middle.replace(hour=23, minute=59, second=59)
            middle -= timedelta(days=middle.date() >= end.date())
        if not start <= middle < end:
            raise TokensKeepDying(
                "resumption tokens keep being refused, even for the shortest range of dates"
            )
        halves = [(since, write_datestamp(middle)), (write_datestamp(middle + timedelta(seconds=1)), until)]
        return replace(
            position,
            windows=halves + rest,
            token="",
            attempt=position.attempt + (not position.split),
            split=True,
        )


def _is_dead_token(error: ProtocolError | RequestFailed, resumed: bool) -> bool:
    if isinstance(error, ProtocolError):
        return error.code in ("badResumptionToken", "badArgument")
    return error.status in (400, 404, 410, 422) or (resumed and error.status == 500)


def _advanced(position: Position, response: Response) -> Position:
    moment = read_datestamp(response.date)
    started = position.started or (write_datestamp(moment) if moment else "unknown")
    windows = position.windows if response.token else position.windows[1:]
    # The first count is the one to hold the list to: later pages may count what is left, or nothing.
    fresh = not position.split and (position.size is None or not position.token)
    size = response.size if fresh else position.size
    return replace(
        position, windows=windows, token=response.token, started=started, size=size, done=not windows
    )

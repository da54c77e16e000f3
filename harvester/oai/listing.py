"""Walk a list to its end, through dead tokens, empty pages and loops."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Final

from msgspec.structs import replace

from harvester.errors import HarvestError, ProtocolError, RequestFailed
from harvester.oai.client import Client
from harvester.oai.continuation import Continuation
from harvester.oai.dates import read_datestamp, write_datestamp
from harvester.oai.response import Response
from harvester.records import Finding, Page, Position

MOST_RESTARTS: Final = 3
MOST_EMPTY_PAGES: Final = 1000
MOST_STALE_PAGES: Final = 10
_OLDEST: Final = datetime(1990, 1, 1, tzinfo=UTC)


class TokensKeepDying(HarvestError):
    """The repository refuses its own resumption tokens, however short the list is made."""


class _Progress:
    """Notices a list that goes on without bringing anything."""

    def __init__(self) -> None:
        self.seen: set[int] = set()
        self.empty = 0  # pages in a row without a record
        self.stale = 0  # pages in a row that have come before

    def check(self, response: Response) -> None:
        identifiers = frozenset(record.identifier for record in response.records)
        content = frozenset(record.digest for record in response.records)
        # A repeated token alone proves nothing, nor do repeated identifiers: some lists give all records one.
        signs = {hash((identifiers, response.token))}
        if identifiers:
            signs.add(hash((identifiers, content)))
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
    """One ListRecords or ListIdentifiers list of a repository."""

    def __init__(
        self,
        client: Client,
        verb: str,
        prefix: str,
        *,
        seconds: bool | None = None,
        retries: int | None = None,
    ) -> None:
        self.client = client
        self.verb = verb
        self.prefix = prefix
        self._seconds = seconds
        self._retries = retries
        self._continuation: Continuation | None = None

    @property
    def seconds(self) -> bool:
        """Whether dates are sent with a time of day. The repository is asked when this is first needed."""
        if self._seconds is None:
            self._seconds = self.client.takes_seconds()
        return self._seconds

    def pages(self, position: Position) -> Iterator[Page]:
        """Each page carries the position to go on from once it is stored."""
        progress = _Progress()
        restarts = 0
        resumed = bool(position.token)
        while not position.done:
            try:
                response, position = self._next(position, has_restarted=restarts > 0)
                # A token from an earlier run that finds nothing has more likely expired than ended the list.
                dead = resumed and _is_empty_end(response)
            except (ProtocolError, RequestFailed) as error:
                if not position.token or not _is_dead_token(error, resumed=resumed):
                    raise
                dead = True
            resumed = False
            if dead:
                restarts += 1
                position = self._restart(position, split=restarts > MOST_RESTARTS)
                progress = _Progress()
                yield Page([], position, [Finding("list.restarted")])
                continue
            findings = response.findings
            if position.token and _is_empty_end(response):
                findings.append(Finding("list.odd-end"))
            if response.token:
                progress.check(response)
            else:
                progress = _Progress()
            self._continued(position).leave_out_strays(response, position)
            position = _advanced(position, response)
            yield Page(response.records, position, findings)

    def count(self, most_pages: int) -> int:
        """How many records the undated list has, by the repository's count or else on its first pages."""
        counted = 0
        for page in islice(self.pages(Position()), most_pages):
            if page.position and page.position.size and self.client.settings.trust_list_size:
                return page.position.size
            if page.position and page.position.attempt:
                break  # it has begun again
            counted += len(page.records)
        return counted

    def first_page(self, position: Position) -> Response:
        try:
            return self.client.request(self._arguments(position), self._retries)
        except (ProtocolError, RequestFailed) as error:
            if not is_bad_argument(error) or not any(position.windows[0]):
                raise
        # The repository refuses the dates, so it may want the granularity other than the one it names.
        self._seconds = not self.seconds
        return self.client.request(self._arguments(position), self._retries)

    def _next(self, position: Position, *, has_restarted: bool) -> tuple[Response, Position]:
        if position.token:
            return self._continued(position).following(position, has_restarted=has_restarted)
        try:
            response = self.first_page(position)
        except (ProtocolError, RequestFailed) as error:
            demands_a_set = position.sets[:1] == [""] and is_bad_argument(error)
            if not demands_a_set:
                raise
            return self._next(replace(position, sets=position.sets[1:]), has_restarted=has_restarted)
        self._continuation = None
        return response, self._continued(position).after_first(response, position)

    def _continued(self, position: Position) -> Continuation:
        if self._continuation is None:
            self._continuation = Continuation(self.client, self._arguments(position), self._retries)
        return self._continuation

    def _arguments(self, position: Position) -> dict[str, str]:
        """Those of the request for the first page of the set and the range of dates that are under way."""
        since, until = position.windows[0]
        if (since or until) and not self.seconds:
            since = since[:10]
            until = until[:10]
        return {
            "verb": self.verb,
            "metadataPrefix": self.prefix,
            "set": position.sets[0] if position.sets else self.client.settings.set,
            "from": since,
            "until": until,
        }

    def _restart(self, position: Position, *, split: bool) -> Position:
        """The position from which to list again after a token has died.

        That is the start of the same range of dates. With `split`, and ever after, the range is halved,
        because a shorter list may end before its token dies.
        """
        if not split and not position.split:
            return replace(position, token="", attempt=position.attempt + 1)
        (since, until), *rest = position.windows
        start = read_datestamp(since) or _OLDEST
        end = read_datestamp(until) or read_datestamp(position.started) or datetime.now(UTC)
        middle = (start + (end - start) / 2).replace(microsecond=0)
        if not self.seconds:
            middle = middle.replace(hour=23, minute=59, second=59)
            if middle.date() >= end.date():
                middle -= timedelta(days=1)
        if not start <= middle < end:
            raise TokensKeepDying(
                "resumption tokens keep being refused, even for the shortest range of dates"
            )
        halves = [(since, write_datestamp(middle)), (write_datestamp(middle + timedelta(seconds=1)), until)]
        return replace(
            position,
            windows=halves + rest,
            token="",
            attempt=position.attempt if position.split else position.attempt + 1,
            split=True,
        )


def _is_empty_end(response: Response) -> bool:
    return not response.records and not response.token


def is_bad_argument(error: ProtocolError | RequestFailed) -> bool:
    if isinstance(error, ProtocolError):
        return error.code == "badArgument"
    return error.status in (400, 422)


def _is_dead_token(error: ProtocolError | RequestFailed, *, resumed: bool) -> bool:
    """Whether the error means that the token is refused. `resumed` says that an earlier run got it."""
    if isinstance(error, ProtocolError):
        return error.code in ("badResumptionToken", "badArgument")
    return error.status in (400, 404, 410, 422) or (resumed and error.status == 500)


def _advanced(position: Position, response: Response) -> Position:
    """The position after this page."""
    moment = read_datestamp(response.date)
    started = position.started or (write_datestamp(moment) if moment else "unknown")
    windows = position.windows if response.token else position.windows[1:]
    # The first count is the one to hold the list to: later pages may count what is left, or nothing.
    is_first_count = position.size is None or not position.token
    counts_all = not position.split and not position.sets
    size = response.size if is_first_count and counts_all else position.size
    if not windows and position.sets[1:]:
        windows = [position.dates]
        position = replace(position, sets=position.sets[1:], split=False)
    return replace(
        position, windows=windows, token=response.token, started=started, size=size, done=not windows
    )

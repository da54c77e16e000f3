"""Check a source's links, politely, and grade its items by what is found."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import zip_longest
from typing import Final
from urllib.parse import urlsplit

from harvester.media import check_link
from mapping.delivered import delivered
from mapping.enrichment.media import media_links
from mapping.inputs import MediaFacts
from mapping.model import ITEM
from stook.app import App, Data
from stook.ingest.ahead import ahead
from stook.ingest.conclusion import conclude
from stook.ingest.intake import Intake
from stook.ingest.running import Control, running
from store import items, media, records
from store.database import now

_THREADS: Final = 8
_PER_HOST: Final = 2
_DAY: Final = 86400
_GOOD_FOR: Final = 90 * _DAY
_BAD_FOR: Final = _DAY


def _host(address: str) -> str:
    try:
        return urlsplit(address).netloc
    except ValueError:
        return ""


def _checked(intake: Intake, addresses: list[str]) -> Iterator[tuple[str, MediaFacts]]:
    by_host: dict[str, list[str]] = defaultdict(list)
    for address in addresses:
        by_host[_host(address)].append(address)
    # A pause between requests means one at a time.
    slots = {host: threading.Semaphore(1 if intake.run.settings.pause else _PER_HOST) for host in by_host}
    transport = intake.transport

    def check(address: str) -> tuple[str, MediaFacts]:
        with slots[_host(address)]:
            return address, MediaFacts(*check_link(transport, address))

    with ThreadPoolExecutor(_THREADS) as pool:
        turns = (address for turn in zip_longest(*by_host.values()) for address in turn if address)
        for future in as_completed([pool.submit(check, address) for address in turns]):
            yield future.result()


def check_media(app: App, name: str, again: bool = False, control: Control | None = None) -> Data:
    """Results are kept, so a second check, or one after an interruption, asks only for what is due."""
    links = {"checked": 0, "broken": 0}
    with running(app, app.source(name), "check-media", control) as run:
        intake = Intake(run)
        with app.db.read() as connection:
            started = now(connection)
        for batch in run.walk(records.LIVE, size=50):
            users: dict[str, set[int]] = defaultdict(set)
            with app.db.read(snapshot=True) as connection:
                rows = items.of_records(connection, [record.id for record in batch])
                for row, item in zip(rows, items.load(connection, rows), strict=True):
                    for address in media_links(delivered(item, []).aggregation):
                        users[address].add(row.record_id)
                since = (started, started) if again else (started - _GOOD_FOR, started - _BAD_FOR)
                due = media.due(connection, run.source.id, users, *since)
                # A link may have been checked for another record, or by a check that was then interrupted.
                renewed = users.keys() - set(
                    media.due(connection, run.source.id, users, started, started)
                ) | set(due)
                ungraded = [row.record_id for row in rows if row.content_tier is None and row.kind == ITEM]
            found: dict[str, MediaFacts] = {}
            for result in ahead(_checked(intake, due), run.check_stop):
                found.update([result] if result else [])
                if found and (len(found) >= 100 or not result):
                    _save(intake, found, links)
            _save(intake, found, links)
            with run.transaction() as connection:
                run.counts.update(seen=len(batch))
                affected = set(ungraded).union(*(users[address] for address in renewed))
                records.outdate(connection, run.source.id, records.with_ids(connection, affected))
        conclude(intake)
        run.message = run.message or f"{links['checked']:,} links checked, {links['broken']:,} broken"
    return run.result | {"links": links}


def _save(intake: Intake, found: dict[str, MediaFacts], links: dict[str, int]) -> None:
    with intake.run.transaction() as connection:
        media.save(connection, intake.run.source.id, found)
    links["checked"] += len(found)
    links["broken"] += sum(bool(facts.error) for facts in found.values())
    found.clear()

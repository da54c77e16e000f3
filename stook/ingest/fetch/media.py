"""Check many links at once, while asking little of any one host."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import zip_longest
from typing import Final
from urllib.parse import urlsplit

from harvester.media import check_link
from mapping.inputs import MediaFacts
from stook.ingest.run.active import ActiveRun

_THREADS: Final = 8
_PER_HOST: Final = 2


def checked_links(run: ActiveRun, addresses: list[str]) -> Iterator[tuple[str, MediaFacts]]:
    """Each address with what was found there, in the order in which the answers come."""
    by_host: dict[str, list[str]] = defaultdict(list)
    for address in addresses:
        by_host[_host(address)].append(address)
    # A pause between requests means one at a time.
    slots = {host: threading.Semaphore(1 if run.settings.pause else _PER_HOST) for host in by_host}
    transport = run.transport

    def check(address: str) -> tuple[str, MediaFacts]:
        with slots[_host(address)]:
            return address, MediaFacts(*check_link(transport, address))

    with ThreadPoolExecutor(_THREADS) as pool:
        host_by_host = (address for turn in zip_longest(*by_host.values()) for address in turn if address)
        for future in as_completed([pool.submit(check, address) for address in host_by_host]):
            yield future.result()


def _host(address: str) -> str:
    try:
        return urlsplit(address).netloc
    except ValueError:
        return ""

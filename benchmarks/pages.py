"""The requests that are timed at two sizes of store."""

import time
from contextlib import contextmanager
from statistics import median

import httpx
from lxml import etree

from benchmarks.harness import served

PAGES = {
    "overview": "/",
    "selective search": "/search?q=INV+4321",
    "grid, no query": "/search",
    "grid by a facet": "/search?type=IMAGE&tier=B",
    "source": "/sources/b",
    "run": "/sources/b/runs/1",
    "a run's records": "/sources/b/records?run=1&outcome=new",
    "items": "/sources/b/items",
    "invalid items": "/sources/b/items?state=invalid",
    "problems": "/sources/b/problems",
    "one problem": "/sources/b/problems?code=repair.rights",
    "a problem's items": "/sources/b/items?code=repair.rights",
    "suggestions": "/sources/b/suggestions",
    "values": "/sources/b/values",
    "report": "/sources/b/report",
    "record": "/sources/b/record?key=/b/o_4321",
    "settings": "/sources/b/settings",
    "collections": "/collections",
    "audit": "/audit",
}


@contextmanager
def visiting(db: str):
    headers = {"Authorization": "Bearer bench", "Accept": "text/html"}
    with (
        served(db) as base,
        httpx.Client(base_url=base, headers=headers, timeout=60, trust_env=False) as client,
    ):
        yield client


def read_paths(client: httpx.Client, total: int) -> dict[str, str]:
    query = "verb=ListIdentifiers&metadataPrefix=edm"
    while token := etree.fromstring(client.get(f"/oai?{query}").content).findtext("*/{*}resumptionToken"):
        query = f"verb=ListIdentifiers&resumptionToken={token}"
    return {
        "GetRecord": f"/oai?verb=GetRecord&metadataPrefix=edm&identifier=oai:stook:b/o_{total // 2}",
        "last list page": f"/oai?{query}",
        "item page": f"/item/b/o_{total // 2}",
        **PAGES,
    }


def paired_milliseconds(*requests: tuple[httpx.Client, str]) -> list[float]:
    """The requests take turns, since the machine's speed can halve for seconds at a time."""
    is_slow = max(_milliseconds(*request) for request in requests) > 500
    rounds = [[_milliseconds(*request) for request in requests] for _ in range(5 if is_slow else 21)]
    return [median(times) for times in zip(*rounds, strict=True)]


def _milliseconds(client: httpx.Client, path: str) -> float:
    started = time.perf_counter()
    client.get(path).raise_for_status()
    return 1000 * (time.perf_counter() - started)

"""PostgreSQL's plan for every query of the console, the API and /oai: python -m benchmarks.plans URL

The store must hold the benchmark's source "b". Each query is run again under EXPLAIN ANALYZE, and the steps
that read many rows are printed.
"""

import re
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing

from fastapi.testclient import TestClient
from sqlalchemy import event

from benchmarks.pages import PAGES
from stook.installation.app import App
from stook.installation.settings import Settings
from stook.web.site import create_site, routes

MANY_ROWS = 25_000  # more than any page's sample
_ITEM = "b/o_4321"
_PARTS = {"name": "b", "dataset": "b", "local_id": "o_4321", "run": 1, "layer": "provider"}
_QUERY = "?key=oai:bench:4321&record=oai:bench:4321&run=1"
# These are meant to read a whole source, or need something that the store lacks.
_LEFT_OUT = re.compile(
    r"export|\.csv|/api/sources/.*/report|{user}|{secret}|{rule_set}|counted|api/collections/"
)
_LISTS = ("ListRecords&metadataPrefix=edm", "ListIdentifiers&metadataPrefix=edm")
_FURTHER = (
    *PAGES.values(),
    *(f"/oai?verb={verb}" for verb in ("Identify", "ListSets", "ListMetadataFormats", *_LISTS)),
    *(f"/oai?verb={_LISTS[1]}&{part}" for part in ("set=b", "set=collection", "from=2099-01-01")),
    f"/oai?verb=GetRecord&metadataPrefix=edm&identifier=oai:stook:{_ITEM}",
    *(f"/api/search?{query}" for query in ("q=INV+4321", "who=baba", "q=4321&when=1900", "type=SOUND")),
    "/api/sources/b/items?invalid=true",
    "/api/sources/b/problems?code=repair.rights",
    "/search?type=SOUND",
    "/sources/b/records?all=true",
    "/sources/b/items?tier=C",
    "/sources/b/items?content=1",
)


def _large_steps(plan: dict) -> Iterator[str]:
    rows = (plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0)) * plan["Actual Loops"]
    if "Scan" in plan["Node Type"] and rows > MANY_ROWS:
        yield f"{plan['Node Type']} of {plan.get('Index Name') or plan.get('Relation Name')}, {rows:,.0f} rows"
    for part in plan.get("Plans", ()):
        yield from _large_steps(part)


def _selects(asked: list[tuple[str, dict]]) -> list[tuple[str, dict]]:
    """A page may repeat one query for each of a sample, so only its first 20 uses are kept."""
    uses = defaultdict(list)
    for query, values in asked:
        if query.lstrip().startswith(("SELECT", "WITH")):
            uses[query].append(values)
    return [(query, values) for query, each in uses.items() for values in each[:20]]


def report_plans(url: str) -> None:
    paths = [path for method, path in routes() if method == "GET" and not _LEFT_OUT.search(path)]
    paths = [path.format_map(_PARTS) + ("" if "oai" in path else _QUERY) for path in paths]
    asked, count = [], 0
    with closing(App(Settings(db=url, admin_token="bench", aggregator="Bench"))) as app:
        event.listen(app.db.engine, "before_cursor_execute", lambda *call: asked.append(call[2:4]))
        headers = {"Authorization": "Bearer bench", "Accept": "text/html"}
        client = TestClient(create_site(app, threading.Event()), headers=headers)
        for path in dict.fromkeys([*paths, *_FURTHER]):
            asked.clear()
            if (status := client.get(path).status_code) >= 400:
                print(f"  {path}: HTTP {status}")
            for query, values in _selects(asked):
                with closing(app.db.engine.raw_connection()) as driver:
                    [[found]] = driver.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {query}", values).fetchone()
                count += 1
                if steps := list(_large_steps(found["Plan"])):
                    print(f"  {path}: {found['Execution Time']:.0f} ms; {'; '.join(steps)}")
                    print(f"      {' '.join(query.split())[-220:]}", flush=True)
    print(f"{count} queries were explained; those above read over {MANY_ROWS:,} rows.")


if __name__ == "__main__":
    report_plans(sys.argv[1])

"""A source's runs: each one's page, a held one, and the lists behind their and a trial's numbers."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from stook.ingest.run.result import Outcome
from stook.views import run_page, status
from stook.views.browsing import cards_of
from stook.web.pages import GRID_SIZE, PAGE_SIZE, PageNumber, source_page
from stook.web.visitor import Admitted

router = APIRouter(include_in_schema=False)


@router.get("/sources/{name}/runs/{run}")
def show_run(visitor: Admitted, name: str, run: int) -> Response:
    return source_page(visitor, name, "run.html", run=run_page.run_in_full(visitor.app, name, run))


@router.get("/sources/{name}/progress")
def progress(visitor: Admitted, name: str) -> Response:
    """What the source's other pages ask for every second, since they may be slow to make."""
    return source_page(visitor, name, "source_base.html")


@router.get("/sources/{name}/held")
def held(visitor: Admitted, name: str, page: PageNumber = 1) -> Response:
    return source_page(
        visitor,
        name,
        "held.html",
        count=run_page.count_at_risk(visitor.app, name),
        withdrawals=status.staged_withdrawals(visitor.app, name, PAGE_SIZE, (page - 1) * PAGE_SIZE),
        page=page,
        size=PAGE_SIZE,
    )


@router.get("/sources/{name}/records")
def records(
    visitor: Admitted,
    name: str,
    outcome: Outcome = Outcome.QUARANTINED,
    run: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
    all: bool = False,
    page: PageNumber = 1,
) -> Response:
    wanted = None if all else outcome
    found = run_page.records_of(visitor.app, name, wanted, run, PAGE_SIZE + 1, (page - 1) * PAGE_SIZE)
    return source_page(
        visitor, name, "records.html", rows=found, outcome=wanted, run=run, page=page, size=PAGE_SIZE
    )


@router.get("/sources/{name}/counted")
def counted_items(
    visitor: Admitted, name: str, key: Annotated[str, Query(alias="list")], page: PageNumber = 1
) -> Response:
    kept = visitor.request.app.state.kept_lists.get(name, key)
    ids = kept.ids[(page - 1) * GRID_SIZE : page * GRID_SIZE]
    items = cards_of(visitor.app, ids)
    stored = {item["id"] for item in items}
    return source_page(
        visitor,
        name,
        "counted.html",
        kept=kept,
        items=items,
        not_stored=[one for one in ids if one not in stored],
        page=page,
        more=len(kept.ids) > page * GRID_SIZE,
    )

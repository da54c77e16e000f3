"""The pages of sources. A provider gets its own sources' pages, in its own words."""

from collections import Counter
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from stook.installation.app import Data
from stook.installation.item_lists import ItemLists
from stook.service.orders import SAMPLE_RECORDS
from stook.sources import uploads
from stook.views import history, mending, problems, status
from stook.views.browsing import found_items
from stook.views.provider_guide import provider_guide
from stook.views.provider_problems import page_of_list
from stook.views.report import report
from stook.views.run_page import course
from stook.views.runs import list_runs, trends
from stook.views.settings_form import form_fields
from stook.web.pages import GRID_SIZE, PAGE_SIZE, PageNumber, render, source_for, source_page, typed_search
from stook.web.report_file import standalone_report
from stook.web.visitor import Admitted, Visitor
from store.browsing import Narrowing, State
from store.states import Exposure, RunKind, RunStatus

router = APIRouter(include_in_schema=False)
_REPORT_ITEMS = 1000
_LONGEST_ORIGINAL = 200_000
_MOST_GUIDES = 5
_EXAMPLES = 10
_IN_TROUBLE = ("failing", "empty", "held", "stale")


def _providers_home(visitor: Visitor, names: list[str]) -> Response:
    """With many sources, it gives only their counts, and each one's page has the rest."""
    lists = ItemLists()
    guides = {name: provider_guide(visitor.app, name, lists) for name in names if len(names) <= _MOST_GUIDES}
    sources = [source_for(visitor, name) for name in names]
    return render(visitor, "provider_home.html", sources=sources, guides=guides, item_lists=lists)


def _is_chosen(source: Data, health: str) -> bool:
    """Beside a health, the filter takes what the overview's figures count."""
    counted = {
        "attention": source["health"] in _IN_TROUBLE,
        "delivering": source["delivered"],
        "invalid": source["items"]["invalid"],
    }
    return bool(counted.get(health, health in ("", source["health"])))


@router.get("/")
def overview(visitor: Admitted, q: str = "", health: str = "", page: PageNumber = 1) -> Response:
    if not visitor.is_operator:
        return _providers_home(visitor, visitor.own_sources)
    statuses = status.source_statuses(visitor.app)
    chosen = [
        s for s in statuses if q.lower() in f"{s['source']} {s['url']}".lower() and _is_chosen(s, health)
    ]
    shown = chosen[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    return render(
        visitor,
        "overview.html",
        sources=shown,
        trends=trends(visitor.app, [s["source"] for s in shown]),
        healths=Counter(s["health"] for s in statuses),
        totals={
            "attention": sum(s["health"] in _IN_TROUBLE for s in statuses),
            "delivered": sum(s["delivered"] for s in statuses),
            "invalid": sum(s["items"]["invalid"] for s in statuses),
            "stale": sum(s["stale_items"] for s in statuses if not s["running"]),
        },
        page=page,
        more=len(chosen) > page * PAGE_SIZE,
    )


@router.get("/sources/{name}")
def source(visitor: Admitted, name: str) -> Response:
    if not visitor.is_operator:
        lists = ItemLists()
        guide = provider_guide(visitor.app, name, lists)
        return source_page(visitor, name, "provider_source.html", guide=guide, item_lists=lists)
    app = visitor.app
    stored = app.source(name)
    runs = list_runs(app, name, 30)
    harvests = (run for run in runs if run["kind"] == RunKind.HARVEST and run["status"] == RunStatus.OK)
    return source_page(
        visitor,
        name,
        "source.html",
        runs=runs[:10],
        was_all_read=any(run["records"]["seen"] < SAMPLE_RECORDS for run in harvests),
        course=course(app, name),
        is_a_draft=stored.exposure is Exposure.NEVER,
        is_published=stored.exposure is Exposure.ON,
        files=uploads.list_files(app, name) if uploads.folder_of(app, stored) else None,
    )


def _providers_problems(visitor: Visitor, name: str, code: str | None, page: int) -> Response:
    if not code:
        return source(visitor, name)
    lines = page_of_list(visitor.app, name, code, PAGE_SIZE + 1, (page - 1) * PAGE_SIZE)
    return source_page(
        visitor, name, "provider_problem.html", code=code, lines=lines, page=page, size=PAGE_SIZE
    )


@router.get("/sources/{name}/problems")
def source_problems(visitor: Admitted, name: str, code: str | None = None, page: PageNumber = 1) -> Response:
    if not visitor.is_operator:
        return _providers_problems(visitor, name, code, page)
    if not code:
        return source_page(visitor, name, "problems.html", kinds=mending.problem_kinds(visitor.app, name))
    problem = mending.problem_in_full(
        visitor.app, name, code, PAGE_SIZE, _EXAMPLES + 1, (page - 1) * _EXAMPLES
    )
    fields = form_fields(problem["settings"], visitor.app.source(name).settings)
    return source_page(
        visitor, name, "problem.html", problem=problem, fields=fields, page=page, size=_EXAMPLES
    )


@router.get("/sources/{name}/items")
def source_items(
    visitor: Admitted,
    name: str,
    state: State | Literal[""] = "",
    invalid: bool = False,
    content: str = "",
    code: str = "",
    value: str | None = None,
    page: PageNumber = 1,
) -> Response:
    visitor.app.source(name)
    narrowing = Narrowing(State.INVALID if invalid else state or None, content, code, value)
    typed = typed_search(visitor) | {"source": name}
    found = found_items(
        visitor.app, typed, GRID_SIZE, (page - 1) * GRID_SIZE, narrowing, audience=visitor.audience
    )
    return source_page(visitor, name, "items.html", found=found, narrowing=narrowing, page=page)


@router.get("/sources/{name}/report")
def source_report(visitor: Admitted, name: str, download: bool = False) -> Response:
    if download:
        headers = {
            "Content-Disposition": f'attachment; filename="{visitor.app.source(name).name}-report.html"'
        }
        return HTMLResponse(standalone_report(visitor.app, report(visitor.app, name)), headers=headers)
    lists = ItemLists()
    guide = None if visitor.is_operator else provider_guide(visitor.app, name, lists)
    data = report(visitor.app, name, _REPORT_ITEMS, lists)
    return source_page(visitor, name, "report.html", report=data, guide=guide, item_lists=lists)


def _shown_version(versions: list[Data], number: int | None) -> Data | None:
    """The version with this number or, without one, the newest that is not a deletion."""
    if number:
        return next((v for v in versions if v["version"] == number), None)
    return next((v for v in reversed(versions) if not v["deleted"]), None)


@router.get("/sources/{name}/record")
def record(visitor: Admitted, name: str, key: str, version: int | None = None) -> Response:
    versions = history.history(visitor.app, name, key)
    shown = _shown_version(versions, version)
    text = diff = ""
    if shown and not shown["deleted"]:
        text = history.original_text(visitor.app, name, key, shown["version"])
    if shown and any(v["version"] == shown["version"] - 1 for v in versions):
        diff = history.xml_diff(visitor.app, name, key, new=shown["version"])
    return source_page(
        visitor,
        name,
        "record.html",
        key=key,
        versions=versions,
        shown=shown,
        text=text[:_LONGEST_ORIGINAL],
        cut=len(text) > _LONGEST_ORIGINAL,
        diff=diff[:_LONGEST_ORIGINAL],
        problems=list(problems.list_problems(visitor.app, name, record=key, limit=_EXAMPLES)),
        items=history.record_items(visitor.app, name, key, _EXAMPLES + 1),
    )

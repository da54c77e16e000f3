"""The operator's pages."""

from collections import Counter
from itertools import islice

from fastapi import APIRouter, Depends, Response
from fastapi.responses import HTMLResponse

from stook.installation.app import Data
from stook.views import history, problems, status
from stook.views.items import list_items
from stook.views.report import report
from stook.views.runs import list_runs, trends
from stook.web.access import Admin, Visitor, require_admin
from stook.web.pages import PAGE_SIZE, PageNumber, render
from stook.web.templating import standalone_report

router = APIRouter(include_in_schema=False, dependencies=[Depends(require_admin)])
_REPORT_ITEMS = 5000
_LONGEST_ORIGINAL = 200_000


def source_page(
    admin: Visitor, name: str, template: str, status_code: int = 200, **context: object
) -> Response:
    source = status.source_data(admin.app.source(name)) | status.source_statuses(admin.app, name)[0]
    return render(admin, template, status_code, source=source, **context)


@router.get("/")
def overview(admin: Admin, q: str = "", health: str = "", page: PageNumber = 1) -> Response:
    statuses = status.source_statuses(admin.app)
    chosen = [
        s
        for s in statuses
        if q.lower() in f"{s['source']} {s['url']}".lower() and health in ("", s["health"])
    ]
    shown = chosen[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    return render(
        admin,
        "overview.html",
        sources=shown,
        trends=trends(admin.app, [s["source"] for s in shown]),
        healths=Counter(s["health"] for s in statuses),
        totals={key: sum(s["items"][key] for s in statuses) for key in ("valid", "invalid")},
        page=page,
        more=len(chosen) > page * PAGE_SIZE,
    )


@router.get("/sources/{name}")
def source(admin: Admin, name: str) -> Response:
    return source_page(admin, name, "source.html", runs=list_runs(admin.app, name, 20))


@router.get("/sources/{name}/problems")
def source_problems(admin: Admin, name: str, code: str | None = None, page: PageNumber = 1) -> Response:
    if code is None:
        return source_page(admin, name, "problems.html", groups=problems.grouped_problems(admin.app, name))
    found = list(
        problems.list_problems(admin.app, name, code, limit=PAGE_SIZE + 1, offset=(page - 1) * PAGE_SIZE)
    )
    return source_page(admin, name, "problem.html", code=code, problems=found, page=page, size=PAGE_SIZE)


@router.get("/sources/{name}/items")
def source_items(admin: Admin, name: str, invalid: bool = False, after: str = "") -> Response:
    found = list(islice(list_items(admin.app, name, after, valid=False if invalid else None), PAGE_SIZE + 1))
    return source_page(admin, name, "items.html", items=found, size=PAGE_SIZE)


@router.get("/sources/{name}/report")
def source_report(admin: Admin, name: str, download: bool = False) -> Response:
    if download:
        headers = {"Content-Disposition": f'attachment; filename="{admin.app.source(name).name}-report.html"'}
        return HTMLResponse(standalone_report(report(admin.app, name)), headers=headers)
    return source_page(admin, name, "report.html", report=report(admin.app, name, _REPORT_ITEMS))


@router.get("/sources/{name}/held")
def held(admin: Admin, name: str) -> Response:
    return source_page(admin, name, "held.html", withdrawals=status.staged_withdrawals(admin.app, name))


def _shown_version(versions: list[Data], number: int | None) -> Data | None:
    """The version with this number or, without one, the newest that is not a deletion."""
    if number:
        return next((v for v in versions if v["version"] == number), None)
    return next((v for v in reversed(versions) if not v["deleted"]), None)


@router.get("/sources/{name}/record")
def record(admin: Admin, name: str, key: str, version: int | None = None) -> Response:
    versions = history.history(admin.app, name, key)
    shown = _shown_version(versions, version)
    text = diff = ""
    if shown and not shown["deleted"]:
        text = history.original_text(admin.app, name, key, shown["version"])
    if shown and any(v["version"] == shown["version"] - 1 for v in versions):
        diff = history.xml_diff(admin.app, name, key, new=shown["version"])
    return source_page(
        admin,
        name,
        "record.html",
        key=key,
        versions=versions,
        shown=shown,
        text=text[:_LONGEST_ORIGINAL],
        cut=len(text) > _LONGEST_ORIGINAL,
        diff=diff[:_LONGEST_ORIGINAL],
        problems=list(problems.list_problems(admin.app, name, record=key, limit=PAGE_SIZE)),
        items=history.record_items(admin.app, name, key, PAGE_SIZE),
    )

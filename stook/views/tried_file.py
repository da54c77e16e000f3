"""What Stook would make of a file, with a source's settings and rules. Nothing is stored or fetched."""

import threading
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import IO, Final

from harvester.errors import HarvestError
from harvester.files import file_pages
from harvester.records import Page, Record
from mapping.model import Problem
from stook.ingest.fetch.splitting import split_records
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import arrived_task
from stook.installation.app import App, Data
from stook.installation.catalogue import SEVERITIES
from stook.installation.errors import Busy, UsageError
from stook.sources.settings import settings_of
from stook.views.provider_guide import keeps_from_delivery, tier_steps
from stook.views.provider_problems import explained, known_by, sent_fields

MOST_OBJECTS: Final = 200
_TRYING: Final = threading.Semaphore(2)  # a large file takes much memory


def try_file(app: App, name: str, file_name: str, file: IO[bytes]) -> Data:
    """It takes what a harvest of files takes, and stops after the first objects."""
    if not _TRYING.acquire(timeout=5):
        raise Busy("other files are being tried; send yours again in a moment")
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, "upload")
            with path.open("wb") as copy:
                copyfileobj(file, copy)
            try:
                return _tried(app, name, path) | {"file": file_name}
            except HarvestError as error:
                cause = str(error).replace(str(path), f"the file {file_name}").partition("; ")[0]
                raise UsageError(f"{cause}; send an XML file with records, or a ZIP of such files") from error
    finally:
        _TRYING.release()


def _tried(app: App, name: str, path: Path) -> Data:
    source = app.source(name)
    settings = settings_of(source)
    with app.db.read() as connection:
        recipe = read_recipe(connection, source, app.settings, settings)
    pages = file_pages(path, partial(split_records, settings), app.settings.upload_mb * 2**20)
    objects: list[Data] = []
    findings: list[Problem] = []
    with closing(Mapper(recipe, app.db)) as mapper:
        for record in _records(pages, findings):
            objects += _objects(mapper, record)
            if len(objects) > MOST_OBJECTS:
                break
    return {
        "objects": objects[:MOST_OBJECTS],
        "problems": _summary(objects[:MOST_OBJECTS]),
        "is_cut": len(objects) > MOST_OBJECTS,
        "findings": [explained(finding, None) for finding in findings[:MOST_OBJECTS]],
    }


def _summary(objects: list[Data]) -> list[Data]:
    """Each error and warning once, with the number of objects that have it."""
    kinds: dict[str, Data] = {}
    for one in objects:
        for code, problem in {p["code"]: p for p in one["problems"] if p["severity"] != "note"}.items():
            kinds.setdefault(code, problem | {"objects": 0})["objects"] += 1
    return sorted(kinds.values(), key=lambda kind: (not keeps_from_delivery(kind), -kind["objects"]))


def _records(pages: Iterator[Page], findings: list[Problem]) -> Iterator[Record]:
    """What is found wrong with the XML on the way goes to `findings`."""
    for page in pages:
        findings += [Problem(finding.code, detail=finding.detail) for finding in page.findings]
        for record in page.records:
            findings += [Problem(finding.code, detail=finding.detail) for finding in record.findings]
            if not record.deleted:
                yield record


def _without_an_item(record: Record, problem: Problem) -> Data:
    return {
        "identifier": "" if record.identifier == "upload" else record.identifier,
        "title": "",
        "link": "",
        "delivered": False,
        "metadata_tier": None,
        "problems": [explained(problem, None)],
        "steps": [],
        "values": [],
    }


def _objects(mapper: Mapper, record: Record) -> list[Data]:
    if record.fault:
        return [_without_an_item(record, Problem("record.unreadable", detail=record.fault))]
    results = mapper.first_objects(arrived_task(record.identifier, record), MOST_OBJECTS + 1)
    if isinstance(results, str):
        return [_without_an_item(record, Problem("record.unmappable", detail=results))]
    sent = sent_fields(record.content)
    objects = []
    for _, item, view in results:
        problems = [explained(problem, sent) for problem in item.problems]
        problems.sort(key=lambda one: (not keeps_from_delivery(one), SEVERITIES.index(one["severity"])))
        objects.append(
            known_by(item)
            | {
                "delivered": item.is_delivered,
                "metadata_tier": item.metadata_tier,
                "problems": problems,
                "steps": list(tier_steps(item, sent)) if sent else [],
                "values": [
                    {
                        "property": statement.predicate,
                        "value": statement.value,
                        "language": statement.language,
                    }
                    for statement in (*view.described, *view.aggregation)
                ],
            }
        )
    return objects or [_without_an_item(record, Problem("record.no-items"))]

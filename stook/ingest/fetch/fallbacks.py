"""Keep oai_dc, to which a failing repository falls back, from replacing a record in a richer format."""

from contextlib import suppress

from harvester.records import DC_ROOT, Page, Record, is_dublin_core, root_name
from stook.ingest.run.active import ActiveRun
from store import records
from store.codec import Corrupt, decompress
from store.records import fitting_key


def refuse_fallbacks(run: ActiveRun, page: Page) -> None:
    """Such a record counts as not fetched: its items stay, and each harvest asks for it again."""
    prefix = run.settings.prefix
    # Without a watermark, the operator may just have chosen another format.
    if not run.source.watermark or is_dublin_core(prefix):
        return
    plain = {fitting_key(record.identifier) for record in page.records if record.root == DC_ROOT}
    richer = _stored_in_another_format(run, plain) if plain else set()
    fault = f"it came as oai_dc, though the format {prefix} was asked for"
    for place, record in enumerate(page.records if richer else ()):
        if record.root == DC_ROOT and fitting_key(record.identifier) in richer:
            page.records[place] = Record(
                record.identifier, datestamp=record.datestamp, sets=record.sets, fault=fault
            )
            run.remark(f"records came as oai_dc in place of {prefix}, so their stored copies stay in use")


def _stored_in_another_format(run: ActiveRun, keys: set[str]) -> set[str]:
    with run.app.db.read() as connection:
        stored = records.by_keys(connection, run.source.id, keys).values()
        versions = records.newest_readable(connection, [record.id for record in stored])
    found = set()
    for record in stored:
        with suppress(Corrupt):
            content = versions[record.id].content if record.id in versions else None
            if content and root_name(decompress(content)) != DC_ROOT:
                found.add(record.key)
    return found

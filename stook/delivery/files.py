"""Convert and validate files, with no store."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree

from harvester.errors import HarvestError, Refused
from harvester.files import file_pages
from harvester.xml.parse import parse_strictly
from mapping.ids import short_hash
from mapping.model import Item, ItemKind, Problem
from mapping.namespaces import RDF
from mapping.problems import ERRORS
from mapping.quality.verdict import Verdict, judge
from mapping.writers.addresses import Address
from mapping.writers.formats import FORMATS
from stook.delivery.outputs import Document
from stook.ingest.fetch.splitting import split_records
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.recipe import Recipe
from stook.ingest.map.tasks import Task
from stook.installation.app import Data
from stook.installation.catalogue import described
from stook.installation.errors import StookError, UsageError
from stook.installation.settings import Settings
from stook.installation.times import iso
from stook.sources.manage import suggested_name
from stook.sources.settings import checked_settings
from stook.sources.stylesheets import read_stylesheets, stored_name


def converted(
    path: Path,
    format_name: str,
    changes: Mapping[str, Any],
    installation: Settings,
    tell: Callable[[str, Problem], None],
    counts: Counter[str],
) -> Iterator[Document]:
    """Every item of a file, folder or ZIP, valid or not. `tell` hears of each problem."""
    settings = checked_settings({}, changes)
    recipe = Recipe(0, settings.for_mapping(suggested_name(str(path)), installation), mapper=settings.mapper)
    if settings.xslt:
        recipe.xslt = stored_name(settings.xslt)
        recipe.stylesheets = read_stylesheets(settings.xslt)
    mapper = Mapper(recipe, None)
    names: set[str] = set()
    try:
        for page in file_pages(path, partial(split_records, settings), settings.size_limit):
            for record in (record for record in page.records if not record.deleted):
                mapped = record.fault or mapper.mapped(Task(record.identifier, record.content))
                if isinstance(mapped, str):
                    counts["unmappable"] += 1
                    tell(record.identifier, Problem("record.unmappable", detail=mapped))
                    continue
                for _, item, _ in mapped.items:
                    if item.kind == ItemKind.CONTEXT:
                        continue
                    _make_id_unique(item, names, record.digest)
                    counts["valid" if item.valid else "invalid"] += 1
                    for problem in item.problems:
                        tell(item.local_id, problem)
                    name = f"{mapper.dataset}/{item.local_id}"
                    yield (
                        name,
                        FORMATS[format_name].document(
                            item, Address(installation.base, "/" + name, iso(path.stat().st_mtime) or "")
                        ),
                    )
    except HarvestError as error:
        raise StookError(str(error)) from error


def _make_id_unique(item: Item, taken: set[str], digest: bytes) -> None:
    """Lengthen the item's local id until no earlier item has it, and add it to `taken`."""
    while item.local_id in taken:
        item.local_id += "_" + short_hash(item.local_id, digest.hex())
        if not item.naming.named:
            item.naming.about = item.local_id
    taken.add(item.local_id)


def _verdicts(path: Path, *, internal: bool) -> list[Verdict]:
    try:
        root = parse_strictly(path.read_bytes())
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}; check the path") from error
    except (etree.XMLSyntaxError, Refused) as error:
        return [Verdict([Problem("xml.unreadable", detail=getattr(error, "msg", str(error)))])]
    return [judge(rdf, internal=internal) for rdf in root.iter(RDF + "RDF")] or [
        Verdict([Problem("xsd.root")])
    ]


def validate_file(path: Path, *, internal: bool = False) -> Data:
    """Europeana's verdict on an EDM file, and its tiers.

    A file of several records is valid if all of them are, and gets their lowest tiers.
    """
    verdicts = _verdicts(path, internal=internal)
    lowest = min((v.metadata for v in verdicts if v.metadata), key=lambda tier: tier.tier, default=None)
    content = [verdict.content_tier for verdict in verdicts]
    return {
        "file": str(path),
        "valid": not any(verdict.errors for verdict in verdicts),
        "errors": [
            described(error) | _FILE_REMEDIES.get(error.code, {})
            for verdict in verdicts
            for error in verdict.errors
        ],
        "warnings": [described(warning) for verdict in verdicts for warning in verdict.warnings],
        "metadata_tier": lowest and lowest.tier,
        "tier_parts": lowest and lowest.parts,
        "tier_advice": lowest.advice() if lowest else [],
        "content_tier": None if None in content else min(filter(None, content)),
    }


# In a file there is no setting to fall back on.
_FILE_REMEDIES = {
    code: {"remedy": "Add it to the record."} for code in ERRORS if code.endswith(".missing")
} | {"rights.not-accepted": {"remedy": "Use a listed URI, with http:// and a final slash."}}

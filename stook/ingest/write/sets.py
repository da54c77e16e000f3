"""Keep a collection for each of a repository's OAI sets."""

from harvester.oai.client import OfferedSet
from mapping.enrichment.membership import collection_name
from mapping.ids import short_hash, slug
from mapping.model import TEXT, Statement
from mapping.origins import OriginKind
from stook.ingest.write.writer import Writer
from store import collections, records
from store.codec import to_json
from store.states import CollectionOrigin


def keep_set_collections(writer: Writer, offered: list[OfferedSet]) -> None:
    run = writer.run
    source = writer.run.source
    by_spec = {offer.spec: offer for offer in offered if _may_have_members(offer.spec, run.settings.set)}
    has_changed = False
    with run.transaction() as connection:
        stored = collections.with_origins(connection, [CollectionOrigin.SET], source.id)
        known = {row.name: row.statements for row in stored}
        for offer in by_spec.values():
            name = _name(source.dataset, offer.spec)
            statements = _statements(offer)
            if known.get(name) == to_json(statements):
                continue
            has_changed = True
            above = offer.spec.rpartition(":")[0]
            spec = records.joined_sets([offer.spec])
            collections.save(
                connection,
                name,
                statements,
                origin=CollectionOrigin.SET,
                source_id=source.id,
                rules={"sets": [[source.name, spec]]},
                parent=_name(source.dataset, above) if above in by_spec else None,
            )
            records.outdate(connection, source.id, records.in_set(spec))
    if has_changed:
        writer.run_mapper.reload()


def _may_have_members(spec: str, harvested: str) -> bool:
    """If the source harvests one set, only that and the sets above and below it are of interest."""
    return not harvested or f"{spec}:".startswith(f"{harvested}:") or harvested.startswith(f"{spec}:")


def _name(dataset: str, spec: str) -> str:
    plain = spec.replace(":", "_")
    return collection_name(
        dataset, f"set_{plain}" if slug(spec) == spec else f"set_{plain}_{short_hash(spec)[:4]}"
    )


def _statements(offer: OfferedSet) -> list[Statement]:
    facts = {
        "dc:title": offer.name or offer.spec,
        "dc:description": offer.description,
        "dc:identifier": offer.spec,
    }
    origin = OriginKind.SET.text(offer.spec)
    return [Statement(name, value, TEXT, origin) for name, value in facts.items() if value]

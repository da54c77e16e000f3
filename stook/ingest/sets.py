"""OAI sets as collections."""

from harvester.oai.client import OfferedSet
from mapping.enrichment.membership import collection_name
from mapping.ids import short_hash, slug
from mapping.model import TEXT, Statement
from stook.ingest.intake import Intake
from store import collections, records
from store.codec import to_json


def _name(dataset: str, spec: str) -> str:
    plain = spec.replace(":", "_")
    return collection_name(
        dataset, f"set_{plain}" if slug(spec) == spec else f"set_{plain}_{short_hash(spec)[:4]}"
    )


def keep_set_collections(intake: Intake, offered: list[OfferedSet]) -> None:
    source, own = intake.run.source, intake.run.settings.set
    offered = [
        o for o in offered if not own or f"{o.spec}:".startswith(f"{own}:") or own.startswith(f"{o.spec}:")
    ]
    specs = {offer.spec for offer in offered}
    changed = False
    with intake.run.transaction() as connection:
        known = {row.name: row.statements for row in collections.with_origins(connection, ["set"], source.id)}
        for offer in offered:
            origin, spec = f"set:{offer.spec}", offer.spec.replace(" ", "%20")
            facts = {
                "dc:title": offer.name or offer.spec,
                "dc:description": offer.description,
                "dc:identifier": offer.spec,
            }
            statements = [Statement(name, value, TEXT, origin) for name, value in facts.items() if value]
            name, above = _name(source.dataset, offer.spec), offer.spec.rpartition(":")[0]
            if known.get(name) != to_json(statements):
                changed = True
                parent = _name(source.dataset, above) if above in specs else None
                collections.save(
                    connection,
                    name,
                    statements,
                    origin="set",
                    source_id=source.id,
                    rules={"sets": [[source.name, spec]]},
                    parent=parent,
                )
                records.outdate(connection, source.id, records.in_set(spec))
    if changed:
        intake.reload()

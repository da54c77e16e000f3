"""What a provider needs to know of a source: what is delivered, what is not, and what to change."""

from collections import Counter
from collections.abc import Iterable
from typing import Final

from mapping.delivered import delivered
from mapping.model import Item
from mapping.quality.metadata_tier import TIERS, metadata_tier
from mapping.suggestions.sent_fields import Format, SentFields
from stook.installation.app import App, Data
from stook.installation.catalogue import SEVERITIES
from stook.installation.item_lists import ItemLists
from stook.sources.settings import settings_of
from stook.views.problems import current_counts, worst_first
from stook.views.provider_problems import Originals, field_of
from stook.views.provider_words import NOTHING, for_provider
from store import items, problems, records, sources
from store.browsing import MOST_CASES
from store.database import Connection
from store.sources import Source

_SAMPLE: Final = 400
_MOST_ADVICE: Final = 4
_MOST_VALUES: Final = 3
_WHAT_IT_SAYS: Final = {
    "dcterms:created": "when it was made",
    "dcterms:issued": "when it was published",
    "dcterms:temporal": "the period that it is about",
    "dc:format": "its format or technique",
    "dc:type": "what kind of object it is",
    "dcterms:medium": "its material",
    "dc:creator": "who made it",
    "dc:contributor": "who else had a part in it",
    "dc:publisher": "who published it",
    "dcterms:spatial": "its place",
    "edm:currentLocation": "where it is now",
}
_WORTH_LINKING: Final = {
    "skos:Concept": ("dc:subject", "a subject"),
    "edm:Agent": ("dc:creator", "a maker"),
    "edm:Place": ("dcterms:spatial", "a place"),
}


def keeps_from_delivery(problem: Data) -> bool:
    code: str = problem["code"]
    return problem["severity"] == SEVERITIES[0] or code.startswith("gate.") or code == "rule.excluded"


def _group(connection: Connection, source_id: int, code: str, count: int, originals: Originals) -> Data:
    examples = problems.one_of_each_property(connection, source_id, code, MOST_CASES)
    names = (field_of(row, originals.fields(connection, row.record_id)) for row in examples if row.property)
    fields = list(dict.fromkeys(filter(None, names)))
    commonest = problems.commonest_values(connection, source_id, code, _MOST_VALUES, MOST_CASES)
    return for_provider(code, ", ".join(fields)) | {
        "count": count,
        "fields": fields,
        "values": [{"value": row.value, "count": row.number} for row in commonest if row.value],
    }


def _in_field(words: str, field: str) -> str:
    return f"{words} ({field})" if field else words


def _language_step(predicates: Iterable[str], sent: SentFields) -> str:
    if sent.format in (Format.MARC21, Format.UNIMARC):
        return (
            "Tell the aggregator in which language you catalogue, since MARC does not say it field by field."
        )
    fields = ", ".join(dict.fromkeys(sent.usual(predicate) or predicate for predicate in predicates))
    how = "in the field's language box" if sent.format is Format.DSPACE else "with xml:lang"
    return f"Mark the language of {fields} {how}, or tell the aggregator in which language you catalogue."


def tier_steps(item: Item, sent: SentFields) -> tuple[str, ...]:
    """All that would lift an item to its next metadata tier. No step is enough alone."""
    view = delivered(item, [])
    lacks = metadata_tier(view.described, view.nodes).lacks(may_have=lambda name: bool(sent.usual(name)))
    steps = []
    if "language" in lacks:
        steps.append(_language_step(lacks["language"], sent))
    if "enabling_elements" in lacks:
        wanted = (_in_field(_WHAT_IT_SAYS[name], sent.usual(name)) for name in lacks["enabling_elements"])
        steps.append(f"Say {' and '.join(wanted)}.")
    if "contextual_classes" in lacks:
        kinds = [_WORTH_LINKING[kind] for kind in lacks["contextual_classes"] if kind in _WORTH_LINKING]
        wanted = (_in_field(words, sent.usual(name)) for name, words in kinds)
        steps.append(f"Link {' or '.join(wanted)} to its entry in a vocabulary such as Wikidata.")
    return tuple(steps)


def _advice(
    connection: Connection, source: Source, total: int, originals: Originals, lists: ItemLists
) -> list[Data]:
    """The commonest ways to the next tier. In a large source, the counts are estimates from a sample."""
    rows = items.spread(connection, source.id, -(-total // _SAMPLE) or 1, _SAMPLE)
    rows.sort(key=lambda row: row.record_id)
    ways: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for row, item in zip(rows, items.load(connection, rows), strict=True):
        sent = originals.fields(connection, row.record_id) if item.metadata_tier != TIERS[-1] else None
        if sent and (steps := tier_steps(item, sent)):
            ways[item.metadata_tier, steps] += 1
            lists.add("/" + row.path, (source.name, item.metadata_tier, "".join(steps)))
    return [
        {
            "items": round(count * total / len(rows)),
            "is_estimate": len(rows) < total,
            "from": tier,
            "to": TIERS[TIERS.index(tier) + 1],
            "steps": list(steps),
        }
        for (tier, steps), count in ways.most_common(_MOST_ADVICE)
    ]


def provider_guide(app: App, name: str, lists: ItemLists | None = None) -> Data:
    source = app.source(name)
    originals = Originals()
    with app.db.read(snapshot=True) as connection:
        census = sources.census(connection, source.id)
        total = sum(sources.item_counts(census).values())
        groups = [
            _group(connection, source.id, code, count, originals)
            for code, count in current_counts(connection, source.id).items()
        ]
        advice = _advice(connection, source, total, originals, lists or ItemLists())
        unreadable = records.count(connection, source.id, records.QUARANTINED)
    groups = worst_first(groups)
    others = [group for group in groups if not keeps_from_delivery(group)]
    return {
        "source": name,
        "published": settings_of(source).published,
        "objects": total,
        "delivered": census["valid"],
        "unreadable": unreadable,
        "tiers": {tier: census[f"metadata:{tier}"] for tier in TIERS},
        "obstacles": [group for group in groups if keeps_from_delivery(group)],
        "improvements": [group for group in others if group["remedy"] != NOTHING],
        "notes": [group for group in others if group["remedy"] == NOTHING],
        "advice": advice,
    }

"""A source's quality report."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mapping.delivered import delivered
from mapping.quality.metadata_tier import TIERS, metadata_tier
from stook.installation.app import App, Data
from stook.installation.times import iso
from stook.views.problems import grouped_problems
from stook.views.untaken import untaken
from store import items, records, runs, sources
from store.database import now

CSV_COLUMNS = ("section", "name", "count", "share", "change", "note")
_CONTENT_TIERS = (*"01234", "unknown")


def report(app: App, name: str, most: int | None = None) -> Data:
    """With `most`, what has to be read item by item is from that many, so that a page need not wait."""
    source = app.source(name)
    filled: Counter[str] = Counter()
    advice: Counter[str] = Counter()
    with app.db.read(snapshot=True) as connection:
        census, read = sources.census(connection, source.id), 0
        loaded = (
            item
            for rows in items.walk(connection, items.COUNTED, source_id=source.id)
            for item in items.load(connection, rows)
        )
        for item in islice(loaded, most):
            view, read = delivered(item, []), read + 1
            filled.update({s.predicate for s in (*view.described, *view.aggregation)})
            advice.update(metadata_tier(view.described, view.nodes).advice())
        left = untaken(connection, source.id, most)
        finished = [run for run in runs.recent(connection, source.id, 20) if run.summary]
        counts = {
            "live": records.count(connection, source.id, records.LIVE),
            "quarantined": records.count(connection, source.id, records.QUARANTINED),
        }
        made = iso(now(connection))
    before = finished[1].summary if len(finished) > 1 else None
    earlier = before or {"census": census, "problems": {}}
    groups = grouped_problems(app, name)
    return {
        "source": name,
        "made": made,
        "records": counts,
        "items": {key: census[key] for key in ("valid", "invalid")},
        "metadata_tiers": {tier: census[f"metadata:{tier}"] for tier in TIERS},
        "content_tiers": {tier: census[f"content:{tier}"] for tier in _CONTENT_TIERS},
        "items_read": read,
        "properties": [
            {"property": p, "items": n, "share": round(n / read, 4)}
            for p, n in sorted(filled.items(), key=lambda pair: (-pair[1], pair[0]))
        ],
        "advice": [{"step": step, "items": count} for step, count in advice.most_common(8)],
        "problems": groups,
        "untaken": left,
        "change": before
        and {
            "since_run": finished[1].id,
            "items": {key: census[key] - earlier["census"].get(key, 0) for key in ("valid", "invalid")},
            "metadata_tiers": {
                t: census[f"metadata:{t}"] - earlier["census"].get(f"metadata:{t}", 0) for t in TIERS
            },
            "problems": _changes(earlier["problems"], {group["code"]: group["count"] for group in groups}),
        },
    }


def _changes(before: dict[str, int], after: dict[str, int]) -> dict[str, int]:
    return {code: change for code in before | after if (change := after.get(code, 0) - before.get(code, 0))}


def report_rows(data: Data) -> Iterator[Data]:
    """The report as one flat table."""
    total, change = sum(data["items"].values()) or 1, data["change"] or {}
    for section in ("records", "items", "metadata_tiers", "content_tiers"):
        for name, count in data[section].items():
            share = None if section == "records" else round(count / total, 4)
            yield {
                "section": section,
                "name": name,
                "count": count,
                "share": share,
                "change": change.get(section, {}).get(name),
            }
    for entry in data["properties"]:
        yield {
            "section": "properties",
            "name": entry["property"],
            "count": entry["items"],
            "share": entry["share"],
        }
    for entry in data["advice"]:
        yield {"section": "advice", "name": entry["step"], "count": entry["items"]}
    for entry in data["untaken"]["elements"]:
        yield {
            "section": "untaken",
            "name": entry["element"],
            "count": entry["count"],
            "note": entry["example"],
        }
    for group in data["problems"]:
        examples = "; ".join(
            filter(None, (example["value"] or example["record"] for example in group["examples"]))
        )
        row = {
            "section": "problems",
            "name": group["code"],
            "count": group["count"],
            "note": f"{group['message']} {examples}".strip(),
        }
        yield row | {"change": change.get("problems", {}).get(group["code"])}

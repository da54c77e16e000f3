"""A source's quality report."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mapping.delivered import delivered
from mapping.quality.metadata_tier import TIERS, metadata_tier
from stook.installation.app import App, Data
from stook.installation.item_lists import ItemLists
from stook.installation.times import iso
from stook.views.problems import grouped_problems
from stook.views.tier_steps import TierSteps
from stook.views.untaken import untaken
from store import items, records, runs, sources
from store.database import now

CSV_COLUMNS = ("section", "name", "count", "share", "change", "note")
_CONTENT_TIERS = (*"01234", "unknown")


def report(app: App, name: str, most: int | None = None, lists: ItemLists | None = None) -> Data:
    """A source's quality report.

    With `most`, the parts that must be read item by item cover only that many, so that a page loads quickly.
    """
    source = app.source(name)
    lists = lists or ItemLists()
    filled: Counter[str] = Counter()
    advice: Counter[str] = Counter()
    with app.db.read(snapshot=True) as connection:
        census = sources.census(connection, source.id)
        read = 0
        steps = TierSteps(app, connection, source)
        loaded = (
            pair
            for rows in items.walk(connection, items.COUNTED, source_id=source.id)
            for pair in zip(rows, items.load(connection, rows), strict=True)
        )
        for row, item in islice(loaded, most):
            view = delivered(item, [])
            read += 1
            predicates = {s.predicate for s in (*view.described, *view.aggregation)}
            lack = _lack(metadata_tier(view.described, view.nodes).advice())
            filled.update(predicates)
            advice.update(lack)
            lists.add("/" + row.path, *predicates, *lack, *steps.add(item))
        left = untaken(connection, source.id, most)
        finished = [run for run in runs.recent(connection, source.id, 20) if run.summary]
        counts = {
            "live": records.count(connection, source.id, records.LIVE),
            "quarantined": records.count(connection, source.id, records.QUARANTINED),
        }
        made = iso(now(connection))
    groups = grouped_problems(app, name)
    return {
        "source": name,
        "made": made,
        "records": counts,
        "items": sources.item_counts(census),
        "delivered": census["valid"],
        "metadata_tiers": {tier: census[f"metadata:{tier}"] for tier in TIERS},
        "content_tiers": {tier: census[f"content:{tier}"] for tier in _CONTENT_TIERS},
        "items_read": read,
        "properties": [
            {"property": p, "items": n, "share": round(n / read, 4)}
            for p, n in sorted(filled.items(), key=lambda pair: (-pair[1], pair[0]))
        ],
        "steps": steps.data(),
        "language": steps.language,
        "advice": [{"step": step, "items": count} for step, count in advice.most_common(8)],
        "problems": groups,
        "untaken": left,
        "change": _change_since(_last_different(finished), census, groups) if len(finished) > 1 else None,
    }


def _lack(advice: list[str]) -> list[str]:
    """An item's advice as one sentence, since no part of it is enough alone."""
    if not advice:
        return []
    return [", and ".join(step.rpartition(": ")[0] for step in advice) + ": " + advice[0].rpartition(": ")[2]]


def _last_different(finished: list[runs.Run]) -> runs.Run:
    """The latest run that left other counts than there are now, so that an idle run hides no change."""
    counts = [(+Counter(run.summary["census"]), run.summary["problems"]) for run in finished if run.summary]
    return next((run for run, own in zip(finished, counts, strict=True) if own != counts[0]), finished[1])


def _change_since(run: runs.Run, census: Counter[str], groups: list[Data]) -> Data:
    """How the counts of items, tiers and problems have changed since this finished run."""
    assert run.summary is not None
    earlier = run.summary["census"]
    return {
        "since_run": run.id,
        "items": {
            key: count - sources.item_counts(earlier)[key]
            for key, count in sources.item_counts(census).items()
        },
        "delivered": census["valid"] - earlier.get("valid", 0),
        "content_tiers": {t: census[f"content:{t}"] - earlier.get(f"content:{t}", 0) for t in _CONTENT_TIERS},
        "metadata_tiers": {t: census[f"metadata:{t}"] - earlier.get(f"metadata:{t}", 0) for t in TIERS},
        "problems": _changes(run.summary["problems"], {group["code"]: group["count"] for group in groups}),
    }


def _changes(before: dict[str, int], after: dict[str, int]) -> dict[str, int]:
    return {code: change for code in before | after if (change := after.get(code, 0) - before.get(code, 0))}


def report_rows(data: Data) -> Iterator[Data]:
    """The report as one flat table."""
    total = sum(data["items"].values()) or 1
    change = data["change"] or {}
    data = data | {"items": data["items"] | {"delivered": data["delivered"]}}
    change = change and change | {"items": change["items"] | {"delivered": change["delivered"]}}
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
    for entry in data["steps"]:
        note = entry["command"] + (f" (if {entry['condition']})" if entry["condition"] else "")
        yield {"section": "steps", "name": entry["step"], "count": entry["items"], "note": note}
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
        yield _problem_row(group) | {"change": change.get("problems", {}).get(group["code"])}


def _problem_row(group: Data) -> Data:
    examples = "; ".join(
        filter(None, (example["value"] or example["record"] for example in group["examples"]))
    )
    note = f"{group['message']} {examples}".strip()
    return {"section": "problems", "name": group["code"], "count": group["count"], "note": note}

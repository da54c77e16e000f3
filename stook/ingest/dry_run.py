"""What a re-ingest would change. Nothing is written."""

from collections import Counter
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from mapping.differences import differences
from mapping.model import ITEM, LAYERS, Layer
from stook.app import App, Data
from stook.ingest.conclusion import is_too_many
from stook.ingest.mapper import Mapper
from stook.ingest.recipe import read_recipe
from stook.ingest.reingest import Choice
from stook.ingest.writing import stored_tasks
from stook.sources.settings import checked_settings
from stook.sources.stylesheets import read_stylesheets, stored_name
from stook.views.runs import RECORD_COUNTS
from store import items, records, sources
from store.codec import decode_layer
from store.database import Connection, Row
from store.packed import PackedItem

_SAMPLES = 5


@dataclass
class _Forecast:
    records: Counter[str] = field(default_factory=Counter)
    items: Counter[str] = field(default_factory=Counter)
    properties: Counter[tuple[str, str]] = field(default_factory=Counter)
    tiers: Counter[tuple[str, str]] = field(default_factory=Counter)
    samples: list[Data] = field(default_factory=list)

    def compare(self, connection: Connection, row: Row | None, new: PackedItem | None) -> bool:
        """Returns whether the item would be rewritten."""
        if row and new and row.digest == new.digest:
            return False
        new = new.whole() if new else None
        was_valid = bool(row and row.valid)
        is_valid = bool(new and new.sound and (new.path == new.natural or not new.named))
        self.items["rewritten"] += 1
        self.items["no_longer_delivered"] += was_valid and not is_valid
        for present, valid, sign in ((row, was_valid, -1), (new, is_valid, 1)):
            if present and present.kind == ITEM:
                self.items["valid" if valid else "invalid"] += sign
        if not row or not new:
            self.items["new" if new else "withdrawn"] += 1
            return True
        self.items["changed"] += 1
        if was_valid != is_valid:
            self.items["become_valid" if is_valid else "become_invalid"] += 1
        if row.metadata_tier != new.metadata_tier:
            self.tiers[row.metadata_tier, new.metadata_tier or ""] += 1
        [old] = items.load(connection, [row])
        layers = [decode_layer(stored) for stored in new.layers] + [Layer()] * (len(LAYERS) - len(new.layers))
        changes = differences(old.layers, layers)
        self.properties.update({(change["layer"], change["property"]) for change in changes})
        if changes and len(self.samples) < _SAMPLES:
            self.samples.append({"id": "/" + row.path, "changes": changes[:20]})
        return True


def dry_run(
    app: App, name: str, choice: Choice | None = None, trial: Mapping[str, Any] | None = None
) -> Data:
    source, choice, trial = app.source(name), choice or Choice(), trial or {}
    settings, forecast = checked_settings(source.settings, trial), _Forecast()
    with app.db.read(snapshot=True) as connection:
        recipe = read_recipe(connection, source, app.settings, settings)
        if trial.get("xslt"):
            recipe.xslt, recipe.stylesheets = stored_name(settings.xslt), read_stylesheets(settings.xslt)
        conditions = [records.REMAPPABLE, *choice.conditions(connection, source, recipe.fingerprint)]
        after = 0
        with closing(Mapper(recipe, app.db)) as mapper:
            while batch := records.walk(connection, source.id, after, 50, *conditions):
                after, tasks = batch[-1].id, stored_tasks(connection, batch)
                rows: dict[int, dict[str, Row]] = {record.id: {} for record in batch}
                for row in items.of_records(connection, rows):
                    rows[row.record_id][row.path] = row
                for record in batch:
                    packed = mapper.packed(tasks[record.id]) if record.id in tasks else None
                    broken = packed is None or packed.fault or record.fault in ("fetch", "read")
                    new = {item.path: item for item in packed.items} if packed and not packed.fault else None
                    paths = dict.fromkeys([*rows[record.id], *new]) if new is not None else {}
                    differing = [
                        forecast.compare(connection, rows[record.id].get(p), (new or {}).get(p))
                        for p in paths
                    ]
                    forecast.records.update(
                        ("seen", "quarantined" if broken else "changed" if any(differing) else "unchanged")
                    )
        census = sources.census(connection, source.id)
    counts = forecast.items
    return {
        "run": None,
        "source": name,
        "status": "held" if is_too_many(counts["no_longer_delivered"], census["valid"], settings) else "ok",
        "dry_run": True,
        "records": {key: forecast.records[key] for key in RECORD_COUNTS},
        "items": {key: census[key] + counts[key] for key in ("valid", "invalid")},
        "rewritten": counts["rewritten"],
        "changes": {
            key: counts[key] for key in ("changed", "new", "withdrawn", "become_valid", "become_invalid")
        },
        "properties": [
            {"layer": a, "property": b, "items": n} for (a, b), n in sorted(forecast.properties.items())
        ],
        "tiers": [{"from": a, "to": b, "items": n} for (a, b), n in sorted(forecast.tiers.items())],
        "samples": forecast.samples,
    }

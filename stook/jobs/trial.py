"""A dry run: what a re-ingest would change, perhaps under trial settings. Nothing is written."""

from collections import Counter
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Final

from mapping.differences import differences
from mapping.model import ItemKind
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.kept_ids import KeptIds
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import Task, stored_tasks
from stook.ingest.run.result import RECORD_COUNTS, Outcome
from stook.ingest.write.guard import is_too_many
from stook.installation.app import App, Data
from stook.installation.item_lists import ItemLists
from stook.jobs.reingest import Choice
from stook.sources.settings import checked_settings
from stook.sources.stylesheets import read_stylesheets, stored_name
from store import items, records, sources
from store.codec import decode_layer
from store.database import Connection, Row
from store.item_paths import claim, local_id
from store.item_rows import counted_under
from store.packed import Contents, PackedItem, PackedRecord
from store.records import StoredRecord
from store.states import Fault, RunStatus

_BATCH: Final = 50
_SAMPLES: Final = 5
_CHANGES_PER_SAMPLE: Final = 20


def dry_run(
    app: App,
    name: str,
    choice: Choice | None = None,
    trial: Mapping[str, Any] | None = None,
    lists: ItemLists | None = None,
) -> Data:
    source = app.source(name)
    choice = choice or Choice()
    trial = trial or {}
    settings = checked_settings(source.settings, trial)
    with app.db.read(snapshot=True) as connection:
        recipe = read_recipe(connection, source, app.settings, settings)
        if trial.get("xslt"):
            recipe.xslt = stored_name(settings.xslt)
            recipe.stylesheets = read_stylesheets(settings.xslt)
        conditions = [records.REMAPPABLE, *choice.conditions(connection, source, recipe.fingerprint)]
        forecast = _Forecast(connection, lists or ItemLists())
        after = 0
        with closing(Mapper(recipe, app.db)) as mapper:
            while batch := records.walk(connection, source.id, after, _BATCH, *conditions):
                forecast.add_batch(batch, mapper)
                after = batch[-1].id
        census = sources.census(connection, source.id)
    is_held = is_too_many(forecast.items["no_longer_delivered"], census["valid"], settings)
    status = RunStatus.HELD if is_held else RunStatus.OK
    return {"run": None, "source": name, "status": status.value, "dry_run": True} | forecast.data(census)


@dataclass
class _Forecast:
    connection: Connection
    lists: ItemLists
    records: Counter[str] = field(default_factory=Counter)
    items: Counter[str] = field(default_factory=Counter)
    census: Counter[str] = field(default_factory=Counter)  # the change in each of the source's counts
    properties: Counter[tuple[str, str]] = field(default_factory=Counter)
    tiers: Counter[tuple[str, str]] = field(default_factory=Counter)
    samples: list[Data] = field(default_factory=list)

    def add_batch(self, batch: list[StoredRecord], mapper: Mapper) -> None:
        tasks = stored_tasks(self.connection, batch)
        rows: dict[int, dict[str, Row]] = {record.id: {} for record in batch}
        for row in items.of_records(self.connection, rows):
            rows[row.record_id][row.path] = row
        for record in batch:
            own = rows[record.id]
            packed = self._mapped(mapper, record, tasks[record.id], own) if record.id in tasks else None
            self.records.update(("seen", self._add_record(record, own, packed)))

    def _mapped(self, mapper: Mapper, record: StoredRecord, task: Task, rows: dict[str, Row]) -> PackedRecord:
        """The record's items, under the ids that they would keep."""
        packed = mapper.packed(task)
        kept = KeptIds(self.connection, mapper, [(record, packed)]).paths().get(record.id, {})
        claimed = claim(record, packed, list(rows.values()), kept)
        if all(item.path == claimed.wanted(item) for item in packed.items):
            return packed
        task.ids = {local_id(item.natural): local_id(claimed.wanted(item)) for item in packed.items}
        return mapper.packed(task)

    def _add_record(self, record: StoredRecord, rows: dict[str, Row], packed: PackedRecord | None) -> Outcome:
        if packed is None or packed.fault:
            return Outcome.QUARANTINED
        new = {item.path: item for item in packed.items}
        paths = dict.fromkeys([*rows, *new])
        rewritten = [self._add_item(path, rows.get(path), new.get(path)) for path in paths]
        if record.fault in (Fault.FETCH, Fault.READ):
            return Outcome.QUARANTINED
        return Outcome.CHANGED if any(rewritten) else Outcome.UNCHANGED

    def _note(self, path: str, change: str) -> None:
        self.items[change] += 1
        self.lists.add("/" + path, change)

    def _add_item(self, path: str, row: Row | None, new: PackedItem | None) -> bool:
        """Returns whether the item would be rewritten."""
        if row and new and row.digest == new.digest:
            return False
        contents = new.unpacked() if new else None
        is_delivered = bool(new and _would_be_delivered(new))
        self.items["rewritten"] += 1
        if row and row.valid and not is_delivered:
            self.items["no_longer_delivered"] += 1
        # Context levels and collections are rewritten too, but are not counted as items.
        was = counted_under(row, valid=row.valid) if row and row.kind == ItemKind.ITEM else ()
        is_an_item = contents and contents.columns.kind == ItemKind.ITEM
        will_be = counted_under(contents.columns, valid=is_delivered) if contents and is_an_item else ()
        self.census.subtract(was)
        self.census.update(will_be)
        if row and contents and was and will_be:
            self._note(path, "changed")
            if ("invalid" in was) != ("invalid" in will_be):
                self._note(path, "become_valid" if "invalid" in was else "become_invalid")
            self._add_differences(row, contents)
        elif was or will_be:
            self._note(path, "new" if will_be else "withdrawn")
        return True

    def _add_differences(self, row: Row, new: Contents) -> None:
        if row.metadata_tier != new.columns.metadata_tier:
            move = (row.metadata_tier, new.columns.metadata_tier or "")
            self.tiers[move] += 1
            self.lists.add("/" + row.path, move)
        [old] = items.load(self.connection, [row])
        changes = differences(old.layers, [decode_layer(stored.decode()) for stored in new.layers])
        properties = {(change["layer"], change["property"]) for change in changes}
        self.properties.update(properties)
        self.lists.add("/" + row.path, *properties)
        if changes and len(self.samples) < _SAMPLES:
            self.samples.append({"id": "/" + row.path, "changes": changes[:_CHANGES_PER_SAMPLE]})

    def data(self, census: Counter[str]) -> Data:
        changes = ("changed", "new", "withdrawn", "become_valid", "become_invalid")
        return {
            "records": {key: self.records[key] for key in RECORD_COUNTS},
            "items": sources.item_counts(census + self.census),
            "delivered": census["valid"] + self.census["valid"],
            "no_longer_delivered": self.items["no_longer_delivered"],
            "rewritten": self.items["rewritten"],
            "changes": {key: self.items[key] for key in changes},
            "properties": [
                {"layer": layer, "property": name, "items": count}
                for (layer, name), count in sorted(self.properties.items())
            ],
            "tiers": [
                {"from": old, "to": new, "items": count} for (old, new), count in sorted(self.tiers.items())
            ],
            "samples": self.samples,
        }


def _would_be_delivered(item: PackedItem) -> bool:
    """A twin whose provider has named it cannot be, because Europeana would see two objects with one URI."""
    return item.sound and not (item.named and item.path != item.natural)

"""What a rule set would change in a source. Nothing is written."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from contextlib import closing
from pathlib import Path
from typing import Final

from msgspec.structs import replace

from mapping.model import Item, ItemKind, Statement
from mapping.quality.metadata_tier import TIERS
from mapping.rules.actions import Step
from mapping.rules.book import RuleBook
from mapping.rules.rule import Action, Rule
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.mapper import Mapper
from stook.installation.app import App, Data
from stook.installation.catalogue import worded
from stook.installation.errors import UsageError
from stook.installation.item_lists import ItemLists
from stook.jobs.sample import Sample
from stook.sources.rule_sets import read_rule_file
from stook.sources.settings import checked_settings

SAMPLE_ITEMS: Final = 1000
CONTENT_TIERS: Final = (*"01234", "unknown")
_EXAMPLES: Final = 3


def try_rules(
    app: App,
    path: Path,
    source_name: str,
    name: str | None = None,
    *,
    whole: bool = False,
    encoding: str | None = None,
) -> Data:
    """The file runs beside the sets in force, under `name` or its own, and in place of a set of that name."""
    app.source(source_name)
    return try_text(app, read_rule_file(path, encoding), source_name, name or path.stem, whole=whole)


def try_text(
    app: App,
    text: str,
    source_name: str,
    name: str,
    *,
    whole: bool = False,
    changes: Data | None = None,
    lists: ItemLists | None = None,
) -> Data:
    """Of a text that has been found right, and perhaps with `changes` to the source's settings."""
    source = app.source(source_name)
    with app.db.read(snapshot=True) as connection:
        recipe = read_recipe(connection, source, app.settings)
        trial = recipe
        if changes:
            trial = read_recipe(connection, source, app.settings, checked_settings(source.settings, changes))
        sample = Sample(connection, source.id, None if whole else SAMPLE_ITEMS)
        if not sample.total:
            raise UsageError(f"{source_name} has no items to try rules on; run `stook harvest {source_name}`")
        book = RuleBook.of_sets(recipe.rule_sets | {name: text})
        tally = _Tally(book, name, source.dataset, lists or ItemLists())
        replaces = name in recipe.rule_sets
        with (
            closing(Mapper(recipe, app.db)) as now,
            closing(Mapper(replace(trial, rule_sets={}), app.db)) as then,
        ):
            then.inputs.rules = book
            for task in sample.tasks():
                matches = tally.matched.total()
                after = sample.items(then, task)
                may_differ = replaces or changes or tally.matched.total() > matches
                tally.count((sample.items(now, task) if may_differ else after).values(), after.values())
    tried = tally.before["items"]
    head = {
        "source": source_name,
        "name": name,
        "replaces": replaces,
        "sampled": tried < sample.total and sample.is_partial,
    }
    return head | {"items_tried": tried, "items_total": sample.total} | tally.data()


class _Tally:
    def __init__(self, book: RuleBook, name: str, dataset: str, lists: ItemLists) -> None:
        book.watch = self._note
        self._rules = [rule for rule in book.rules if rule.rule_set == name]
        self._name, self._dataset, self._lists = name, dataset, lists
        self.matched: Counter[Rule] = Counter()
        self._touched: Counter[Rule] = Counter()
        self._examples: dict[Rule, list[Data]] = defaultdict(list)
        self.before: Counter[str] = Counter()
        self._after: Counter[str] = Counter()
        self._problems: tuple[Counter[str], Counter[str]] = (Counter(), Counter())
        self._unusable: dict[str, Data] = {}

    def _note(self, item: Item, step: Step) -> None:
        rule = step.rule
        if rule.rule_set != self._name:
            return
        self.matched[rule] += 1
        is_kept_back = rule.action is Action.EXCLUDE
        if item.kind == ItemKind.CONTEXT or not (step.removed or step.made or is_kept_back):
            return
        self._touched[rule] += 1
        self._lists.add(self._id_of(item), ("rule", rule.number))
        example = {
            "matched": values_of(step.passed),
            "before": values_of(step.removed),
            "after": values_of(step.made),
        }
        shown = self._examples[rule]
        if len(shown) < _EXAMPLES and all(other | example != other for other in shown):
            shown.append({"id": self._id_of(item), **example})

    def _id_of(self, item: Item) -> str:
        return f"/{self._dataset}/{item.local_id}"

    def count(self, before: Collection[Item], after: Collection[Item]) -> None:
        for item in before:
            self._count("before", item, self.before, self._problems[0])
        for item in after:
            self._count("after", item, self._after, self._problems[1])
            for problem in item.problems:
                if problem.code == "rule.unusable" and len(self._unusable) < 10:
                    found = {"value": problem.value, "detail": problem.detail}
                    self._unusable.setdefault(problem.detail.partition(":")[0], found)
        still_delivered = {item.local_id for item in after if item.is_delivered}
        for item in before:
            if item.is_delivered and item.local_id not in still_delivered:
                self._lists.add(self._id_of(item), "no longer delivered")

    def _count(self, side: str, item: Item, counts: Counter[str], problems: Counter[str]) -> None:
        keys = ["items", f"metadata:{item.metadata_tier}", f"content:{item.content_tier or 'unknown'}"]
        keys += ["valid"] * item.valid + ["delivered"] * item.is_delivered
        codes = {problem.code for problem in item.problems}
        counts.update(keys)
        problems.update(codes)
        self._lists.add(self._id_of(item), *((side, key) for key in (*keys, *codes)))

    def data(self) -> Data:
        change = Counter(self._after)
        change.subtract(self.before)
        before, after = self._problems
        return {
            "rules": [
                {
                    "rule": rule.number,
                    "name": rule.name or None,
                    "line": rule.line,
                    "action": rule.action.value,
                    "matched": self.matched[rule],
                    "items": self._touched[rule],
                    "examples": self._examples[rule],
                }
                for rule in self._rules
            ],
            "unmatched": [rule.number for rule in self._rules if not self.matched[rule]],
            "unusable": list(self._unusable.values()),
            "before": _counts(self.before),
            "after": _counts(self._after),
            "change": _counts(change),
            "problems": [
                {
                    "code": code,
                    "message": worded(code)["message"],
                    "before": before[code],
                    "after": after[code],
                }
                for code in sorted(before | after)
                if before[code] != after[code]
            ],
        }


def values_of(statements: Iterable[Statement]) -> list[Data]:
    return [{"property": s.predicate or "xpath", "value": s.value} for s in statements if s.value]


def _counts(counts: Counter[str]) -> Data:
    return {
        "valid": int(counts["valid"]),
        "delivered": int(counts["delivered"]),
        "metadata_tiers": {tier: counts[f"metadata:{tier}"] for tier in TIERS},
        "content_tiers": {tier: counts[f"content:{tier}"] for tier in CONTENT_TIERS},
    }

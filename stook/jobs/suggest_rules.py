"""Study a source, try what the study proposes, and write the result as a rule set. Nothing is stored."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import chain, count
from typing import Final

from mapping.languages.survey import SourceLanguages
from mapping.model import Item
from mapping.rules.actions import Step
from mapping.rules.book import RuleBook
from mapping.rules.reading import read_rules
from mapping.rules.rule import Rule
from mapping.suggestions.answers import asks, one_by_one
from mapping.suggestions.facts import errors_of
from mapping.suggestions.languages import language_proposal
from mapping.suggestions.proposal import Proposal, by_gain
from mapping.suggestions.study import Study
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.languages import surveyed
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import Task
from stook.installation.app import App, Data
from stook.installation.errors import UsageError
from stook.installation.numbers import counted
from stook.jobs.sample import Sample
from stook.jobs.try_rules import values_of
from store import rule_sets

SAMPLE_ITEMS: Final = 2000
_MOST_HARMED: Final = 20  # records that are tried again to find the rule at fault
# An error that is mended counts for the proposals that gave a value to one of these.
_MENDED_BY: Final = {
    "type.missing": {"edm:type"},
    "link.missing": {"edm:isShownAt", "edm:isShownBy"},
    "subject.missing": {"dc:subject", "dc:type", "dcterms:spatial", "dcterms:temporal"},
}


@dataclass(frozen=True, slots=True)
class _State:
    """How an item stands."""

    errors: frozenset[str]
    is_delivered: bool
    metadata_tier: str
    content_tier: str | None

    @classmethod
    def of(cls, item: Item) -> "_State":
        return cls(frozenset(errors_of(item)), item.is_delivered, item.metadata_tier, item.content_tier)

    def harm_since(self, before: "_State") -> str:
        if before.is_delivered and not self.is_delivered:
            return "keep items from delivery"
        is_lower = self.content_tier and before.content_tier and self.content_tier < before.content_tier
        return "lower the tier of items" if is_lower or self.metadata_tier < before.metadata_tier else ""


@dataclass
class _Outcome:
    items: dict[Proposal, list[str]] = field(default_factory=lambda: defaultdict(list))
    errors: dict[Proposal, list[str]] = field(default_factory=lambda: defaultdict(list))
    # With the number of a rule that did something.
    useful: set[tuple[Proposal, int]] = field(default_factory=set)
    valid: int = 0
    harmed: list[Task] = field(default_factory=list)
    harm: str = ""


class _Bench:
    """Tries proposals on a sample, after the rules that are in force."""

    def __init__(self, sample: Sample, mapper: Mapper) -> None:
        self.sample, self.mapper = sample, mapper
        self._in_force = RuleBook.of_sets(mapper.recipe.rule_sets).rules
        self.before: dict[tuple[str, str], _State] = {}

    def study(self) -> list[Proposal]:
        study = Study(self.mapper.inputs.settings)
        for task in self.sample.tasks():
            for local_id, item in self.sample.items(self.mapper, task).items():
                study.add(item)
                self.before[task.key, local_id] = _State.of(item)
        return study.proposals()

    def run(self, proposals: Sequence[Proposal], tasks: Iterable[Task]) -> _Outcome:
        owners: dict[Rule, Proposal] = {rule: one for one in proposals for rule in read_rules("", one.text)}
        outcome = _Outcome()
        given: dict[str, dict[Proposal, set[str]]] = defaultdict(lambda: defaultdict(set))  # by item

        def note(item: Item, step: Step) -> None:
            if step.rule in owners and (step.made or step.removed):
                owner = owners[step.rule]
                owner.example = owner.example or {
                    "before": values_of(step.removed),
                    "after": values_of(step.made),
                }
                outcome.useful.add((owner, step.rule.number))
                given[item.local_id][owner].update(s.predicate for s in step.made)

        self.mapper.inputs.rules = book = RuleBook([*self._in_force, *owners])
        book.watch = note
        for task in tasks:
            given.clear()
            for local_id, item in self.sample.items(self.mapper, task).items():
                after = _State.of(item)
                before = self.before.get((task.key, local_id), after)
                mended = {name for code in before.errors - after.errors for name in _MENDED_BY.get(code, ())}
                outcome.valid += item.valid
                for one, names in given[local_id].items():
                    outcome.items[one].append(local_id)
                    if names & mended:
                        outcome.errors[one].append(local_id)
                if given[local_id] and (harm := after.harm_since(before)):
                    outcome.harm = outcome.harm or harm
                    if len(outcome.harmed) < _MOST_HARMED and task not in outcome.harmed:
                        outcome.harmed.append(task)
        return outcome

    def settle(self, proposals: list[Proposal]) -> tuple[list[Proposal], int]:
        """The proposals that do something, and how many items they leave valid. The harmful are marked."""
        active = [one for one in proposals if not one.is_a_question]
        while True:
            outcome = self.run(active, self.sample.tasks())
            for one in active:
                one.items, one.errors = outcome.items[one], outcome.errors[one]
                one.rules = [
                    rule for number, rule in enumerate(one.rules, 1) if (one, number) in outcome.useful
                ]
            active = [one for one in active if one.items]
            if not outcome.harmed:
                return [one for one in proposals if one.items], outcome.valid
            harmless: list[Proposal] = []
            for one in active:
                if harm := self.run([*harmless, one], outcome.harmed).harm:
                    one.harm = harm
                else:
                    harmless.append(one)
            active = harmless


def suggest_rules(app: App, name: str, *, whole: bool = False) -> Data:
    data, proposals, set_name = _studied(app, name, whole=whole)
    return data | {"text": "\n".join([_heading(data, set_name), *(one.written() for one in proposals)])}


def suggestion_cards(app: App, name: str) -> Data:
    """The same, with each proposal apart. A question has a row for each of its blanks."""
    data, proposals, _ = _studied(app, name, whole=False)
    dataset = app.source(name).dataset
    return data | {"cards": [_card(one, dataset) for one in proposals]}


def _card(proposal: Proposal, dataset: str) -> Data:
    rows = [part for rule in proposal.rules for part in one_by_one(rule)] if proposal.is_a_question else []
    return {
        "key": sha256(proposal.text.encode()).hexdigest()[:16],
        "reason": proposal.reason,
        "notes": proposal.notes,
        "example": proposal.example,
        "items": [f"/{dataset}/{local_id}" for local_id in proposal.items],
        "errors": [f"/{dataset}/{local_id}" for local_id in proposal.errors],
        "harm": proposal.harm,
        "text": proposal.text,
        "questions": [{"rule": rule, "asks": asks(rule), "value": rule.get("equals", "")} for rule in rows],
    }


def _studied(app: App, name: str, *, whole: bool) -> tuple[Data, list[Proposal], str]:
    """The counts, the proposals with the biggest gain first, and a free name for their rule set."""
    source = app.source(name)
    with app.db.read(snapshot=True) as connection:
        sample = Sample(connection, source.id, None if whole else SAMPLE_ITEMS)
        if not sample.total:
            raise UsageError(f"{name} has no items to study; run `stook harvest {name}`")
        with closing(Mapper(read_recipe(connection, source, app.settings), app.db)) as mapper:
            bench = _Bench(sample, mapper)
            proposals, valid = bench.settle(bench.study())
            survey = surveyed(connection, source.id)
            found = survey.result() if survey.has_untagged_text else SourceLanguages()
            language = language_proposal(found, mapper.inputs.settings)
        # The proposals add to the sets in force, so they must not be loaded in the place of one.
        taken = {row.name for row in rule_sets.in_force(connection)}
        set_name = next(one for one in chain([name], (f"{name}-{n}" for n in count(2))) if one not in taken)
    questions = sum(one.is_a_question for one in proposals)
    data = {
        "source": name,
        "sampled": sample.is_partial,
        "items_tried": len(bench.before),
        "items_total": sample.total,
        "valid_before": sum(not state.errors for state in bench.before.values()),
        "valid_after": valid,
        "rules": sum(len(one.rules) for one in proposals if not one.is_a_question and not one.harm),
        "questions": questions,
        "language": language and language._asdict() | {"command": language.command(name)},
    }
    return data, by_gain(proposals), set_name


def _heading(data: Data, set_name: str) -> str:
    name = data["source"]
    studied = f"its {counted(data['items_tried'], 'item')}"
    if data["sampled"]:
        studied = (
            f"a sample of {data['items_tried']:,} of its {data['items_total']:,} items; --all takes every one"
        )
    lines = [
        f"Rules for {name}, the biggest gain first. The counts are from {studied}.",
        f"Valid now: {data['valid_before']:,}. With the rules below: {data['valid_after']:,}"
        + (", before any question is answered." if data["questions"] else "."),
        'To answer a QUESTION, fill in each "" and take the "# " off the lines from [[rule]] on.',
        f"  See the effect:  stook rules try FILE --source {name} --name {set_name}",
        f"  Put it in force: stook rules add {set_name} FILE --source {name}",
        f"  Apply it:        stook reingest {name}",
    ]
    if not data["rules"] and not data["questions"]:
        lines[1:] = ["Nothing was found that a rule would mend."]
    if language := data["language"]:
        lines += [
            "",
            f"{language['finding']} A setting tags it, and no rule is needed:",
            f"  {language['command']}",
        ]
    return "".join(f"# {line}".rstrip() + "\n" for line in lines)

"""The steps that would raise a source's metadata tiers, each with the items that it would lift."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Final

from mapping.enrichment.language_tags import Tagger
from mapping.inputs import Entity
from mapping.model import Item
from mapping.suggestions import tier_steps as steps
from mapping.suggestions.languages import edit_command, language_proposal
from stook.ingest.map.languages import surveyed
from stook.installation.app import App, Data
from stook.installation.resolvers import route_of
from stook.sources.settings import settings_of
from store import entities
from store.database import Connection
from store.sources import Source

_IN_WORDS: Final = {"detect_language": "detect languages", "time_spans": "deliver time spans"}
_WORTH_LINKING: Final = ("dc:subject", "dc:type", "dc:creator", "dcterms:spatial", "dcterms:medium")


@dataclass
class _Step:
    words: str
    command: str
    changes: list[steps.Change]
    condition: str | None = None  # on which the count depends, where Stook cannot know
    settings: dict[str, str] = field(default_factory=dict)  # those that it sets
    predicate: str | None = None  # whose values it links
    reached: Counter[str] = field(default_factory=Counter)


class TierSteps:
    def __init__(self, app: App, connection: Connection, source: Source) -> None:
        self._app, self._connection, self._name = app, connection, source.name
        self._fetched = lru_cache(maxsize=2000)(self._stored_entity)
        self.language: Data | None = None
        detect, state = self._language_steps(source)
        spans = _Step("Deliver dates as time spans", "", [steps.adding_time_spans])
        self._resolve = _Step(
            "Fetch the linked entities",
            f"stook resolve {source.name}",
            [steps.resolving(self._fetched, self._may_be_fetched)],
        )
        by_setting = {
            "detect_language": detect,
            "time_spans": None if settings_of(source).time_spans else spans,
        }
        self._singles = [*state, self._resolve]
        for setting, step in by_setting.items():
            if step:
                step.settings = {setting: "true"}
                step.command = edit_command(source.name, step.settings)
                self._singles.append(step)
        # The tier is the lowest of three parts, so some steps lift an item only together.
        wanted = {setting: "true" for setting, step in by_setting.items() if step}
        changes = [change for step in by_setting.values() if step for change in step.changes]
        command = edit_command(source.name, wanted)
        self._both = _Step("Detect languages and deliver time spans", command, changes, settings=wanted)
        in_words = " and ".join(_IN_WORDS[setting] for setting in wanted)
        self._all = _Step(
            f"{in_words.capitalize()}, and fetch the linked entities",
            f"{command} && {self._resolve.command}",
            changes + self._resolve.changes,
            settings=wanted,
        )
        self._steps = [*self._singles, *[self._both] * (len(wanted) > 1), *[self._all] * bool(wanted)]
        self._steps += map(self._linking, _WORTH_LINKING)

    def _language_steps(self, source: Source) -> tuple[_Step | None, list[_Step]]:
        settings = settings_of(source)
        survey = surveyed(self._connection, source.id)
        if not survey.has_untagged_text:
            return None, []
        found = survey.result()
        if proposal := language_proposal(found, settings):
            self.language = proposal._asdict() | {"command": proposal.command(source.name)}
        detect = _Step("Detect the language of untagged text", "", [steps.detecting(Tagger(found, settings))])
        stating = []
        if proposal and (language := proposal.settings.get("metadata_language")):
            changes = [steps.stating_the_language(language)]
            stating = [
                _Step(
                    f"Tag all untagged text as {language}",
                    proposal.command(source.name),
                    changes,
                    settings=proposal.settings,
                )
            ]
        return None if settings.detect_language else detect, stating

    def _linking(self, predicate: str) -> _Step:
        name, sheet = self._name, f"{predicate.partition(':')[2]}.csv"
        return _Step(
            f"Link {predicate} to a vocabulary",
            f"Run stook values {name} {predicate} > {sheet}. Fill in that file's column uri. Then run "
            f"stook vocabulary add {name}-{sheet[:-4]} {sheet} --property {predicate} "
            f"&& stook resolve {name}",
            [steps.linking(predicate)],
            "each of them gets a link to a fully described entity",
            predicate=predicate,
        )

    def _stored_entity(self, uri: str) -> Entity | None:
        known = entities.stored(self._connection, [uri]).get(uri)
        return known.entity if known else None

    def _may_be_fetched(self, uri: str) -> bool:
        if route_of(uri, self._app.settings.resolvers) is None:
            return False
        self._resolve.condition = self._all.condition = "each new link leads to a fully described entity"
        return True

    def add(self, item: Item) -> list[str]:
        """Returns the words of the steps that would lift it."""
        lifting = []
        for step in self._steps if item.metadata_tier != "C" else ():
            if (tier := steps.tier_after(item, step.changes)) > item.metadata_tier:
                step.reached[tier] += 1
                lifting.append(step.words)
        return lifting

    def data(self) -> list[Data]:
        """The most items first. Steps together are listed where they do more than any part of them."""
        useful: list[_Step] = []
        for step in self._steps:
            is_joint = step is self._both or step is self._all
            if step.reached and not (is_joint and any(step.reached == other.reached for other in useful)):
                useful.append(step)
        useful.sort(key=lambda step: (-step.reached.total(), bool(step.condition)))
        return [
            {
                "step": step.words,
                "items": step.reached.total(),
                "to": dict(sorted(step.reached.items())),
                "condition": step.condition,
                "command": step.command,
                "settings": step.settings,
                "property": step.predicate,
            }
            for step in useful
        ]

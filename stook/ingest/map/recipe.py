"""All that a source's mapping depends on beside its records, in a form that workers can be sent."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any, NamedTuple

import msgspec
from msgspec import Struct, field

from mapping.inputs import Membership
from mapping.languages.survey import SourceLanguages
from mapping.version import MAPPER_VERSION
from stook.installation.settings import Settings
from stook.sources.settings import SourceSettings
from store import rule_sets, sources, vocabularies
from store.database import Connection, Row
from store.sources import Source


class UsedVocabulary(Struct):
    id: int
    name: str
    properties: list[str]
    digest: str


class Recipe(Struct):
    source_id: int
    settings: dict[str, Any]
    xslt: str = ""
    stylesheets: dict[str, bytes] = field(default_factory=dict)
    mapper: str = ""
    vocabularies: list[UsedVocabulary] = field(default_factory=list)
    rule_sets: dict[str, str] = field(default_factory=dict)  # each one's text, by name
    # A change in these marks the affected records one by one, so they are not in the fingerprint.
    gathered: dict[str, list[Membership]] = field(default_factory=dict)
    has_enrichments: bool = False
    has_choices: bool = False
    has_media: bool = False
    has_entities: bool = False
    languages: SourceLanguages = field(default_factory=SourceLanguages)

    @property
    def fingerprint(self) -> str:
        used = [(v.name, v.properties, v.digest) for v in self.vocabularies]
        parts = (
            MAPPER_VERSION,
            self.settings,
            self.xslt,
            self.stylesheets,
            self.mapper,
            used,
            self.rule_sets,
        )
        return blake2b(msgspec.json.encode(parts, order="sorted"), digest_size=5).hexdigest()


class Shared(NamedTuple):
    """What is loaded once for the installation, and may hold for any source."""

    vocabularies: Sequence[Row]
    rule_sets: Sequence[Row]


def read_shared(connection: Connection) -> Shared:
    return Shared(vocabularies.listed(connection), rule_sets.in_force(connection))


def basic_recipe(
    connection: Connection, source: Source, settings: SourceSettings, installation: Settings, shared: Shared
) -> Recipe:
    """Enough for the fingerprint."""
    return Recipe(
        source.id,
        settings.for_mapping(source.dataset, installation),
        settings.xslt.lstrip("/"),
        sources.stylesheets(connection, source.id) if settings.xslt else {},
        settings.mapper,
        [
            UsedVocabulary(v.id, v.name, v.properties, v.digest)
            for v in shared.vocabularies
            if not v.sources or source.name in v.sources
        ],
        {row.name: row.text for row in shared.rule_sets if not row.sources or source.name in row.sources},
    )

"""All that a source's mapping depends on beside its records, in a form that workers can be sent."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import msgspec
from msgspec import Struct, field

from mapping.inputs import Membership
from mapping.pipeline import MAPPER_VERSION
from stook.installation.settings import Settings
from stook.sources.settings import SourceSettings, settings_of
from store import collections, enrichments, media, sources, vocabularies
from store.database import Connection, Row
from store.sources import Source
from store.states import CollectionOrigin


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
    # A change in these marks the affected records one by one, so they are not in the fingerprint.
    gathered: dict[str, list[Membership]] = field(default_factory=dict)
    has_enrichments: bool = False
    has_choices: bool = False
    has_media: bool = False

    @property
    def fingerprint(self) -> str:
        used = [(v.name, v.properties, v.digest) for v in self.vocabularies]
        parts = (MAPPER_VERSION, self.settings, self.xslt, self.stylesheets, self.mapper, used)
        return blake2b(msgspec.json.encode(parts, order="sorted"), digest_size=5).hexdigest()


def basic_recipe(
    connection: Connection,
    source: Source,
    settings: SourceSettings,
    installation: Settings,
    loaded: Sequence[Row],
) -> Recipe:
    """Enough for the fingerprint. `loaded` are all the vocabularies."""
    return Recipe(
        source.id,
        settings.for_mapping(source.dataset, installation),
        settings.xslt.lstrip("/"),
        sources.stylesheets(connection, source.id) if settings.xslt else {},
        settings.mapper,
        [
            UsedVocabulary(v.id, v.name, v.properties, v.digest)
            for v in loaded
            if not v.sources or source.name in v.sources
        ],
    )


def read_recipe(
    connection: Connection, source: Source, installation: Settings, trial: SourceSettings | None = None
) -> Recipe:
    settings = trial or settings_of(source)
    recipe = basic_recipe(connection, source, settings, installation, vocabularies.listed(connection))
    own_sets = (
        collections.with_origins(connection, [CollectionOrigin.SET], source.id)
        if settings.set_collections
        else []
    )
    for row in (*own_sets, *collections.with_origins(connection, [CollectionOrigin.OPERATOR])):
        specs = [spec for name, spec in row.rules.get("sets", ()) if name == source.name]
        if source.name in row.rules.get("sources", ()):
            specs.append("")  # the empty spec stands for the whole source
        for spec in specs:
            recipe.gathered.setdefault(spec, []).append(
                collections.membership(row.name, row.origin, row.statements, deliver=row.deliver)
            )
    recipe.has_enrichments = enrichments.exist_for(connection, source.id)
    recipe.has_choices = collections.has_choices(connection, source.dataset)
    recipe.has_media = media.exist_for(connection, source.id)
    return recipe

"""A source's recipe with all that mapping looks up. `stook status` starts sooner without this."""

from stook.ingest.map.languages import stored_languages, surveyed
from stook.ingest.map.recipe import Recipe, basic_recipe, read_shared
from stook.installation.settings import Settings
from stook.sources.settings import SourceSettings, settings_of
from store import collections, enrichments, entities, media, sources
from store.database import Connection
from store.sources import Source
from store.states import CollectionOrigin


def read_recipe(
    connection: Connection, source: Source, installation: Settings, trial: SourceSettings | None = None
) -> Recipe:
    settings = trial or settings_of(source)
    recipe = basic_recipe(connection, source, settings, installation, read_shared(connection))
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
    recipe.has_entities = entities.are_used_by(connection, source.id)
    if settings.detect_language:
        # A run learns the languages after it has read its source.
        latest = sources.by_id(connection, source.id)
        needs_a_survey = trial and latest.languages is None
        recipe.languages = (
            surveyed(connection, source.id).result() if needs_a_survey else stored_languages(latest)
        )
    return recipe

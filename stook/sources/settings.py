"""A source's settings: those for fetching, those for mapping, and those for its runs."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from harvester.settings import HarvestSettings
from mapping.settings import MappingSettings
from scheduler.schedule import Schedule, read_schedule, time_zone
from stook.installation.settings import Settings, explain_invalid
from stook.installation.spreadsheets import plain_number
from store.sources import Source
from store.states import Exposure

# These make the server read its own files or environment, or reach its own network.
NOT_FROM_THE_WEB = frozenset(
    {
        "xslt",
        "mapper",
        "ca_bundle",
        "password_env",
        "secret_headers",
        "proxy",
        "proxy_env",
        "allow_private_addresses",
    }
)


class SourceSettings(HarvestSettings, MappingSettings):
    schedule: str = Field(default="", description="Five cron fields, `@daily` and the like, or `every 6h`.")
    timezone: str = Field(default="UTC", description="Time zone of the schedule.")
    full_every_days: float = Field(default=30, ge=0, description="Days between full harvests; 0 for never.")
    hold_percent: float = Field(
        default=10, ge=0, le=100, description="Hold a run that withdraws more than this share…"
    )
    hold_items: int = Field(default=20, ge=0, description="…and more than this many items, or all of them.")
    hold: bool = Field(default=True, description="False never holds a run.")
    published: bool = Field(
        default=True,
        description="Whether Europeana and the public can see the source, in `/oai`, `/item` and search.",
    )
    set_collections: bool = Field(default=True, description="Make a collection of each OAI set.")
    check_media: bool = Field(default=False, description="Check media after each harvest.")
    resolve_links: bool = Field(default=False, description="Resolve links to entities after each harvest.")
    xslt: str = Field(
        default="", description="Stylesheet that turns each record into a schema that Stook maps."
    )
    mapper: str = Field(default="", description="A `stook.mappers` entry point that does the same in Python.")

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        time_zone(self.timezone)
        self.read_schedule()
        if self.replace_bad_rights and not self.rights:
            raise ValueError("replace_bad_rights needs --rights")
        if self.username and not self.password_env:
            raise ValueError("username needs password_env, the environment variable that holds the password")
        return self

    def read_schedule(self) -> Schedule | None:
        return read_schedule(self.schedule, self.timezone) if self.schedule else None

    def stated(self) -> dict[str, Any]:
        """The settings that differ from their defaults, which are the ones that are stored."""
        return self.model_dump(exclude_defaults=True)

    def for_mapping(self, dataset: str, installation: Settings) -> dict[str, Any]:
        """The settings for mapping. The installation's fill in for those that the source leaves empty."""
        own = self.model_dump(include=set(MappingSettings.model_fields))
        return own | {
            "dataset": self.dataset or dataset,
            "aggregator": self.aggregator or installation.aggregator,
            "country": self.country or installation.country,
            "europeana_language": self.europeana_language or installation.language,
        }


def checked_settings(stored: Mapping[str, Any], changes: Mapping[str, Any]) -> SourceSettings:
    """The stored settings with the changes, validated. An empty value puts a setting back to its default."""
    merged = {**stored, **{name.strip().replace("-", "_"): value for name, value in changes.items()}}
    known = SourceSettings.model_fields
    for name, value in merged.items():
        if name in known and known[name].annotation in (int, float) and isinstance(value, str):
            merged[name] = plain_number(value.removesuffix("%") if name.endswith("percent") else value)
    try:
        return SourceSettings(**{k: v for k, v in merged.items() if v not in ("", None) or k not in known})
    except ValidationError as error:
        raise explain_invalid(error, SourceSettings) from None


def settings_of(source: Source) -> SourceSettings:
    # Checked when they were stored; checking again would cost a second per thousand sources.
    return SourceSettings.model_construct(**source.settings)


def wanted_exposure(source: Source) -> Exposure:
    """What the `published` setting asks for."""
    if settings_of(source).published:
        return Exposure.ON
    return Exposure.NEVER if source.exposure is Exposure.NEVER else Exposure.OFF

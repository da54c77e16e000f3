"""The installation's settings, from stook.toml and STOOK_* variables."""

import json
import os
import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError

from harvester.secrets import remember, remember_password_in
from mapping.settings import Country, PortalLanguage, Text, WebAddress
from mapping.writers.addresses import DEFAULT_BASE
from stook.installation.errors import UsageError, nested_too_deeply
from stook.installation.resolvers import Resolvers


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    db: str = Field(default="stook.db", description="The store: a path, or a `postgresql://` URL.")
    aggregator: Text = Field(
        default="", description="Your organisation, as `edm:provider`. Default: each record's own."
    )
    base_uri: WebAddress = Field(
        default="", description=f"Start of item URIs. Default: `public_url`, else `{DEFAULT_BASE}`."
    )
    public_url: WebAddress = Field(default="", description="Where others reach `stook serve`.")
    admin_email: Text = Field(
        default="", description="Shown by `/oai`, and sent to sources and vocabulary services."
    )
    admin_token: SecretStr = Field(
        default=SecretStr(""),
        description="Opens the console and the private API. Default: made at first start.",
    )
    link_hours: float = Field(
        default=72, gt=0, le=24 * 30, description="Hours for which a link to set a password works."
    )
    provider_harvest_minutes: float = Field(
        default=15, ge=0, description="Minutes between the harvests that providers may start of one source."
    )
    upload_mb: int = Field(default=20, ge=1, description="Megabytes of a file that is tried in the console.")
    source_upload_mb: int = Field(
        default=500,
        ge=1,
        description="Megabytes of a source's file or a vocabulary that an operator uploads.",
    )
    uploads: str = Field(
        default="",
        description="Folder for uploaded sources. Default: beside an SQLite store, else `stook-uploads`.",
    )
    pictures: bool = Field(
        default=True, description="False keeps pages from loading pictures from providers' servers."
    )
    country: Country = Field(default="Europe", description="Country of the Europeana aggregation.")
    language: PortalLanguage = Field(default="mul", description="Language of the Europeana aggregation.")
    log_format: Literal["auto", "json", "text"] = Field(
        default="auto", description="`auto` is JSON for a service off a terminal."
    )
    broker: SecretStr = Field(
        default=SecretStr(""),
        description="Redis URL. With it, `stook worker` does the scheduled runs and the console's.",
    )
    queue: str = Field(
        default="stook", description="The broker's queue; installations that share a broker need their own."
    )
    webhook: SecretStr = Field(
        default=SecretStr(""),
        description="URL that gets a POST when a source gets into trouble, or recovers.",
    )
    concurrency: int = Field(default=8, ge=1, description="Most scheduled runs at once.")
    per_host: int = Field(default=2, ge=1, description="Most scheduled runs at once on one host and port.")
    lease_seconds: float = Field(
        default=60,
        ge=1,
        description="Silence after which a run counts as dead, unless it runs on this machine with SQLite.",
    )
    workers: int = Field(
        default=min(4, os.cpu_count() or 1),
        ge=0,
        description="Mapping processes per large run. Default: the cores, up to 4.",
    )
    page_size: int = Field(default=250, ge=1, le=10_000, description="Records on a page of `/oai`.")
    public_timeout: float = Field(
        default=10,
        gt=0,
        le=86400,
        description="Seconds that the store may take over a public query. `/oai` gets ten times as long.",
    )
    public_metrics: bool = Field(
        default=True, description="False puts `/metrics` behind an operator's token."
    )
    resolvers: Resolvers = Field(
        default={},
        description="A table from the start of a URI to the address at which its entities are fetched.",
    )
    entity_refresh_days: float = Field(
        default=90, ge=0, description="The age at which `stook resolve` fetches an entity again."
    )

    @property
    def base(self) -> str:
        return (self.base_uri or self.public_url or DEFAULT_BASE).rstrip("/")

    def remember_secrets(self) -> None:
        remember(self.admin_token.get_secret_value())
        remember(self.webhook.get_secret_value())
        remember_password_in(self.db)
        remember_password_in(self.broker.get_secret_value())


def explain_invalid(error: ValidationError, model: type[BaseModel]) -> UsageError:
    """Pydantic's first complaint in one line, without the value: that might be a secret."""
    fault = error.errors()[0]
    name = str(fault["loc"][0]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden" and len(fault["loc"]) == 1:
        close = get_close_matches(name, list(model.model_fields), 1)
        return UsageError(
            f"there is no setting {name!r}; "
            + (f"did you mean {close[0]}?" if close else "`stook settings` lists them")
        )
    name = ", ".join(map(str, fault["loc"])) if name == "resolvers" else name
    reason = fault["msg"].removeprefix("Value error, ")
    return UsageError(f"{name}: {reason[0].lower()}{reason[1:]}" if name else reason)


def read_toml(path: Path, encoding: str | None = None) -> dict[str, Any]:
    from stook.installation.text_files import read_text

    text = read_text(path, encoding)
    try:
        return parse_toml(text, str(path))
    except ValueError as error:
        raise UsageError(f"{path} is not valid TOML: {error}") from error


def parse_toml(text: str, place: str) -> dict[str, Any]:
    """Raises ValueError if it is not TOML."""
    # tomllib takes quadratic time and memory over the parts of a dotted key.
    if re.search(
        r"""^[ \t\[]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){100}""", text, re.MULTILINE
    ):
        raise nested_too_deeply(place)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise nested_too_deeply(place) from None


def _from_the_environment() -> dict[str, Any]:
    """pydantic-settings could do this, but loading it takes a tenth of a short command's time."""
    variables = {name.upper(): value for name, value in os.environ.items() if value}
    found: dict[str, Any] = {
        name: variables[key]
        for name in Settings.model_fields
        if (key := f"STOOK_{name.upper()}") in variables
    }
    if "resolvers" in found:
        try:
            found["resolvers"] = json.loads(found["resolvers"])
        except (ValueError, RecursionError):
            raise UsageError(
                'STOOK_RESOLVERS is not JSON; write it as {"START OF A URI": "ADDRESS"}, or use stook.toml'
            ) from None
    return found


def load_settings(**overrides: Any) -> Settings:
    """Arguments outrank the environment, which outranks the file."""
    path = Path(os.environ.get("STOOK_CONFIG") or "stook.toml")
    from_file = read_toml(path) if path.exists() or os.environ.get("STOOK_CONFIG") else {}
    try:
        return Settings(**from_file | _from_the_environment() | overrides)
    except ValidationError as error:
        raise explain_invalid(error, Settings) from None

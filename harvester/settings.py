"""The settings that decide how a source is fetched."""

import os
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from harvester.errors import Refused
from harvester.secrets import remember

_DAY = 86400
_SECRET_HEADERS = ("authorization", "cookie", "proxy-authorization")


def _variable(value: str) -> str:
    if value and not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", value):
        raise ValueError("give the name of an environment variable, not the secret itself")
    return value


def parse_headers(value: str) -> dict[str, str]:
    pairs = [
        re.fullmatch(r"\s*([\w-]+)\s*:\s*([ -~]*?)\s*", part, re.ASCII) for part in value.split("|") if part
    ]
    if not all(pairs):
        raise ValueError("write 'Name: value', in ASCII, with | between headers")
    return {pair[1]: pair[2] for pair in pairs if pair}


def _plain_headers(value: str) -> str:
    if any(name.lower() in _SECRET_HEADERS for name in parse_headers(value)):
        raise ValueError("that header is a secret; use secret_headers, which names an environment variable")
    return value


def _secret_headers(value: str) -> str:
    for variable in parse_headers(value).values():
        _variable(variable)
    return value


def _proxy(value: str) -> str:
    is_usable = re.fullmatch(r"(https?://)?([^\s:@/]+@)?[^\s@/]+/?", value, re.IGNORECASE)
    if value and not is_usable:
        raise ValueError("give an http(s) URL with no password; one with a password goes in proxy_env")
    return value


def secret(variable: str) -> str:
    """The value of an environment variable. Raises Refused if it is not set."""
    value = os.environ.get(variable, "").strip()
    if not value:
        raise Refused(f"the environment variable {variable} is not set; set it where Stook runs")
    remember(value)
    return value


Variable = Annotated[str, AfterValidator(_variable)]


class HarvestSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True, defer_build=True)

    prefix: str = Field(
        default="", description="OAI metadataPrefix. Default: the richest that Stook can map."
    )
    set: str = Field(default="", description="OAI set.")
    method: Annotated[Literal["GET", "POST", "get", "post"], AfterValidator(str.upper)] = Field(
        default="GET", description="HTTP method."
    )
    retries: int = Field(default=5, ge=0, le=50, description="Further tries of a failing request.")
    backoff: float = Field(
        default=1, ge=0, le=_DAY, description="Seconds before the first retry; it then doubles."
    )
    longest_wait: float = Field(
        default=3600, ge=0, le=_DAY, description="Longest `Retry-After` to obey, in seconds."
    )
    timeout: float = Field(
        default=120,
        gt=0,
        le=_DAY,
        description="Seconds for one whole request, with its redirects and its body.",
    )
    pause: float = Field(default=0, ge=0, le=_DAY, description="Seconds between requests.")
    user_agent: Annotated[str, Field(pattern=r"^[ -~]*$")] = Field(
        default="", description="Replaces `Stook/VERSION`."
    )
    headers: Annotated[str, AfterValidator(_plain_headers)] = Field(
        default="", description="Further headers: `Name: value`, with a bar between them."
    )
    secret_headers: Annotated[str, AfterValidator(_secret_headers)] = Field(
        default="", description="As `headers`, but each value is the name of an environment variable."
    )
    username: str = Field(default="", description="User for basic auth.")
    password_env: Variable = Field(default="", description="Environment variable that holds the password.")
    proxy: Annotated[str, AfterValidator(_proxy)] = Field(
        default="", description="Proxy URL. Default: `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`."
    )
    proxy_env: Variable = Field(default="", description="Environment variable that holds the proxy URL.")
    ca_bundle: str = Field(default="", description="File of certificates to trust.")
    allow_private_addresses: bool = Field(
        default=False, description="Follow redirects and harvested links to private and loopback addresses."
    )
    max_response_mb: float = Field(
        default=256, gt=0, le=10**6, description="Largest response, file or ZIP member, after decompression."
    )
    escape_token: bool = Field(default=True, description="False sends resumption tokens unescaped.")
    incremental: bool = Field(default=True, description="False never sends dates: every harvest is full.")
    overlap_hours: float = Field(
        default=24, ge=0, le=10**5, description="How far before the watermark `from` lies."
    )
    by_set: bool = Field(
        default=False, description="Also list each set. Stook turns this on if it finds records only there."
    )
    trust_set_specs: bool = Field(
        default=True, description="False keeps the records of later pages whose headers do not name the set."
    )
    trust_list_size: bool = Field(default=True, description="False ignores `completeListSize`.")

    @property
    def size_limit(self) -> int:
        return int(self.max_response_mb * 2**20)

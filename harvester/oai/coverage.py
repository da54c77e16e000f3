"""Whether a format has all of a repository's records. Every record must be offered as oai_dc."""

from typing import Final

from harvester.errors import HarvestError, Stopped
from harvester.oai.client import Client
from harvester.oai.listing import Listing

# For a repository that announces no count.
_MOST_PAGES: Final = 20
# Counts are often a little out, and one list may have deleted headers that the other lacks.
_ENOUGH: Final = 0.9


def missing_from_format(client: Client, prefix: str, listed: int) -> str:
    """What the format lacks, in words; or "" if it lacks little, or if that cannot be found out."""
    if prefix == "oai_dc":
        return ""
    try:
        in_all = Listing(client, "ListIdentifiers", "oai_dc", retries=0).count(_MOST_PAGES)
    except Stopped:
        raise
    except HarvestError:
        return ""
    if listed >= _ENOUGH * in_all:
        return ""
    return f"the format {prefix} has only {listed:,} of the {in_all:,} records that are listed as oai_dc"

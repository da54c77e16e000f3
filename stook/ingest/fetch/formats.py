"""Choose a repository's metadata format."""

from harvester.errors import HarvestError, ProtocolError, RequestFailed
from harvester.oai.client import Client, OfferedFormat
from mapping.schemas.detect import PREFERRED_FORMATS, format_family


def richest_format(offered: list[OfferedFormat]) -> str:
    families = {offer.prefix: format_family(offer.prefix, offer.namespace, offer.schema) for offer in offered}
    ranked = [
        (PREFERRED_FORMATS.index(family), prefix != family, prefix)
        for prefix, family in families.items()
        if family
    ]
    return min(ranked)[2] if ranked else ""


def chosen_prefix(client: Client) -> str:
    offered = client.formats()
    prefix = richest_format(offered)
    if not prefix:
        names = ", ".join(offer.prefix for offer in offered) or "none"
        raise HarvestError(
            f"no format on offer ({names}) is EDM, EAD, ESE or oai_dc; give --prefix and -o xslt=FILE"
        )
    return prefix


def unknown_prefix(client: Client, prefix: str, error: ProtocolError) -> HarvestError:
    try:
        remedy = "it offers " + ", ".join(offer.prefix for offer in client.formats(retries=0))
    except (ProtocolError, RequestFailed):
        remedy = "see its formats with `stook probe`"
    return HarvestError(f"the repository has no format {prefix!r}: {error}; {remedy}")

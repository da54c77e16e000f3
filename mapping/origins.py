"""Where a statement came from. An origin is stored as "kind" or "kind:detail"."""

from typing import Final

PROFILE: Final = "profile"
HIERARCHY: Final = "hierarchy"

_WORDING: Final = {
    "record": "the record",
    "rule": "the record, by rule {}",
    "inherited": "an ancestor, by rule {}",
    "hierarchy": "the record's place in its hierarchy",
    "mets": "the METS file {}",
    "setting": "the setting {}",
    "profile": "the provenance profile",
    "copy": "the provider layer",
    "normalised": "normalisation of {}",
    "vocabulary": "the vocabulary {}",
    "enrichment": "an enrichment by {}",
    "collection": "the collection {}",
    "members": "the collection's members ({})",
    "operator": "the operator",
    "set": "the OAI set {}",
    "media": "the media check",
    "quality": "the tier calculation",
}


def origin_kind(origin: str) -> str:
    return origin.partition(":")[0]


def is_inherited(origin: str) -> bool:
    return origin.startswith("inherited:")


def describe_origin(origin: str) -> str:
    kind, _, detail = origin.partition(":")
    wording = _WORDING.get(kind, origin)
    if kind == "record" and detail:
        return f"{wording}, at {detail}"
    return wording.replace("{}", detail)

"""Values that only say that there is no date."""

from mapping.enrichment.folding import fold_label


def says_no_date(value: str) -> bool:
    return fold_label(value).strip("[]") in {"undated", "n.d.", "s.d.", "unknown", "0000", "9999"}

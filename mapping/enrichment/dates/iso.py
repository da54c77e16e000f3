"""Dates in attributes that promise ISO 8601, such as EAD's `normal`."""

from mapping.enrichment.dates.span import Span, read_date


def read_iso(value: str) -> Span | None:
    return read_date(value)

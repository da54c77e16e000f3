"""Repairs of form, and what the aggregator and Europeana layers add."""

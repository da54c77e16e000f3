"""Europeana's verdict: validation, tiers and problem patterns."""

"""Runs: harvest, re-ingest, rollback and media check, from records to committed items."""

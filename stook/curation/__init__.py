"""What the operator adds: vocabularies, enrichments and collections."""

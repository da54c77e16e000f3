"""Items on their way out: files, archives, OAI-PMH and linked data."""

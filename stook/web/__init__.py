"""HTTP: the console, OAI-PMH, linked data, the JSON API and monitoring."""

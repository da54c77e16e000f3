"""The OAI-PMH repository."""

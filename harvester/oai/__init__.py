"""OAI-PMH, as repositories really speak it."""

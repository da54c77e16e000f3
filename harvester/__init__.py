"""Gets records: HTTP, OAI-PMH, page reading and repair, files. No EDM, no SQL."""

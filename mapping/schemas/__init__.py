"""One mapper per schema. Each turns a record into drafts."""

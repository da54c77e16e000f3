"""From a source to pages of records: what to list, where to resume, and whether the list is whole."""

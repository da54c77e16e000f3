"""Adding, changing and watching sources."""

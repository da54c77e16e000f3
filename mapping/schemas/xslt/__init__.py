"""An operator's stylesheet, run on stored files only: it can read no other file and no network."""

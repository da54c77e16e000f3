"""ESE in either namespace, and Dublin Core by the same rules."""

"""EAD 1.0, 2002 and 3 finding aids."""

"""Pure functions from a record and its settings to items with layers. No network, no SQL."""

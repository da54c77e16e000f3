"""The store's error. It stands apart so that encoding needs no database library."""


class StoreError(Exception):
    """The store cannot be opened or written."""

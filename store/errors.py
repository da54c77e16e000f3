"""The store's errors. They stand apart so that encoding needs no database library."""


class StoreError(Exception):
    """The store cannot be opened or written."""


class TookTooLong(StoreError):
    """A query was stopped at its time limit."""


class CannotWrite(StoreError):
    """A backup's file cannot be written. The store itself is in order."""

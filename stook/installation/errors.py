"""Errors for the operator. Each message names the cause and the remedy."""


class StookError(Exception):
    """An operation failed."""


class UsageError(StookError):
    """An argument or setting is wrong."""


class NotFound(UsageError):
    """No source, run, record, item or collection has that name."""


class Busy(StookError):
    """Another run holds the source."""

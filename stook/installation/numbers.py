"""Counts in words."""


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 item" or "1,200 items"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"

"""Apart from the mapper, so that a command can tell stale items without loading that."""

from typing import Final

# Raise this with any change to what mapping gives: it makes every stored item stale.
MAPPER_VERSION: Final = 2

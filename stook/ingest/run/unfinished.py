"""What the operator is told of work that was begun and not finished."""

from typing import Final

from store.states import Owed

# These leave a source with some of its records changed, and no later run finishes them unasked.
NEEDS_THE_OPERATOR: Final = {
    Owed.REMOVAL: "only partly removed; finish that with `stook source remove {name}`, "
    "or undo it with `stook rollback RUN`",
    Owed.ROLLBACK: "only partly rolled back; finish that with the same `stook rollback`, "
    "or give it up with `stook harvest {name}`",
}


def what_is_owed(work: Owed, name: str) -> str:
    return NEEDS_THE_OPERATOR[work].format(name=name)

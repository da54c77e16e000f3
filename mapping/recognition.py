"""Recognise a record's objects among those that it has described before, so that each keeps its id.

Mapping makes an id from an object's content: its "made" id. That is the object's first id. From then on the
store knows the id together with the object's clues, and the object has it whatever id is made for it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import Final

from msgspec import Struct

from mapping.clues import Clues


class Described(Struct, gc=False):
    """An object as one mapping has described it."""

    made: str
    scheme: str  # the setting by which its id was made; under another, the operator wants new ids
    clues: Clues


class KnownId(Struct, gc=False):
    described: Described
    local_id: str
    latest: bool  # it is from the record's latest mapping that gave any item
    run_id: int  # the run that gave it this id, or 0 if that is not known


# Clues that are compared together. They identify an object if no other has the same, before or after.
Test = tuple[str, ...]
# The first test that identifies an object counts. Two clues that agree outweigh any single one.
_FIRM: Final[tuple[Test, ...]] = (
    ("made", "title"),
    ("unitid", "links"),
    ("unitid", "title"),
    ("links", "title"),
    ("made",),
    ("unitid",),
    ("links",),
)
# An object that has been gone for a while is not told by these: a new one may have come to its place.
_WEAK: Final[tuple[Test, ...]] = (
    ("xml_id", "title"),
    ("file", "title"),
    ("dated_place",),
    ("titled_place",),
    ("counted_place",),
    ("xml_id",),
)
# These hold beyond one record.
ACROSS_RECORDS: Final[tuple[Test, ...]] = (
    ("made",),
    ("links",),
    ("finding_aid", "unitid"),
    ("finding_aid", "dated_place"),
)
Key = tuple[object, ...]


def keys(described: Described, test: Test) -> Iterator[Key]:
    """What the object has for this test: nothing if it lacks a clue, and one key for each of its links."""
    clues = described.clues
    special = {"made": (described.made,), "links": clues.links}
    choices = [special[name] if name in special else (getattr(clues, name),) for name in test]
    return ((described.scheme, *values) for values in product(*choices) if all(values))


def recognise(
    known: Sequence[KnownId], objects: Sequence[Described], is_anothers: Callable[[str], bool]
) -> dict[str, KnownId]:
    """For each made id, what is known of that object. `is_anothers` tells if an id is another record's."""
    pairing = _Pairing(objects)
    by_made = {one.described.made: one for one in known}
    for described in objects:
        if (same := by_made.get(described.made)) and same.described == described:
            pairing.add(described, same)
    latest = [one for one in known if one.latest]
    present = {one.local_id for one in latest}
    gone = [one for one in known if one.local_id not in present]
    for test in _FIRM:
        pairing.apply(test, latest)
        pairing.apply(test, gone)
    for test in _WEAK:
        if "xml_id" not in test or not pairing.xml_ids_are_dealt_anew(latest):
            pairing.apply(test, latest)
    pairing.apply(("dated_place",), gone)
    return _with_top_by_key(pairing, latest, is_anothers)


class _Pairing:
    def __init__(self, objects: Sequence[Described]) -> None:
        self.objects = objects
        self.found: dict[str, KnownId] = {}
        self._used: set[str] = set()

    def add(self, described: Described, known: KnownId) -> None:
        if described.made not in self.found and known.local_id not in self._used:
            self.found[described.made] = known
            self._used.add(known.local_id)

    def apply(self, test: Test, known: Sequence[KnownId]) -> None:
        if len(self.found) == len(self.objects) or all(one.local_id in self._used for one in known):
            return
        before: dict[Key, dict[str, KnownId]] = defaultdict(dict)
        for one in known:
            for key in keys(one.described, test):
                before[key][one.local_id] = one
        after: dict[Key, list[Described]] = defaultdict(list)
        for described in self.objects:
            for key in keys(described, test):
                after[key].append(described)
        for key, having in after.items():
            if len(having) == 1 and len(before.get(key, ())) == 1:
                self.add(having[0], *before[key].values())

    def xml_ids_are_dealt_anew(self, latest: Iterable[KnownId]) -> bool:
        """Many exports number their units afresh. That shows when a unit has the @id that another had."""
        if len(self.found) == len(self.objects):
            return False
        owners = {one.described.clues.xml_id: one.local_id for one in latest if one.described.clues.xml_id}
        pairs = ((one.clues.xml_id, self.found.get(one.made)) for one in self.objects)
        return any(known and owners.get(xml_id, known.local_id) != known.local_id for xml_id, known in pairs)


def _with_top_by_key(
    pairing: _Pairing, latest: Sequence[KnownId], is_anothers: Callable[[str], bool]
) -> dict[str, KnownId]:
    """When all else has changed, the record's key still identifies what the record as a whole describes.

    That is so unless it now describes what another record did, as when files are numbered by position.
    """
    before = [one for one in latest if one.described.clues.is_top]
    after = [one for one in pairing.objects if one.clues.is_top]
    if len(before) != 1 or len(after) != 1 or after[0].made in pairing.found:
        return pairing.found
    if before[0].described.scheme != after[0].scheme:
        return pairing.found
    if is_anothers(after[0].made):
        return {}
    pairing.add(after[0], before[0])
    return pairing.found


def is_told_by_key_alone(described: Described, known: KnownId) -> bool:
    """Such an object only borrows its id, for the harvest may yet bring the earlier one under another key."""
    if not described.clues.is_top or described.made == known.described.made:
        return False
    tests = (*_FIRM, *_WEAK)
    return all(set(keys(described, test)).isdisjoint(keys(known.described, test)) for test in tests)

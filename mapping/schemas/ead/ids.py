"""The ids that are made for a finding aid's units. `mapping/recognition.py` says how stored ones keep theirs.

An item keeps its id from one release to the next, so nothing here may follow improvements in how text and
links are read elsewhere. That is why this module reads its few labels itself.
"""

import re
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from lxml.etree import _Element

from mapping.ids import short_hash, slug
from mapping.schemas.ead.text import name_of
from mapping.schemas.ead.units import Unit, call_numbers, header_element
from mapping.schemas.privacy import is_private

_HOST: Final = re.compile(r"^https?://[^/]+(?=/.)")
_BLOCKS: Final = frozenset(
    "p lb item list defitem label chronitem chronlist event eventgrp blockquote entry row table addressline "
    "address note bibref archref extent dimensions physfacet datesingle daterange quantity unittype".split()
)
_NOT_TEXT: Final = frozenset({"head", "dao", "daogrp", "daoset", "daodesc", "dsc", "thead"})
_BEFORE: Final = {"part": ", ", "todate": " - "}


def _label(element: _Element) -> str:
    pieces: list[str] = []
    _collect(element, pieces)
    return " ".join("".join(pieces).split())


def _collect(element: _Element, pieces: list[str]) -> None:
    pieces.append(element.text or "")
    for child in element:
        name = name_of(child) if isinstance(child.tag, str) else "head"
        if name not in _NOT_TEXT:
            if name in _BEFORE and child.getprevious() is not None:
                pieces[-1] = pieces[-1].rstrip()
                written = next((piece for piece in reversed(pieces) if piece), "")
                pieces.append(" " if written.endswith((",", ".")) else _BEFORE[name])
            if name == "unitdate" and pieces[-1][-1:].isalpha():
                pieces.append(" ")
            edge = " " if name in _BLOCKS else ""
            pieces.append(edge)
            _collect(child, pieces)
            pieces.append(edge)
        pieces.append(child.tail or "")


def _first_label(unit: Unit, path: str) -> str:
    return next(filter(None, map(_label, unit.parts.get(path, ()))), "")


def identifying_unitid(unit: Unit) -> str:
    return next(filter(None, map(_label, call_numbers(unit))), "")


def identifying_links(unit: Unit) -> Sequence[_Element]:
    """The unit's links, grouped by the name of the element that holds them. The first counts for the id."""
    return [
        link for parts in unit.parts.values() for part in parts for link in part.iter("{*}dao", "{*}daoloc")
    ]


def finding_aid_id(ead: _Element) -> str:
    element = header_element(ead, "eadid", "recordid")
    if element is None or any(map(is_private, (element, *element.iterancestors()))):
        return ""
    return _label(element) or element.get("identifier", "").strip()


class Labels(NamedTuple):
    unitid: str
    title: str
    date: str


def read_labels(unit: Unit) -> Labels:
    was_open = unit.is_open
    unitid, title = identifying_unitid(unit), _first_label(unit, "did/unittitle")
    # They are mostly the unit's own texts, and need not be in memory twice.
    labels = Labels(
        unit.unitid if unitid == unit.unitid else unitid,
        unit.title if title == unit.title else title,
        sys.intern(_first_label(unit, "did/unitdate")),
    )
    if not was_open:
        unit.release()
    return labels


def assign_ids(
    units: list[Unit],
    aid: str,
    labels: dict[Unit, Labels],
    addresses: Callable[[Unit], list[str]],
    *,
    by_link: bool,
) -> None:
    """Give each unit an id from its content, never from its position or @id, which exports regenerate.

    A unit takes the first of these keys that no other unit shares: its unitid; that with its first link;
    with title and date too; with its ancestors' labels; with its @id. Units that tie on all are numbered.
    `by_link` skips the first for units with a link, so that a unitid may be repeated later without effect.
    """
    lineage: dict[Unit | None, str] = {None: ""}
    for unit in units:
        if unit.children:
            label = labels[unit].unitid or labels[unit].title
            lineage[unit] = short_hash(lineage[unit.parent], label) if unit.parent else ""

    def key(unit: Unit, rank: int) -> str:
        """The unit's key at this step of the list above, counted from 0, or "" if it has none there."""
        unitid, title, date = labels[unit]
        # A move to another host changes no id.
        address = _HOST.sub("", next(iter(addresses(unit)), "")) if rank or by_link else ""
        if rank == 0:
            return "" if address and by_link else _readable(unitid)
        parts = (unitid, address, title, date, lineage[unit.parent], unit.element.get("id", ""))
        hashed = short_hash(*parts[: (2, 4, 5, 6)[rank - 1]])
        return f"{_spelt(unitid)}_{hashed}".lstrip("_") if address or rank > 2 else ""

    taken: Counter[str] = Counter()

    def name(unit: Unit, wanted: str) -> None:
        taken[wanted] += 1
        unit.local_id = slug(wanted if taken[wanted] == 1 else f"{wanted}__{taken[wanted]}")

    for rank in range(5):
        nameless = [unit for unit in units if unit.parent and not unit.local_id]
        keys = [key(unit, rank) for unit in nameless]
        counts = Counter(keys)
        for unit, found in zip(nameless, keys, strict=True):
            if found and counts[found] == 1:
                name(unit, f"{aid}_{found}")
    for unit in units:
        if not unit.local_id:
            name(unit, f"{aid}_{key(unit, 3)}" if unit.parent else aid)


def _spelt(unitid: str) -> str:
    """The unitid in the letters that an id may have, and cut short."""
    return re.sub("_+", "_", slug(unitid))[:60].strip("_")


def _readable(unitid: str) -> str:
    """The unitid as part of an id; with a hash where another could be spelt the same."""
    plain = re.fullmatch(r"([A-Za-z0-9]{1,20}(\.[A-Za-z0-9]{1,20}){0,9})?", unitid)
    return slug(unitid) if plain else f"{_spelt(unitid)}_{short_hash(unitid)}"

"""A finding aid as a list of units, with everything internal taken out first."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Final

from lxml import etree
from lxml.etree import _Element

from mapping.ids import short_hash, slug
from mapping.model import Item, Statement
from mapping.schemas.ead.text import name_of, text_of

_COMPONENTS: Final = frozenset({"c", *(f"c{n:02}" for n in range(1, 13))})
_INTERNAL: Final = etree.XPath(
    "descendant-or-self::*[@audience][normalize-space(translate(@audience, 'INTERAL', "
    "'interal')) = 'internal']"
)
_GONE: Final = "{urn:x-stook}internal"


@dataclass(slots=True, eq=False)
class Unit:
    element: _Element
    parent: "Unit | None"
    # Descriptive elements by name; those in <did> as "did/unittitle" and so on.
    parts: dict[str, list[_Element]] = field(default_factory=dict)
    links: list[_Element] = field(default_factory=list)
    children: list["Unit"] = field(default_factory=list)
    level: str = ""
    unitid: str = ""
    title: str = ""
    local_id: str = ""
    needed: bool = False  # it has a digital object, or one lies below it
    inheritable: dict[str, list[Statement]] = field(default_factory=dict)
    item: Item | None = None

    def text(self, *names: str) -> str:
        return next(
            (text for name in names for part in self.parts.get(name, ()) if (text := text_of(part))), ""
        )


def drop_internal(ead: _Element) -> None:
    """Remove what is marked internal before anything is read, so that no rule can leak it."""
    for element in _INTERNAL(ead):
        element.clear(keep_tail=True)
        if element is not ead:
            element.tag = _GONE
    etree.strip_elements(ead, _GONE, with_tail=False)


def header_element(ead: _Element, *names: str) -> _Element | None:
    for header in ead.iterchildren("{*}eadheader", "{*}control"):
        for element in header.iter(*(f"{{*}}{name}" for name in names)):
            return element
    return None


def finding_aid_id(ead: _Element) -> str:
    element = header_element(ead, "eadid", "recordid")
    hidden = element is None or any(
        (holder.get("audience") or "").strip().lower() == "internal"
        for holder in (element, *element.iterancestors())
    )
    return "" if hidden or element is None else text_of(element) or element.get("identifier", "").strip()


def read_units(ead: _Element) -> list[Unit]:
    """All units, each after its parent and in document order."""
    units = []
    waiting = [Unit(element, None) for element in ead.iterchildren("{*}archdesc")][::-1]
    while waiting:
        unit = waiting.pop()
        _sort_children(unit, unit.element, "")
        level = unit.element.get("level", "").strip()
        unit.level = unit.element.get("otherlevel", "").strip() if level == "otherlevel" else level
        unit.unitid = _call_number(unit)
        unit.title = unit.text("did/unittitle")
        units.append(unit)
        waiting += reversed(unit.children)
    return units


def _sort_children(unit: Unit, holder: _Element, prefix: str) -> None:
    for child in holder.iterchildren("*"):
        name = name_of(child)
        if name in _COMPONENTS:
            unit.children.append(Unit(child, unit))
        elif name in ("did", "dsc", "descgrp", "admininfo", "add"):
            _sort_children(unit, child, "did/" if name == "did" else "")
        else:
            unit.parts.setdefault(prefix + name, []).append(child)
            if len(child) or name in ("dao", "daoloc"):
                unit.links += child.iter("{*}dao", "{*}daoloc")


def _call_number(unit: Unit) -> str:
    for element in unit.parts.get("did/unitid", ()):
        if element.get("type") == "call number" and (text := text_of(element)):
            return text
    return unit.text("did/unitid")


def assign_ids(units: list[Unit], aid: str, addresses: dict[Unit, str], by_link: bool) -> None:
    """Give each unit an id from its content, never from its position or @id, which exports regenerate.

    A unit takes the first of these keys that no other unit shares: its unitid; that with its first link;
    with title and date too; with its ancestors' labels; with its @id. Units that tie on all are numbered.
    `by_link` skips the first for units with a link, so that a unitid may be repeated later without effect.
    """
    lineage: dict[Unit | None, str] = {None: ""}
    keys: dict[Unit, tuple[str, ...]] = {}
    for unit in units:
        address = re.sub(
            r"^https?://[^/]+(?=/.)", "", addresses.get(unit, "")
        )  # a move to another host changes no id
        own = f"{unit.unitid}\n{address}\n{unit.title}\n{unit.text('did/unitdate')}"
        above = lineage[unit.parent]
        if unit.children:
            lineage[unit] = short_hash(above, unit.unitid or unit.title) if unit.parent else ""
        placed = f"{above}\n{own}"
        keys[unit] = (
            "" if address and by_link else _readable(unit.unitid),
            f"{unit.unitid}\n{address}" if address else "",
            own if address else "",
            placed,
            f"{placed}\n{unit.element.get('id', '')}",
        )
    counts = Counter(key for unit in units if unit.parent for key in enumerate(keys[unit]))
    taken: Counter[str] = Counter()
    for unit in units:
        rank, key = next(
            (pair for pair in enumerate(keys[unit]) if pair[1] and counts[pair] == 1), (3, keys[unit][3])
        )
        name = aid if unit.parent is None else "_".join(filter(None, (aid, *_parts(unit, rank, key))))
        taken[name] += 1
        unit.local_id = slug(name if taken[name] == 1 else f"{name}__{taken[name]}")


def _parts(unit: Unit, rank: int, key: str) -> tuple[str, ...]:
    return (key,) if rank == 0 else (_spelt(unit.unitid), short_hash(key))


def _spelt(unitid: str) -> str:
    return re.sub("_+", "_", slug(unitid))[:60].strip("_")


def _readable(unitid: str) -> str:
    """The unitid as part of an id; with a hash where another could be spelt the same."""
    plain = re.fullmatch(r"([A-Za-z0-9]{1,20}(\.[A-Za-z0-9]{1,20}){0,9})?", unitid)
    return slug(unitid) if plain else f"{_spelt(unitid)}_{short_hash(unitid)}"

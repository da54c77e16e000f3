"""A finding aid as a list of units, with everything internal taken out first."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Final

from lxml import etree
from lxml.etree import _Element

from mapping.ids import short_hash, slug
from mapping.model import Statement
from mapping.schemas.ead.text import name_of, text_of

_COMPONENTS: Final = frozenset({"c", *(f"c{n:02}" for n in range(1, 13))})
_INTERNAL: Final = etree.XPath(
    "descendant-or-self::*[@audience][normalize-space(translate(@audience, 'INTERAL', "
    "'interal')) = 'internal']"
)
_HOST: Final = re.compile(r"^https?://[^/]+(?=/.)")
_KEPT_OPEN: Final = 3000
_GONE: Final = "{urn:x-stook}internal"


@dataclass(slots=True, eq=False)
class Unit:
    element: _Element
    parent: "Unit | None"
    links: list[_Element] = field(default_factory=list)
    children: list["Unit"] = field(default_factory=list)
    level: str = ""
    unitid: str = ""
    title: str = ""
    date: str = ""
    local_id: str = ""
    needed: bool = False  # it has a digital object, or one lies below it
    inheritable: dict[str, list[Statement]] = field(default_factory=dict)
    _parts: dict[str, list[_Element]] | None = None

    @property
    def parts(self) -> dict[str, list[_Element]]:
        """Descriptive elements by name; those in <did> as "did/unittitle" and so on."""
        if self._parts is None:
            self._parts = {}
            _sort_children(self.element, "", self._parts, [])
        return self._parts

    def release(self) -> None:
        """Forget the parts, which take more memory than all the rest."""
        self._parts = None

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
    units: list[Unit] = []
    waiting = [Unit(element, None) for element in ead.iterchildren("{*}archdesc")][::-1]
    while waiting:
        unit = waiting.pop()
        components: list[_Element] = []
        unit._parts = {}
        _sort_children(unit.element, "", unit._parts, components)
        unit.children = [Unit(component, unit) for component in components]
        for path, elements in unit.parts.items():
            for element in elements:
                if len(element) or path.endswith(("dao", "daoloc")):
                    unit.links += element.iter("{*}dao", "{*}daoloc")
        level = unit.element.get("level", "").strip()
        unit.level = unit.element.get("otherlevel", "").strip() if level == "otherlevel" else level
        unit.unitid = _call_number(unit)
        unit.title, unit.date = unit.text("did/unittitle"), unit.text("did/unitdate")
        if len(units) > _KEPT_OPEN:
            unit.release()
        units.append(unit)
        waiting += reversed(unit.children)
    return units


def _sort_children(
    holder: _Element, prefix: str, parts: dict[str, list[_Element]], components: list[_Element]
) -> None:
    for child in holder.iterchildren("*"):
        name = name_of(child)
        if name in _COMPONENTS:
            components.append(child)
        elif name in ("did", "dsc", "descgrp", "admininfo", "add"):
            _sort_children(child, "did/" if name == "did" else "", parts, components)
        else:
            parts.setdefault(prefix + name, []).append(child)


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
    for unit in units:
        if unit.children:
            lineage[unit] = short_hash(lineage[unit.parent], unit.unitid or unit.title) if unit.parent else ""

    def key(unit: Unit, rank: int) -> str:
        address = _HOST.sub("", addresses.get(unit, ""))  # a move to another host changes no id
        if rank == 0:
            return "" if address and by_link else _readable(unit.unitid)
        parts = (
            unit.unitid,
            address,
            unit.title,
            unit.date,
            lineage[unit.parent],
            unit.element.get("id", ""),
        )
        hashed = short_hash(*parts[: (2, 4, 5, 6)[rank - 1]])
        return f"{_spelt(unit.unitid)}_{hashed}".lstrip("_") if address or rank > 2 else ""

    taken: Counter[str] = Counter()

    def name(unit: Unit, wanted: str) -> None:
        taken[wanted] += 1
        unit.local_id = slug(wanted if taken[wanted] == 1 else f"{wanted}__{taken[wanted]}")

    for rank in range(5):
        keys = [(unit, key(unit, rank)) for unit in units if unit.parent and not unit.local_id]
        counts = Counter(found for _, found in keys)
        for unit, found in keys:
            if found and counts[found] == 1:
                name(unit, f"{aid}_{found}")
    for unit in units:
        if not unit.local_id:
            name(unit, f"{aid}_{key(unit, 3)}" if unit.parent else aid)


def _spelt(unitid: str) -> str:
    return re.sub("_+", "_", slug(unitid))[:60].strip("_")


def _readable(unitid: str) -> str:
    """The unitid as part of an id; with a hash where another could be spelt the same."""
    plain = re.fullmatch(r"([A-Za-z0-9]{1,20}(\.[A-Za-z0-9]{1,20}){0,9})?", unitid)
    return slug(unitid) if plain else f"{_spelt(unitid)}_{short_hash(unitid)}"

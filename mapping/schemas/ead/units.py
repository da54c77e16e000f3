"""A finding aid as a list of units."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from lxml.etree import _Element

from mapping.model import Condition, Statement
from mapping.namespaces import XML_LANG
from mapping.schemas.ead.text import name_of, text_of

COMPONENTS: Final = frozenset({"c", *(f"c{n:02}" for n in range(1, 13))})
_KEPT_OPEN: Final = 3000


@dataclass(slots=True, eq=False)
class Unit:
    """One level of a finding aid: the `archdesc`, or a component below it."""

    element: _Element
    parent: "Unit | None"
    # A finding aid may have 100,000 units, so those that lack something share one empty value for it.
    links: tuple[_Element, ...] = ()  # in document order
    children: tuple["Unit", ...] = ()
    level: str = ""
    unitid: str = ""
    title: str = ""
    title_form: str = ""
    language: str = ""  # of its description, as it or an element above it says
    local_id: str = ""
    clues: bytes = b""  # from `pack_clues`
    needed: bool = False  # it has a digital object, or one lies below it
    inheritable: dict[str, list[Statement]] | None = None
    conditions: Sequence[Condition] = ()  # those that reach its children
    _parts: dict[str, list[_Element]] | None = None

    @property
    def parts(self) -> dict[str, list[_Element]]:
        """Descriptive elements by name; those in <did> as "did/unittitle" and so on."""
        if self._parts is None:
            self._parts = {}
            _sort_children(self.element, "", self._parts, [], [])
        return self._parts

    @property
    def is_open(self) -> bool:
        """Whether the parts are in memory. They are read again if they are needed after `release`."""
        return self._parts is not None

    def release(self) -> None:
        """Forget the parts, which take more memory than all the rest."""
        self._parts = None

    def discard(self) -> None:
        """Take a finished unit without children out of its tree, and free all but its id."""
        holder = self.element.getparent()
        if holder is not None:
            holder.remove(self.element)
            self.element = holder
        self.links, self.clues, self.title, self.unitid = (), b"", "", ""

    def text(self, *names: str) -> str:
        """The first text that is not empty among the parts with these names."""
        return next(
            (text for name in names for part in self.parts.get(name, ()) if (text := text_of(part))), ""
        )


def header_element(ead: _Element, *names: str) -> _Element | None:
    for header in ead.iterchildren("{*}eadheader", "{*}control"):
        for element in header.iter(*(f"{{*}}{name}" for name in names)):
            return element
    return None


def read_units(ead: _Element) -> list[Unit]:
    """All units, each after its parent and in document order."""
    units: list[Unit] = []
    waiting = [Unit(element, None) for element in ead.iterchildren("{*}archdesc")][::-1]
    while waiting:
        unit = waiting.pop()
        components: list[_Element] = []
        links: list[_Element] = []
        unit._parts = {}
        _sort_children(unit.element, "", unit._parts, components, links)
        unit.links = tuple(links)
        unit.children = tuple(Unit(component, unit) for component in components)
        unit.language = _language(unit)
        level = sys.intern(unit.element.get("level", "").strip())
        unit.level = unit.element.get("otherlevel", "").strip() if level == "otherlevel" else level
        unit.unitid = next(filter(None, map(text_of, call_numbers(unit))), "")
        unit.title = unit.text("did/unittitle")
        if len(units) > _KEPT_OPEN:
            unit.release()
        units.append(unit)
        waiting += reversed(unit.children)
    return units


def _sort_children(
    holder: _Element,
    prefix: str,
    parts: dict[str, list[_Element]],
    components: list[_Element],
    links: list[_Element],
) -> None:
    """Sort an element's children into `parts`, `components` and `links`, looking inside mere groups."""
    for child in holder.iterchildren("*"):
        name = name_of(child)
        if name in COMPONENTS:
            components.append(child)
        elif name in ("did", "dsc", "descgrp", "admininfo", "add"):
            _sort_children(child, "did/" if name == "did" else "", parts, components, links)
        else:
            parts.setdefault(prefix + name, []).append(child)
            if len(child) or name in ("dao", "daoloc"):
                links += child.iter("{*}dao", "{*}daoloc")


def call_numbers(unit: Unit) -> list[_Element]:
    """The unit's identifiers, with those typed as its call number first."""
    return sorted(unit.parts.get("did/unitid", ()), key=lambda element: element.get("type") != "call number")


def own_language(element: _Element) -> str:
    return (element.get(XML_LANG) or element.get("lang") or "").strip()


def _language(unit: Unit) -> str:
    above = unit.parent.element if unit.parent else None
    element: _Element | None = unit.element
    while element is not None and element is not above:
        if language := own_language(element):
            return language
        element = element.getparent()
    return unit.parent.language if unit.parent else ""

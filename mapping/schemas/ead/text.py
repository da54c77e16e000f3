"""The text of EAD elements, with spaces where a reader would see them."""

from typing import Final

from lxml.etree import _Element

from mapping.namespaces import local_name

_BLOCKS: Final = frozenset(
    "p lb item list defitem label chronitem chronlist event eventgrp blockquote entry row table addressline "
    "address note bibref archref extent dimensions physfacet datesingle daterange quantity unittype".split()
)
_NOT_TEXT: Final = frozenset({"head", "dao", "daogrp", "daoset", "daodesc", "dsc", "thead"})
_BEFORE: Final = {"part": ", ", "todate": " - "}


def name_of(element: _Element) -> str:
    return local_name(str(element.tag)).lower()


def attribute(element: _Element, *names: str) -> str:
    """The first of these attributes, in any namespace or none."""
    found = {local_name(key).lower(): value.strip() for key, value in element.items()}
    return next((found[name] for name in names if found.get(name)), "")


def text_of(element: _Element, without: tuple[str, ...] = ()) -> str:
    if not len(element):
        return " ".join((element.text or "").split())
    pieces: list[str] = []
    _collect(element, without, pieces)
    return " ".join("".join(pieces).split())


def _collect(element: _Element, without: tuple[str, ...], pieces: list[str]) -> None:
    pieces.append(element.text or "")
    for child in element:
        name = name_of(child) if isinstance(child.tag, str) else "head"
        if name not in _NOT_TEXT and name not in without:
            if name in _BEFORE and child.getprevious() is not None:
                pieces[-1] = pieces[-1].rstrip()
                written = next((piece for piece in reversed(pieces) if piece), "")
                pieces.append(" " if written.endswith((",", ".")) else _BEFORE[name])
            if name == "unitdate" and pieces[-1][-1:].isalpha():
                pieces.append(" ")
            edge = " " if name in _BLOCKS else ""
            pieces.append(edge)
            _collect(child, without, pieces)
            pieces.append(edge)
        pieces.append(child.tail or "")

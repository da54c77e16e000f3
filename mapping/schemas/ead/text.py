"""The text of EAD elements, with spaces where a reader would see them."""

import re
from typing import Final

from lxml.etree import _Element

from mapping.namespaces import local_name

_BLOCKS: Final = frozenset(
    "p lb item list defitem label chronitem chronlist event eventgrp blockquote entry row table addressline "
    "address note bibref archref extent dimensions physfacet datesingle daterange quantity unittype "
    "listhead head01 head02 head03 indexentry legalstatus footnote descriptivenote".split()
)
_NOT_TEXT: Final = frozenset({"dao", "daogrp", "daoset", "daodesc", "dsc"})
_BEFORE: Final = {"part": ", ", "subarea": ", ", "todate": " - "}
_SEPARATED: Final = re.compile(r"(?:[,:;/-]|\w\w\.)\Z")  # the full stop of an initial separates nothing
_MEASURES: Final = frozenset({"extent", "dimensions", "physfacet"})
# These may mark a part of a word, as in "1<emph>st</emph>".
_WITHIN_WORDS: Final = frozenset({"emph", "abbr", "expan", "foreign", "sup", "sub"})


def name_of(element: _Element) -> str:
    return local_name(str(element.tag)).lower()


def attribute(element: _Element, *names: str) -> str:
    """The first of these attributes, in any namespace or none."""
    found = {local_name(key).lower(): value.strip() for key, value in element.items()}
    return next((found[name] for name in names if found.get(name)), "")


def heading_of(element: _Element) -> str:
    head = element.find("{*}head") if len(element) else None
    return "" if head is None else text_of(head)


def text_of(element: _Element, without: tuple[str, ...] = ()) -> str:
    """The text without the element's own heading. Headings inside it stay."""
    if not len(element):
        return " ".join((element.text or "").split())
    pieces: list[str] = []
    _collect(element, (*without, "head"), without, pieces)
    return " ".join("".join(pieces).split())


def sentences_of(element: _Element, without: tuple[str, ...] = ()) -> str:
    """For reading what a note means: no headings, a break after each paragraph, and its links' addresses."""
    pieces = [element.text or ""]
    for child in element:
        name = name_of(child) if isinstance(child.tag, str) else "head"
        if name != "head" and name not in _NOT_TEXT and name not in without:
            edge = " | " if name in ("p", "item", "legalstatus") else " "
            text = sentences_of(child, without)
            address = attribute(child, "href")
            pieces += [edge, text, " ", "" if address in text else address, edge]
        pieces.append(child.tail or "")
    return " ".join("".join(pieces).split()).strip("| ")


def _collect(
    element: _Element, left_out: tuple[str, ...], without: tuple[str, ...], pieces: list[str]
) -> None:
    """Add the element's text to `pieces`. `left_out` names children to skip, and `without` deeper ones."""
    pieces.append(element.text or "")
    for child in element:
        tail = child.tail or ""
        if isinstance(child.tag, str) and (name := name_of(child)) not in _NOT_TEXT and name not in left_out:
            _separate(name, pieces)
            _collect(child, without, without, pieces)
            pieces.append(_after(name, _last_written(pieces), tail))
        pieces.append(tail)


def _last_written(pieces: list[str]) -> str:
    return next((piece for piece in reversed(pieces) if piece), "")


def _separate(name: str, pieces: list[str]) -> None:
    """Put what a reader expects between the text so far and an element that begins."""
    if name in _BEFORE:
        while pieces and not pieces[-1].strip():
            pieces.pop()
        if pieces:
            pieces[-1] = pieces[-1].rstrip()
            pieces.append(" " if _SEPARATED.search(pieces[-1]) else _BEFORE[name])
    elif name in _BLOCKS or name == "head":
        pieces.append(" ")
    elif name not in _WITHIN_WORDS:
        last = _last_written(pieces)[-1:]
        pieces.append(" " if last.isalnum() or last in (",", ".", ";", ":", ")") else "")


def _after(name: str, written: str, tail: str) -> str:
    """What a reader expects between an element that ends with `written` and the `tail` that follows it."""
    if name == "head":
        return ": " if written[-1:].isalnum() or written.endswith(")") else " "
    starts_a_word = tail[:1].isupper() or tail[:1].isdigit()
    would_run_together = starts_a_word and written[-1:].isalnum()
    if name in _MEASURES and would_run_together:
        return "; "
    if name in _BLOCKS:
        return " "
    # A small letter after a name is its ending, as in "<persname>Goethe</persname>s".
    return " " if would_run_together and name not in _WITHIN_WORDS else ""

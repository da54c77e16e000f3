"""An operator's stylesheet, run on stored files only: it can read no other file and no network."""

import posixpath
from collections.abc import Callable, Mapping
from typing import Any, Final
from urllib.parse import quote, unquote

from lxml import etree
from lxml.etree import _Element

from mapping.model import MappingError

XSL: Final = "{http://www.w3.org/1999/XSL/Transform}"
_BASE: Final = "stored:///"
Transform = Callable[[_Element], _Element]


class StylesheetError(Exception):
    """The stylesheet cannot be compiled."""


class _Stored(etree.Resolver):
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files

    def resolve(self, url: str | None, public_id: str | None, context: Any) -> Any:
        url = url or ""
        name = posixpath.normpath(unquote(url.removeprefix("stored:"))).lstrip("/")
        if not url.startswith("stored:") or name not in self.files:
            raise StylesheetError(f"{url} was not stored with the stylesheet, so it cannot be read")
        return self.resolve_string(self.files[name], context, base_url=_BASE + quote(name))


def parse_stylesheet(name: str, files: Mapping[str, bytes]) -> _Element:
    parser = etree.XMLParser(resolve_entities="internal", no_network=True)
    parser.resolvers.add(_Stored(files))
    try:
        return etree.fromstring(files[name], parser, base_url=_BASE + quote(name))
    except etree.XMLSyntaxError as error:
        raise StylesheetError(f"{name}, line {error.lineno}: {error.msg}") from error


def included_names(name: str, sheet: _Element) -> list[str]:
    hrefs = (element.get("href", "") for element in sheet.iter(XSL + "include", XSL + "import"))
    return [
        href if ":" in href else posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(href)))
        for href in hrefs
    ]


def compile_stylesheet(name: str, files: Mapping[str, bytes]) -> Transform:
    sheet = parse_stylesheet(name, files)
    if not (sheet.get("version") or sheet.get(XSL + "version", "1.0")).startswith("1"):
        from mapping.xslt_saxon import compile_with_saxon

        return compile_with_saxon(name, files)
    try:
        run = etree.XSLT(sheet, access_control=_NO_WRITING)
    except etree.XSLTParseError as error:
        raise StylesheetError(_worded(name, error)) from error

    def transform(record: _Element) -> _Element:
        try:
            result: _Element | None = run(record).getroot()
        except (etree.XSLTApplyError, StylesheetError) as error:
            raise MappingError(f"the stylesheet failed: {_worded(name, error)}") from error
        if result is None:
            raise MappingError(f"the stylesheet {name} gave no XML for this record")
        return result

    return transform


# Reading is left to the resolver, which serves the stored files and refuses all else.
_NO_WRITING: Final = etree.XSLTAccessControl(write_file=False, create_dir=False, write_network=False)


def _worded(name: str, error: Exception) -> str:
    entries = list(getattr(error, "error_log", ()))
    placed = next((entry for entry in entries if entry.line > 0), None)
    messages = dict.fromkeys([*(entry.message.strip() for entry in entries[-3:]), str(error)])
    where = f"{unquote(placed.filename).removeprefix(_BASE)}, line {placed.line}" if placed else name
    return f"{where}: {'; '.join(messages)}"

"""Parse a stored stylesheet, and find those that it includes."""

import posixpath
from collections.abc import Callable, Mapping
from typing import Any, Final
from urllib.parse import quote, unquote

from lxml import etree
from lxml.etree import _Element

XSL: Final = "{http://www.w3.org/1999/XSL/Transform}"
BASE: Final = "stored:///"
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
        return self.resolve_string(self.files[name], context, base_url=BASE + quote(name))


def parse_stylesheet(name: str, files: Mapping[str, bytes]) -> _Element:
    parser = etree.XMLParser(resolve_entities="internal", no_network=True)
    parser.resolvers.add(_Stored(files))
    try:
        return etree.fromstring(files[name], parser, base_url=BASE + quote(name))
    except etree.XMLSyntaxError as error:
        raise StylesheetError(f"{name}, line {error.lineno}: {error.msg}") from error


def included_names(name: str, sheet: _Element) -> list[str]:
    hrefs = (element.get("href", "") for element in sheet.iter(XSL + "include", XSL + "import"))
    return [
        href if ":" in href else posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(href)))
        for href in hrefs
    ]

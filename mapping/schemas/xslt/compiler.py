"""Compile a stylesheet: XSLT 1.0 with libxslt, and later versions with Saxon."""

from collections.abc import Mapping
from typing import Final
from urllib.parse import unquote

from lxml import etree
from lxml.etree import _Element

from mapping.model import MappingError
from mapping.schemas.xslt.stylesheets import BASE, XSL, StylesheetError, Transform, parse_stylesheet

# Reading is left to the resolver, which serves the stored files and refuses all else.
_NO_WRITING: Final = etree.XSLTAccessControl(write_file=False, create_dir=False, write_network=False)


def compile_stylesheet(name: str, files: Mapping[str, bytes]) -> Transform:
    sheet = parse_stylesheet(name, files)
    if not (sheet.get("version") or sheet.get(XSL + "version", "1.0")).startswith("1"):
        from mapping.schemas.xslt.saxon import compile_with_saxon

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


def _worded(name: str, error: Exception) -> str:
    """The error as a message that names the stylesheet's file and line, where libxslt gives them."""
    entries = list(getattr(error, "error_log", ()))
    placed = next((entry for entry in entries if entry.line > 0), None)
    messages = dict.fromkeys([*(entry.message.strip() for entry in entries[-3:]), str(error)])
    where = f"{unquote(placed.filename).removeprefix(BASE)}, line {placed.line}" if placed else name
    return f"{where}: {'; '.join(messages)}"

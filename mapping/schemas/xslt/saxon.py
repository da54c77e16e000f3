"""XSLT 2.0 and 3.0 through SaxonC, which is allowed no files, no network and no external functions."""

import re
import threading
from collections.abc import Mapping
from functools import cache
from typing import Any

from lxml import etree
from lxml.etree import _Element

from mapping.model import MappingError
from mapping.schemas.xslt.stylesheets import XSL, StylesheetError, Transform, included_names, parse_stylesheet

_LOCK = threading.Lock()
_PARSER = etree.XMLParser(resolve_entities=False, huge_tree=True)


@cache
def _processor() -> Any:
    try:
        from saxonche import PySaxonProcessor
    except ImportError as error:
        raise StylesheetError("XSLT 2.0 and 3.0 need the saxon extra: pip install '.[saxon]'") from error
    processor = PySaxonProcessor(license=False)
    for feature, value in (("allowedProtocols", "stored"), ("allow-external-functions", "false")):
        processor.set_configuration_property(f"http://saxon.sf.net/feature/{feature}", value)
    return processor


def _one_document(name: str, files: Mapping[str, bytes], above: tuple[str, ...] = ()) -> _Element:
    """The stylesheet with all that it includes and imports copied into it, since Saxon may open no file.

    An imported element is left out if the importing stylesheet has one of the same name.
    """
    if name in above:
        raise StylesheetError(f"{name} includes itself")
    sheet = parse_stylesheet(name, files)
    references = list(sheet.iter(XSL + "include", XSL + "import"))
    for reference, included in zip(references, included_names(name, sheet), strict=True):
        named = {(element.tag, element.get("name")) for element in sheet if element.get("name")}
        for element in _one_document(included, files, (*above, name)).iterchildren("*"):
            if reference.tag == XSL + "import":
                if (element.tag, element.get("name")) in named:
                    continue
                if element.tag == XSL + "template" and element.get("match"):
                    element.set("priority", str(float(element.get("priority", 0)) - 1000))
            # Prefixes used only inside XPath expressions survive a copy through text, not a move.
            spliced = etree.tostring(element, encoding="unicode", with_tail=False)
            reference.addprevious(etree.ProcessingInstruction("spliced", spliced.encode().hex()))
        sheet.remove(reference)
    text = etree.tostring(sheet, encoding="unicode")
    text = re.sub(r"<\?spliced (\w+)\?>", lambda m: bytes.fromhex(m[1]).decode(), text)
    return etree.fromstring(text, _PARSER)


def compile_with_saxon(name: str, files: Mapping[str, bytes]) -> Transform:
    text = etree.tostring(_one_document(name, files), encoding="unicode")
    processor = _processor()
    from saxonche import PySaxonApiError

    try:
        with _LOCK:
            executable = processor.new_xslt30_processor().compile_stylesheet(
                stylesheet_text=text, encoding="UTF-8"
            )
    except PySaxonApiError as error:
        raise StylesheetError(f"{name}: {' '.join(str(error).split())}") from error

    def transform(record: _Element) -> _Element:
        try:
            with _LOCK:
                source = processor.parse_xml(
                    xml_text=etree.tostring(record, encoding="unicode"), encoding="UTF-8"
                )
                executable.set_global_context_item(xdm_item=source)
                executable.set_property("!encoding", "UTF-8")
                result = executable.transform_to_string(xdm_node=source) or ""
            return etree.fromstring(result.encode(), _PARSER)
        except (PySaxonApiError, etree.XMLSyntaxError) as error:
            raise MappingError(f"the stylesheet failed: {name}: {' '.join(str(error).split())}") from error

    return transform

"""HTML markup in values. Only real HTML tags count, so "a < b" and "<unknown>" stay."""

import html
import re
from typing import Final

_BLOCKS: Final = "br|p|div|li|ul|ol|dl|dt|dd|tr|td|th|table|tbody|thead|h[1-6]|hr|blockquote|pre|center"
_INLINE: Final = "a|b|i|u|em|strong|span|font|sub|sup|small|big|cite|code|img|abbr|html|body|script|style|o:p"
_ATTRIBUTES: Final = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*\s*/?>"""
_BLOCK_TAG: Final = re.compile(rf"</?(?:{_BLOCKS}){_ATTRIBUTES}", re.IGNORECASE)
_INLINE_TAG: Final = re.compile(rf"</?(?:{_INLINE}){_ATTRIBUTES}", re.IGNORECASE)
_CODE: Final = re.compile(r"<(script|style)\b[^<>]*>[^<]*</\1\s*>|<!--[^<>]*-->", re.IGNORECASE)
_ENTITY: Final = re.compile(r"&#?\w{2,10};")
_NOT_XML: Final = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def strip_markup(value: str) -> str:
    """The text without tags. A block tag leaves a space, so that words do not run together."""
    text = _INLINE_TAG.sub("", _BLOCK_TAG.sub(" ", _CODE.sub("", value)))
    if text == value:
        return value
    text = _ENTITY.sub(lambda match: html.unescape(match.group()), text)
    return " ".join(_NOT_XML.sub("", text).split())

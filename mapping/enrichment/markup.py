"""HTML markup in values. Only real HTML tags count, so "a < b" and "<unknown>" stay."""

import html
import re
from html.entities import html5
from typing import Final

_BLOCKS: Final = "br|p|div|li|ul|ol|dl|dt|dd|tr|td|th|table|tbody|thead|h[1-6]|hr|blockquote|pre|center"
_OFFICE: Final = r"[ovwm]:\w+|st\d:\w+|xml|meta"
_INLINE: Final = (
    f"a|b|i|u|em|strong|span|font|sub|sup|small|big|cite|code|img|abbr|html|body|script|style|{_OFFICE}"
)
_ATTRIBUTES: Final = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*\s*/?>"""
_BLOCK_TAG: Final = re.compile(rf"</?(?:{_BLOCKS}){_ATTRIBUTES}", re.IGNORECASE)
_INLINE_TAG: Final = re.compile(rf"</?(?:{_INLINE}){_ATTRIBUTES}", re.IGNORECASE)
_CODE: Final = re.compile(r"<(script|style)\b[^<>]*>[^<]*</\1\s*>|<!\[(?:end)?if[^<>]*\]>", re.IGNORECASE)
# What Word leaves of its style sheet once the tags round it have been stripped.
_WORD_STYLES: Final = re.compile(
    r"(?:Normal \d+ (?:\d+ )?(?:false )+[\w -]{0,80}?)?/\* (?:Style|Font|List) Definitions \*/"
    r"(?:[^{}]{0,200}\{[^{}]{0,2000}\})+"
)
_ENTITY: Final = re.compile(r"&(?:#\d{2,7}|#x[0-9a-fA-F]{2,6}|[A-Za-z]\w{1,30});")
_MOST_ESCAPES: Final = 4
_NOT_XML: Final = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def may_hold_markup(value: str) -> bool:
    return "<" in value or "&" in value or "/*" in value


def strip_markup(value: str) -> str:
    """The text without tags and entities. A block tag leaves a space, so that words do not run together."""
    text = value
    # Text that was escaped more than once comes out in as many rounds.
    for _ in range(_MOST_ESCAPES):
        tagless = _INLINE_TAG.sub("", _BLOCK_TAG.sub(" ", _CODE.sub("", _without_comments(text))))
        plainer = _ENTITY.sub(_character, _WORD_STYLES.sub(" ", tagless))
        if plainer == text:
            break
        text = plainer
    return value if text == value else " ".join(_NOT_XML.sub("", text).split())


def _without_comments(text: str) -> str:
    """Word's comments hold whole documents, so they may contain any tags."""
    before, *commented = text.split("<!--")
    kept = (piece.partition("-->")[2] if "-->" in piece else _unclosed(piece) for piece in commented)
    return "".join([before, *kept])


def _unclosed(comment: str) -> str:
    """A field's length limit may cut off the end of Word's comment."""
    return "" if comment.lstrip().startswith(("[if ", "/*")) else "<!--" + comment


def _character(entity: re.Match[str]) -> str:
    """Only a whole known name counts: "&copyright;" is no "©right;"."""
    name = entity.group()[1:]
    return html.unescape(entity.group()) if name[0] == "#" or name in html5 else entity.group()

"""Where one record ends and the next begins in a file."""

from lxml.etree import _Element

from mapping.schemas.detect import record_elements
from mapping.schemas.identity import own_identity
from stook.sources.settings import SourceSettings


def split_records(settings: SourceSettings, root: _Element) -> list[tuple[str, _Element]]:
    """What a stylesheet or plug-in is to map is not ours to recognise, so its files stay whole."""
    elements = [] if settings.xslt or settings.mapper else record_elements(root)
    return [
        (own_identity(element, settings.identity_field) if len(elements) > 1 else "", element)
        for element in elements
    ]

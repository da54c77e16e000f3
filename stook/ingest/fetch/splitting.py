"""Where one record ends and the next begins in a file."""

from collections import Counter

from lxml.etree import _Element

from mapping.schemas.detect import record_elements
from mapping.schemas.identity import field_value, own_identity
from stook.sources.settings import SourceSettings


def split_records(settings: SourceSettings, root: _Element) -> list[tuple[str, _Element]]:
    """What a stylesheet or plug-in is to map is not ours to recognise, so its files stay whole."""
    elements = [] if settings.xslt or settings.mapper else record_elements(root)
    if len(elements) == 1:
        return [("", elements[0])]
    identities = [own_identity(element, settings.identity_field) for element in elements]
    # Records with one landing page are told apart by content, not by their order in the file.
    counts = Counter(identities)
    return [
        (
            f"{identity} {field_value(element, 'dc:identifier') or field_value(element, 'isShownBy')}".strip()
            if counts[identity] > 1
            else identity,
            element,
        )
        for identity, element in zip(identities, elements, strict=True)
    ]

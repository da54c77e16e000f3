"""Mappers in Python, added by other packages."""

from importlib.metadata import entry_points

from lxml.etree import _Element

from mapping.model import MappingError
from mapping.schemas.xslt.stylesheets import Transform
from stook.installation.errors import UsageError

GROUP = "stook.mappers"


def load_mapper(name: str) -> Transform:
    installed = entry_points(group=GROUP)
    if name not in installed.names:
        known = ", ".join(sorted(installed.names)) or "none"
        raise UsageError(
            f"no mapper {name!r} is installed (there are: {known}); install its package beside Stook"
        )
    function = installed[name].load()

    def transform(record: _Element) -> _Element:
        result = function(record)
        if not isinstance(result, _Element):
            raise MappingError(f"the mapper {name} gave no XML element for this record")
        return result

    return transform

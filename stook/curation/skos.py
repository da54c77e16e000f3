"""A SKOS file's triples, in any RDF syntax that rdflib reads."""

import json
import re
from pathlib import Path
from typing import Any

from harvester.oai.response import serialised
from harvester.xml.parse import parse_document
from mapping.model import REFERENCE, tagged_form
from stook.curation.properties import xml_safe
from stook.installation.errors import UsageError, nested_too_deeply
from stook.installation.text_files import read_bytes, read_text

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_SYNTAXES = {
    ".nt": "turtle",
    ".nq": "nquads",
    ".trig": "trig",
    ".n3": "n3",
    ".jsonld": "json-ld",
    ".json": "json-ld",
}


def _has_remote_context(value: Any) -> bool:
    """Whether JSON-LD names a context by its address, which rdflib would fetch."""
    if isinstance(value, list):
        return any(map(_has_remote_context, value))
    if not isinstance(value, dict):
        return False
    contexts = value.get("@context") if isinstance(value.get("@context"), list) else [value.get("@context")]
    return (
        "@import" in value
        or any(isinstance(c, str) for c in contexts or ())
        or _has_remote_context(list(value.values()))
    )


def _content(path: Path, encoding: str | None) -> tuple[bytes | str, str]:
    if path.suffix.lower() in (".rdf", ".xml", ".owl", ".skos") and path.is_file():
        data = read_bytes(path)
        root, findings = parse_document(data)
        if encoding or any(finding.code == "xml.encoding" for finding in findings):
            # Its declaration is wrong or absent, so it is read as any other text file would be.
            root = parse_document(_DECLARATION.sub("", read_text(path, encoding)).encode())[0]
        return serialised(root), "xml"
    text = read_text(path, encoding)
    syntax = _SYNTAXES.get(path.suffix.lower()) or ("json-ld" if text.lstrip()[:1] == "{" else "turtle")
    if syntax == "json-ld" and _has_remote_context(json.loads(text)):
        raise UsageError(
            f"{path} names a context elsewhere, which is not fetched; put the context in the file"
        )
    return text, syntax


def read_skos(path: Path, encoding: str | None = None) -> list[tuple[str, str, str, str]]:
    """Subject, predicate, value and form of each triple, sorted. Blank nodes are left out."""
    from rdflib import Dataset, Literal, URIRef

    dataset = Dataset()
    try:
        data, syntax = _content(path, encoding)
        dataset.parse(data=data, format=syntax)
    except UsageError:
        raise
    except RecursionError:
        raise nested_too_deeply(str(path)) from None
    except Exception as error:  # each of rdflib's parsers fails in its own way
        raise UsageError(f"{path} cannot be read as RDF: {' '.join(str(error).split())[:200]}") from error
    triples = []
    for subject, predicate, value, _ in dataset.quads():
        if isinstance(subject, URIRef) and isinstance(value, URIRef | Literal):
            form = REFERENCE if isinstance(value, URIRef) else tagged_form(value.language)
            triples.append((xml_safe(str(subject)), str(predicate), xml_safe(str(value)), form))
    return sorted(triples)

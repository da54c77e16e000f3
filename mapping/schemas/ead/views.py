"""A unit's links as the aggregation's views and web resources."""

from collections.abc import Mapping
from itertools import pairwise

from lxml.etree import _Element

from mapping.model import REFERENCE, Item, Node, Problem, Statement
from mapping.schemas.ead.links import DigitalLink
from mapping.schemas.ead.mets import mets_files
from mapping.schemas.media_types import type_by_extension
from mapping.uris import is_web_address

_LINK = "rule:ead.link"
_IIIF_IMAGE = "http://iiif.io/api/image"
Found = dict[str, str]  # address -> origin


def add_views(
    item: Item,
    links: list[DigitalLink],
    own_page: Found,
    fallback_page: Found,
    attachments: Mapping[str, _Element] | None,
    caption_form: str,
) -> None:
    """`own_page` is this unit's page by a setting or its unitid; `fallback_page` is the finding aid's."""
    found: dict[str, Found] = {
        kind: {} for kind in ("media", "page", "thumbnail", "manifest", "mets", "service")
    }
    for link in links:
        if link.kind != "ignore" and link.address:
            found[link.kind][link.address] = _LINK
        elif link.kind != "ignore":
            item.problems.append(Problem("link.unusable", "dao", link.written))
    media, thumbnails = found["media"], found["thumbnail"]
    if attachments is not None:
        _read_mets(item, found, attachments)
    pages = found["page"] or own_page
    indirect = found["mets"] | found["manifest"] | thumbnails | found["service"]
    if not pages and not media and (indirect or not links):
        pages = fallback_page or dict(list(indirect.items())[:1])
    if indirect and not (found["page"] or media):
        item.problems.append(Problem("link.indirect", "edm:isShownAt", next(iter(indirect))))
    # As the 2009 report has it: a file that can give a thumbnail is also edm:object, and the reverse.
    shown = media or {
        a: o for a, o in thumbnails.items() if found["page"] and type_by_extension(a) == "IMAGE"
    }
    pictures = {a: o for a, o in media.items() if type_by_extension(a) in ("IMAGE", "TEXT", "")}
    aggregation = item.provider.aggregation
    for predicate, options in (
        ("edm:isShownAt", pages),
        ("edm:isShownBy", shown),
        ("edm:object", thumbnails or pictures),
    ):
        aggregation += [Statement(predicate, a, REFERENCE, o) for a, o in list(options.items())[:1]]
    further = dict([*list(media.items())[1:], *list(pages.items())[1:]])
    position = {address: index for index, address in enumerate(dict.fromkeys(link.address for link in links))}
    for address in sorted(further, key=lambda address: position.get(address, len(position))):
        aggregation.append(Statement("edm:hasView", address, REFERENCE, further[address]))
    _add_resources(item, found, links, fallback_page)
    _add_captions(item, links, caption_form)


def _read_mets(item: Item, found: dict[str, Found], attachments: Mapping[str, _Element]) -> None:
    for address in found["mets"]:
        files, thumbnail = mets_files(attachments[address]) if address in attachments else ([], "")
        if not files:
            item.problems.append(Problem("mets.unusable", "dao", address))
        found["media"] |= dict.fromkeys(files, f"mets:{address}")
        if thumbnail:
            found["thumbnail"].setdefault(thumbnail, f"mets:{address}")


def _add_resources(
    item: Item, found: dict[str, Found], links: list[DigitalLink], fallback_page: Found
) -> None:
    named = [
        s.value for s in item.provider.aggregation if s.form == REFERENCE and s.predicate != "edm:rights"
    ]
    resources = {address: Node("edm:WebResource", address, []) for address in named}
    if not resources:
        return
    views = found["media"] or found["page"]
    after_a_gap = {link.address for link in links if link.ends_a_range}
    for earlier, later in pairwise(views):
        if later not in after_a_gap:
            resources[later].statements.append(
                Statement("edm:isNextInSequence", earlier, REFERENCE, views[later])
            )
    main = resources[next(iter(found["media"]), named[0])]
    # A manifest refers to the object and its files, but not to the page of the whole finding aid.
    referred_to = item.provider.proxy if main.about in fallback_page else main.statements
    for address in (*found["manifest"], *found["mets"]):
        if address != main.about:
            referred_to.append(Statement("dcterms:isReferencedBy", address, REFERENCE, _LINK))
    item.provider.nodes += resources.values()
    for link in links:
        if link.kind == "service" and link.address:
            main.statements.append(Statement("svcs:has_service", link.address, REFERENCE, _LINK))
            facts = [Statement("dcterms:conformsTo", _IIIF_IMAGE, REFERENCE, _LINK)]
            if is_web_address(link.profile):
                facts.append(Statement("doap:implements", link.profile, REFERENCE, _LINK))
            item.provider.nodes.append(Node("svcs:Service", link.address, facts))


def _add_captions(item: Item, links: list[DigitalLink], form: str) -> None:
    resources = {node.about: node for node in item.provider.nodes if node.kind == "edm:WebResource"}
    for link in links:
        if resource := resources.get(link.address):
            captions = [Statement("dc:description", text, form, "rule:ead.caption") for text in link.captions]
            resource.statements += [caption for caption in captions if caption not in resource.statements]

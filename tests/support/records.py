"""Small invented records."""

from lxml import etree

from mapping.inputs import Inputs, RecordContext
from mapping.namespaces import NAMESPACES
from mapping.pipeline import map_record
from mapping.settings import MappingSettings
from mapping.writers.addresses import DEFAULT_BASE, Address
from mapping.writers.formats import FORMATS

CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
CC_BY = "http://creativecommons.org/licenses/by/4.0/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
XMLNS = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
FILLED = {"rights": CC0, "type": "IMAGE", "language": "en", "data_provider": "Archive"}


def rdf(content):
    return f"<rdf:RDF {XMLNS}>{content}</rdf:RDF>"


def edm(
    name="a",
    title=None,
    more="",
    nodes="",
    rights=CC0,
    about=None,
    kind="IMAGE",
    aggregation="",
    holder="Museum",
):
    about = about or f"http://example.org/{name}"
    licence = f'<edm:rights rdf:resource="{rights}"/>' if rights else ""
    return rdf(
        f'<edm:ProvidedCHO rdf:about="{about}"><dc:title>'
        f"{title or f'Title {name}'}</dc:title><dc:type>thing</dc:type>{more}"
        f"<edm:type>{kind}</edm:type></edm:ProvidedCHO>{nodes}"
        f'<ore:Aggregation rdf:about="aggregation/{name}">'
        f'<edm:aggregatedCHO rdf:resource="{about}"/><edm:dataProvider>{holder}</edm:dataProvider>'
        f'<edm:isShownAt rdf:resource="https://example.org/page/{name}"/>{aggregation}'
        f"<edm:provider>Hub</edm:provider>{licence}</ore:Aggregation>"
    )


def ese(name="a", title=None, more="", page=None):
    return (
        f"<ese:record {XMLNS}><dc:title>{title or f'Title {name}'}</dc:title><dc:type>thing</dc:type>{more}"
        f"<ese:provider>Hub</ese:provider><ese:type>IMAGE</ese:type><ese:rights>{CC0}</ese:rights>"
        f"<ese:dataProvider>Museum</ese:dataProvider><ese:isShownAt>{page or f'https://example.org/{name}'}</ese:isShownAt></ese:record>"
    )


def component(title, inner="", link=True, did="", attributes=""):
    dao = f'<dao href="https://example.org/{title.replace(" ", "")}.jpg"/>' if link else ""
    return f"<c {attributes}><did><unittitle>{title}</unittitle>{did}{dao}</did>{inner}</c>"


def ead(components, did="", more="", eadid="F", header=""):
    return (
        f'<ead xmlns:xlink="http://www.w3.org/1999/xlink"><eadheader><eadid>{eadid}</eadid>{header}</eadheader><archdesc level="fonds">'
        f"<did><unittitle>The fonds</unittitle>{did}</did>{more}<dsc>{components}</dsc></archdesc></ead>"
    )


def mapped(xml, inputs=None, context=None, **settings):
    """The record's items, without its context levels."""
    settings = MappingSettings(**{"dataset": "d", "aggregator": "Hub"} | settings)
    root = etree.fromstring(xml.encode()) if isinstance(xml, str) else xml
    result = map_record(root, Inputs(settings, **inputs or {}), context or RecordContext("key"))
    return [item for _, item, _ in result.items if item.kind != "context"]


def written(item, name="edm", dataset="d"):
    return FORMATS[name].write(item, Address(DEFAULT_BASE, f"/{dataset}/{item.local_id}"))


def said(xml, path):
    """The texts or references at an XPath."""
    found = etree.fromstring(xml.encode() if isinstance(xml, str) else xml).xpath(path, namespaces=NAMESPACES)
    return [
        one if isinstance(one, str) else one.get(f"{{{NAMESPACES['rdf']}}}resource", one.text)
        for one in found
    ]


def codes(item):
    return {problem.code for problem in item.problems}


def dc(more="", title="View of the old ferry", page="https://library.example/item/1"):
    """Plain Dublin Core. It has a title and a page unless they are given as ""."""
    usual = f"<dc:title>{title}</dc:title>" if title else ""
    usual += f"<dc:identifier>{page}</dc:identifier>" if page else ""
    return (
        f'<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" {XMLNS}>'
        f"{more}{usual}<dc:subject>ferries</dc:subject></oai_dc:dc>"
    )


def only_item(xml, **settings):
    """The record's one item, with CC0 and the other defaults unless `settings` say otherwise."""
    [item] = mapped(xml, **FILLED | settings)
    return item


def sent(item, path):
    """The values of an element, such as "dc:title", in the item's delivered EDM."""
    return said(written(item), f"//{path}")


def problem(item, code):
    [found] = [one for one in item.problems if one.code == code]
    return found
